using FastRate.Data.Arrays;
using FastRate.Data.Reading;
using PureHDF;
using PureHDF.Filters;
using PureHDF.VOL.Native;

namespace FastRate.Data.Hdf5;

/// <summary>Lists the datasets of an HDF5 file, which may be a MAT file of version 7.3, or come from Octave or Julia.</summary>
internal sealed class Hdf5File(GuardedStream stream, bool fromMatlab, bool fromJulia)
{
    private readonly List<NumericArray> arrays = [];
    private int visited;

    static Hdf5File() => H5Filter.Register(new LzfFilter());

    public string Format => fromMatlab ? "MAT 7.3" : "HDF5";

    public long Length => stream.Length;

    public static List<NumericArray> List(Stream stream, long superblock, ReadOnlySpan<byte> head, InputFile owner)
    {
        var file = new Hdf5File(new(stream, superblock), Mat5File.HasHeader(head),
            head.StartsWith("HDF5-based Julia"u8) || head.StartsWith("Julia data file"u8));
        file.Guarded(() => file.Visit(owner.Own(H5File.Open(file.Rewound(), leaveOpen: true)), "", depth: 0));
        return file.arrays;
    }

    /// <summary>PureHDF reports a damaged file with exceptions of every kind.</summary>
    public void Guarded(Action read)
    {
        stream.Renew();
        try
        {
            read();
        }
        catch (Exception error) when (error is not InvalidDataException)
        {
            throw Hdf5Faults.Explain(error, Format);
        }
    }

    private static string? MatlabClass(IH5Object item) =>
        item.AttributeExists("MATLAB_class") ? item.Attribute("MATLAB_class").Read<string>() : null;

    private GuardedStream Rewound()
    {
        stream.Position = 0;
        return stream;
    }

    private void Visit(IH5Group group, string prefix, int depth)
    {
        foreach (IH5Object child in group.Children())
        {
            if (depth >= Limits.Nesting || ++visited > Limits.Arrays)
            {
                throw new InvalidDataException(Limits.TooManyArrays);
            }

            string name = prefix + child.Name;
            stream.Renew();
            if (child is NativeDataset dataset)
            {
                arrays.Add(fromMatlab && (MatlabClass(child) == "char" || child.AttributeExists("MATLAB_empty"))
                    ? new UnreadableArray(name, Format, "is text or empty.")
                    : Hdf5Array.Describe(this, dataset, name, isReversed: fromMatlab || fromJulia));
            }
            else if (child is IH5Group sparse && fromMatlab && child.AttributeExists("MATLAB_sparse"))
            {
                arrays.Add(DescribeSparse(sparse, name, (long)child.Attribute("MATLAB_sparse").Read<ulong>(), "ir", "jc"));
            }
            else if (child is IH5Group variable && child.AttributeExists("OCTAVE_NEW_FORMAT"))
            {
                VisitOctaveVariable(variable, name, depth);
            }
            else if (child is IH5Group inner && !(fromMatlab && name.StartsWith('#')))
            {
                Visit(inner, name + "/", depth + 1);
            }
        }
    }

    // Octave keeps each variable as a group of its type and its value, with the axes in reverse as MATLAB does.
    private void VisitOctaveVariable(IH5Group variable, string name, int depth)
    {
        string type = variable.Dataset("type").Read<string>().TrimEnd('\0');
        IH5Object value = variable.Get("value");
        if (value is IH5Group sparse && type.StartsWith("sparse", StringComparison.Ordinal) && sparse.LinkExists("nr"))
        {
            long rows = (long)Hdf5Array.Describe(this, (NativeDataset)sparse.Dataset("nr"), name, false).ReadAll()[0];
            arrays.Add(DescribeSparse(sparse, name, rows, "ridx", "cidx"));
        }
        else if (value is IH5Group fields && type.EndsWith("struct", StringComparison.Ordinal))
        {
            Visit(fields, name + ".", depth + 1);
        }
        else
        {
            arrays.Add(value is NativeDataset dataset && !type.Contains("string", StringComparison.Ordinal)
                && !value.AttributeExists("OCTAVE_EMPTY_MATRIX")
                ? Hdf5Array.Describe(this, dataset, name, isReversed: true)
                : new UnreadableArray(name, Format, "is text, a cell array or empty."));
        }
    }

    private SparseArray DescribeSparse(IH5Group group, string name, long rowCount, string rowPart, string startPart)
    {
        NumericArray? Part(string part) =>
            group.LinkExists(part) ? Hdf5Array.Describe(this, (NativeDataset)group.Dataset(part), name, isReversed: false) : null;
        static double[] Load(NumericArray? part) =>
            part?.Length > SparseArray.MostEntries
                ? throw new InvalidDataException($"{part.Name} has more entries than places.")
                : part?.ReadAll() ?? [];
        (NumericArray? rows, NumericArray? starts, NumericArray? values) = (Part(rowPart), Part(startPart), Part("data"));
        long[] shape = [rowCount, (long)(starts?.Length ?? 1) - 1];
        IEnumerable<SparseEntry> Entries() => SparseArray.ByColumns(name, shape[1], Load(rows), Load(starts), Load(values));
        return new(name, Format, shape, Entries) { IsComplex = values?.IsComplex ?? false };
    }
}
