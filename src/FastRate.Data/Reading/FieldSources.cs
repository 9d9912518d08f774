using FastRate.Data.Arrays;
using FastRate.Data.Text;
using FastRate.Model;
using FastRate.Model.Goals;

namespace FastRate.Data.Reading;

/// <summary>The fields that come from an array of the input (var:NAME) or of another file (file:PATH).</summary>
internal sealed class FieldSources
{
    private const string Variable = "var:", OtherFile = "file:";

    private readonly Dictionary<Field, string> sources = [];
    private readonly Dictionary<string, FieldTable> tables = [];

    public FieldSources(IReadOnlyDictionary<string, string>? given)
    {
        foreach ((string name, string source) in given ?? new Dictionary<string, string>())
        {
            Field field = FieldNames.Called(name) ?? throw new ArgumentException(
                $"'{name}' is not one of {string.Join(", ", FieldNames.Readable.Select(known => known.Name))}.", "sources");
            sources[field] = IsSource(source)
                ? source
                : throw new ArgumentException($"The source of {name} must be var:NAME or file:PATH.", "sources");
        }
    }

    public bool Any => sources.Count > 0;

    public IEnumerable<string> Names => tables.Keys;

    public static bool IsSource(string? text) =>
        text is not null
            && (text.StartsWith(Variable, StringComparison.Ordinal) || text.StartsWith(OtherFile, StringComparison.Ordinal));

    /// <summary>The file that a source names, and the array after a further colon; null for a variable of the input.</summary>
    public static (string Path, string? Array)? FileOf(string source) =>
        !source.StartsWith(OtherFile, StringComparison.Ordinal) ? null
        : source[OtherFile.Length..] is string path && !File.Exists(path) && path.LastIndexOf(':') is > 1 and int colon
            ? (path[..colon], path[(colon + 1)..])
        : (source[OtherFile.Length..], null);

    /// <summary>The input's arrays that are not named as a field, and so may be the gains.</summary>
    public IReadOnlyList<NumericArray> Others(IReadOnlyList<NumericArray> arrays) =>
    [
        .. arrays.Except(sources.Where(one => FileOf(one.Value) is null).Select(one => VariableOf(one.Key, arrays))),
    ];

    /// <summary>Warns of the arrays that look like a field which nothing else gives.</summary>
    public IEnumerable<string> PassedOver(
        IReadOnlyList<NumericArray> arrays, ReadOptions options, IEnumerable<string> inColumns) =>
        from field in FieldNames.Readable
        where !options.Gives(field.Id) && !sources.ContainsKey(field) && !inColumns.Contains(field.Name)
        where !field.NeedsEfficiency || Goal.Of(options.Objective ?? default).CountsPower
        from array in Others(arrays).Where(array => array is not UnreadableArray && field.IsSuggestedBy(array.Name)).Take(1)
        let name = Quoting.Visible(array.Name)
        select $"{name} is not read. To use it, add {field.Flag} {Variable}{name}.";

    /// <summary>Reads each into memory, and returns any warnings.</summary>
    public List<string> Load(IReadOnlyList<NumericArray>? arrays, BatchSize batch)
    {
        List<string> warnings = [];
        foreach ((Field field, string source) in sources)
        {
            List<string?> notes = [];
            NumericArray? variable = FileOf(source) is null ? VariableOf(field, arrays) : null;
            try
            {
                tables[field.Name] =
                    variable is null ? ReadFile(field, source, batch, notes) : FieldTable.Read(variable, field, batch);
            }
            catch (InvalidDataException error)
            {
                throw new InvalidDataException($"{field.Flag} {source}: {error.Message}", error);
            }

            warnings.AddRange(
                notes.Append(tables[field.Name].Warning).OfType<string>().Select(note => $"{field.Flag} {source}: {note}"));
        }

        return warnings;
    }

    /// <summary>An instance with these fields in place of its own.</summary>
    public RawInstance Apply(RawInstance raw, long index)
    {
        Dictionary<string, double[]> fields = raw.Fields?.ToDictionary() ?? [];
        foreach ((string name, FieldTable table) in tables)
        {
            fields.Remove(name == "minSinr" ? "minRates" : name == "minRates" ? "minSinr" : name);
            fields[name] = table.Of(index);
        }

        return raw with { Fields = fields };
    }

    private static FieldTable ReadFile(Field field, string source, BatchSize batch, List<string?> notes)
    {
        (string path, string? name) = FileOf(source)!.Value;
        using var file = new InputFile(
            File.Exists(path) ? InputFile.OpenRead(path) : throw new InvalidDataException("there is no such file."));
        IReadOnlyList<NumericArray> arrays = file.OpenArrays();
        int Fit(NumericArray array) => !FieldTable.Fits(array, field, batch) ? 0 : field.IsSuggestedBy(array.Name) ? 2 : 1;
        string flag = $"{field.Flag} {OtherFile}{path}:";
        NumericArray chosen = name is null && arrays.Where(array => Fit(array) == 2).ToArray() is [NumericArray named]
            ? named
            : ArrayChoice.Choose(arrays, name, Fit, flag);
        notes.AddRange([ArrayChoice.Note(arrays, chosen, name, flag), .. chosen.Table?.Warnings ?? []]);
        return FieldTable.Read(chosen, field, batch);
    }

    private NumericArray VariableOf(Field field, IReadOnlyList<NumericArray>? arrays) => arrays is null
        ? throw new InvalidDataException($"JSON has fields and no variables, so {field.Flag} {sources[field]} does not apply.")
        : ArrayChoice.Named(arrays, sources[field][Variable.Length..], $"{field.Flag} {Variable}");
}
