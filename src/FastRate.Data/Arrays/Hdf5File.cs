using FastRate.Data.Reading;
using FastRate.Data.Text;
using PureHDF;
using PureHDF.VOL.Native;

namespace FastRate.Data.Arrays;

/// <summary>Lists the datasets of an HDF5 file, which may be a MAT file of version 7.3.</summary>
internal sealed class Hdf5File(GuardedStream stream, bool fromMatlab)
{
    private readonly List<NumericArray> arrays = [];
    private int visited;

    public bool FromMatlab => fromMatlab;

    public string Format => fromMatlab ? "MAT 7.3" : "HDF5";

    public long Length => stream.Length;

    public static List<NumericArray> List(Stream stream, bool fromMatlab, InputFile owner)
    {
        var file = new Hdf5File(new GuardedStream(stream), fromMatlab);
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
            string reason = Quoting.Visible(error.GetBaseException().Message);
            throw new InvalidDataException(
                $"This {Format} file is damaged, or uses a feature that cannot be read: {reason} "
                + "Numbers must be little-endian, and compressed with gzip or not at all.",
                error);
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
                throw new InvalidDataException(
                    $"The file has groups nested over {Limits.Nesting} deep, or over {Limits.Arrays} objects, "
                    + "which is past the limit.");
            }

            string name = prefix + child.Name;
            stream.Renew();
            if (child is NativeDataset dataset)
            {
                arrays.Add(fromMatlab && (MatlabClass(child) == "char" || child.AttributeExists("MATLAB_empty"))
                    ? new UnreadableArray(name, Format, "is text or empty.")
                    : Hdf5Array.Describe(this, dataset, name));
            }
            else if (child is IH5Group sparse && fromMatlab && child.AttributeExists("MATLAB_sparse"))
            {
                arrays.Add(DescribeSparse(sparse, name));
            }
            else if (child is IH5Group inner && !(fromMatlab && name.StartsWith('#')))
            {
                Visit(inner, name + "/", depth + 1);
            }
        }
    }

    private SparseArray DescribeSparse(IH5Group group, string name)
    {
        NumericArray? Part(string part) =>
            group.LinkExists(part) ? Hdf5Array.Describe(this, (NativeDataset)group.Dataset(part), name) : null;
        static double[] Load(NumericArray? part)
        {
            part?.Open();
            return part?.Length > SparseArray.MostEntries
                ? throw new InvalidDataException($"{part.Name} has more entries than places.")
                : part?.ReadAll() ?? [];
        }

        (NumericArray? rows, NumericArray? starts, NumericArray? values) = (Part("ir"), Part("jc"), Part("data"));
        long[] shape = [(long)group.Attribute("MATLAB_sparse").Read<ulong>(), (long)(starts?.Length ?? 1) - 1];
        SparseParts LoadParts() => new(Load(rows), Load(starts), Load(values));
        return new(name, Format, shape, LoadParts) { IsColumnMajor = true, IsComplex = values?.IsComplex ?? false };
    }
}
