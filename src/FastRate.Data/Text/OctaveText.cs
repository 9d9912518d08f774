using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using FastRate.Data.Arrays;
using FastRate.Data.Reading;

namespace FastRate.Data.Text;

/// <summary>What Octave's save writes by default: for each variable, lines such as "# rows: 3" and then its numbers.</summary>
internal sealed partial class OctaveText(LineReader lines, InputFile owner)
{
    private const string Format = "Octave text";

    private readonly List<NumericArray> arrays = [];
    private readonly NumberStore store = new(owner);
    private string? line;

    public static bool LooksLikeIt(string head) => head.Contains("# name: ", StringComparison.Ordinal) && Start().IsMatch(head);

    public List<NumericArray> List()
    {
        Advance();
        while (SkipToName())
        {
            ReadVariable(name => name, depth: 0);
        }

        return arrays;
    }

    [GeneratedRegex(@"^# name: .*[\r\n]+# type: ", RegexOptions.Multiline)]
    private static partial Regex Start();

    [GeneratedRegex(
        @"^(global )?(float )?(?<sparse>sparse )?(?<complex>complex )?"
        + @"(u?int\d+ |bool ?)?(?<diagonal>diagonal )?(matrix|scalar)?$")]
    private static partial Regex NumericType();

    private void Advance()
    {
        while ((line = lines.Read()?.Trim()) is "")
        {
        }
    }

    private bool SkipToName()
    {
        while (line is not null && !line.StartsWith("# name: ", StringComparison.Ordinal))
        {
            Advance();
        }

        return line is not null;
    }

    private InvalidDataException Fault(string reason) => new($"line {lines.Number}: {reason}");

    /// <summary>Takes a line such as "# rows: 3", if that is next.</summary>
    private string? Take(string key)
    {
        string? value = line?.StartsWith($"# {key}:", StringComparison.Ordinal) == true ? line[(key.Length + 3)..].Trim() : null;
        if (value is not null)
        {
            Advance();
        }

        return value;
    }

    private long Whole(string? text) => long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long value)
        ? value
        : throw Fault("a size is missing or is not a number. The file was cut short or damaged.");

    private void ReadVariable(Func<string, string> path, int depth)
    {
        if (depth > Limits.Nesting || arrays.Count >= Limits.Arrays)
        {
            throw Fault(Limits.TooManyArrays);
        }

        (string name, string type) = (path(Quoting.Visible(Take("name")!)), Take("type") ?? "");
        Match numeric = NumericType().Match(type);
        if (numeric.Success && type.Length > 0)
        {
            arrays.Add(ReadNumbers(name, numeric, isInStruct: depth > 0));
        }
        else if (type.Split(' ')[^1] is "struct" or "cell")
        {
            bool isCell = type.EndsWith("cell", StringComparison.Ordinal);
            double elements = ReadShape(out _).Aggregate(1.0, (product, length) => product * length);
            double count = isCell ? elements : Whole(Take("length"));
            for (int child = 1; child <= count && SkipToName(); child++)
            {
                ReadVariable(field => isCell ? $"{name}{{{child}}}" : $"{name}.{field}", depth + 1);
            }
        }
        else
        {
            arrays.Add(new UnreadableArray(name, Format, $"is of the type '{Quoting.Excerpt(type)}'. Save it as a matrix."));
        }
    }

    private long[] ReadShape(out bool isColumnMajor)
    {
        isColumnMajor = Take("ndims") is not null;
        if (!isColumnMajor)
        {
            return Take("rows") is string rows ? [Whole(rows), Whole(Take("columns"))] : [];
        }

        long[] shape = [.. (line ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries).Take(32).Select(Whole)];
        Advance();
        return shape;
    }

    private NumericArray ReadNumbers(string name, Match type, bool isInStruct)
    {
        (bool isSparse, bool isDiagonal, bool isComplex) =
            (type.Groups["sparse"].Success, type.Groups["diagonal"].Success, type.Groups["complex"].Success);
        long entries = isSparse ? Whole(Take("nnz")) : 0, first = store.Count;
        long[] shape = ReadShape(out bool isColumnMajor);
        for (; line is not null && !line.StartsWith('#'); Advance())
        {
            Array.ForEach(line.Split(' ', StringSplitOptions.RemoveEmptyEntries), Add);
        }

        double promised = isSparse ? 3.0 * entries : isDiagonal ? shape.DefaultIfEmpty().Min()
            : shape.Aggregate(1.0, (product, length) => product * length);
        if (store.Count - first != promised || ((isSparse || isDiagonal) && shape.Length != 2))
        {
            throw Fault(
                $"{name} promises {promised:F0} numbers, but has {store.Count - first}. The file was cut short or damaged.");
        }

        StoredArray Stored(long[] axes, bool squares) => new(name, Format, axes, () => store.From(first, squares))
        {
            IsColumnMajor = isColumnMajor,
            IsComplex = isComplex,
            IsInStruct = isInStruct,
            HasOnlyMatrices = true,
        };
        if (!isSparse && !isDiagonal)
        {
            return Stored(shape, isComplex);
        }

        // A sparse entry is its row, its column and its value. Only the value is squared if it is complex.
        IEnumerable<SparseEntry> Entries()
        {
            (double[] plain, double[] values) =
                (Stored([(long)promised], false).ReadAll(), Stored([(long)promised], isComplex).ReadAll());
            return isDiagonal
                ? values.Select((value, at) => new SparseEntry(at, at, value))
                : plain.Chunk(3).Select((entry, at) => new SparseEntry(entry[0] - 1, entry[1] - 1, values[(3 * at) + 2]));
        }

        return new SparseArray(name, Format, shape, Entries) { IsComplex = isComplex, IsInStruct = isInStruct };
    }

    // A complex number is written as (re,im).
    private void Add(string word)
    {
        double Real(string text) => text == "NA" ? double.NaN
            : Cell.TryParse(text, decimalComma: false, out Complex value, out _) ? value.Real
            : throw Fault(DelimitedMatrix.NotANumber(word));
        store.Add(
            word.Trim('(', ')').Split(',') is [string re, string im] ? new Complex(Real(re), Real(im)) : Real(word),
                isComplex: false);
    }
}
