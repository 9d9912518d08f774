using System.Text.RegularExpressions;
using FastRate.Data.Arrays;
using FastRate.Data.Layouts;
using FastRate.Data.Reading;
using FastRate.Model;

namespace FastRate.Data.Text;

/// <summary>Problems as JSON objects: one, a list, or one a line. An object whose gains have three axes is a batch.</summary>
internal sealed partial class JsonProblems : IInstanceSource
{
    // More faults than this in a row are not a few torn lines.
    private const int MostFaults = 1000;

    private readonly Func<TextReader> open;
    private readonly ReadOptions options;
    private readonly bool takesSquares;

    public JsonProblems(Func<TextReader> open, ReadOptions options)
    {
        (this.open, this.options) = (open, options);
        takesSquares = options is { Layout: Layout.Matrix, Carriers: false, HasStations: false };
        string? flag = options.Variable is not (null or "gains" or "carriers") ? $"--variable {options.Variable}"
            : options.Columns is not null ? "--columns"
            : null;
        if (flag is not null)
        {
            throw new InvalidDataException($"JSON holds its matrix in the field gains, so {flag} does not apply.");
        }
    }

    public List<string> Warnings { get; } = [];

    public string Description => "JSON";

    public bool IsComplex => false;

    public (long Count, InstanceShape Shape)? Size => null;

    /// <summary>It starts with a brace, or has one that opens a line and a field, in case its first line is broken.</summary>
    /// <remarks>The usual case is tested first, because the pattern takes longer to compile than a small file to read.</remarks>
    public static bool LooksLikeJson(string head) => head.StartsWith('{') || Opening().IsMatch(head);

    /// <summary>Faults are held back until a problem follows, so that a file of something else is refused once.</summary>
    public IEnumerable<RawInstance> Read()
    {
        List<RawInstance> faults = [];
        (bool anyProblem, int strays) = (false, 0);
        foreach (JsonRecord record in new JsonRecords(new LineReader(open())).Read())
        {
            strays = record.Error is null ? 0 : strays + 1;
            foreach (RawInstance raw in Expand(record))
            {
                faults.Add(raw);
                if (raw.Error is null || (anyProblem && strays == 0))
                {
                    anyProblem = true;
                    foreach (RawInstance held in faults)
                    {
                        yield return held;
                    }

                    faults.Clear();
                }
            }

            if (faults.Count > MostFaults)
            {
                throw NotProblems(faults, anyProblem);
            }
        }

        foreach (RawInstance held in !anyProblem && strays > 1 ? throw NotProblems(faults, anyProblem) : faults)
        {
            yield return held;
        }
    }

    private static InvalidDataException NotProblems(List<RawInstance> faults, bool afterSome) => new(
        $"{(afterSome ? "The rest of this file" : "This")} is not JSON Lines of problems. "
        + $"The first fault is at {faults[0].Error}");

    [GeneratedRegex("""\A\s*(\[\s*)?\{|^\s*\[?\s*\{\s*"\w""", RegexOptions.Multiline)]
    private static partial Regex Opening();

    private IEnumerable<RawInstance> Expand(JsonRecord record)
    {
        if (record.Error is not null)
        {
            return [new() { Error = record.Error }];
        }

        var parsed = new JsonProblem(record);
        var shared = new RawInstance
        {
            Name = parsed.Name,
            Line = record.Line,
            Budgets = parsed.Budgets,
            Exclusive = parsed.Exclusive,
            RateTable = parsed.RateTable,
            PowerLevels = parsed.PowerLevels,
            Part = parsed.Part,
        };

        // Its objective and slots still tell what columns the results have.
        RawInstance Failed(string error) => shared with
        {
            Error = error,
            Fields =
                parsed.Fields.Where(one => one.Value.Values.Length == 1).ToDictionary(one => one.Key, one => one.Value.Values),
        };
        try
        {
            if (parsed.Error is not null)
            {
                return [Failed(parsed.Error)];
            }

            if (parsed.Shape is [long rows, long columns] && rows == columns && takesSquares && !parsed.HasStations)
            {
                var square = new InstanceShape((int)rows);
                return [shared with { Values = parsed.Gains, Shape = square, Fields = FieldsOf(parsed, 1, square, false)(0) }];
            }

            var gains = new MemoryArray(parsed.HasCarriers ? "carriers" : "gains", "JSON", parsed.Shape, parsed.Gains);
            var batch = ArrayInstances.Open([gains], OptionsFor(parsed, gains), columns: null);
            Func<long, Dictionary<string, double[]>> fieldsOf =
                FieldsOf(parsed, batch.Size!.Value.Count, batch.Size.Value.Shape, batch.BatchIsLast);
            return batch.Read().Select(
                (raw, index) => shared with { Values = raw.Values, Shape = raw.Shape, Fields = fieldsOf(index) });
        }
        catch (InvalidDataException error)
        {
            return [Failed($"line {record.Line}: {error.Message}")];
        }
    }

    // The fields carriers and serving say for themselves how the axes lie.
    private ReadOptions OptionsFor(JsonProblem parsed, MemoryArray gains)
    {
        ReadOptions own = !parsed.HasStations ? options
            : options with
            {
                StrongestServes = !options.HasStations || options.StrongestServes,
                BatchAxis = options.BatchAxis ?? BatchAxis.First,
                Layout = options.Layout == Layout.List ? Layout.List : Layout.Matrix,
            };
        return !parsed.HasCarriers ? own
            : own.HasStations || gains.Shape[^2] == gains.Shape[^1]
                ? own with { Carriers = true, BatchAxis = BatchAxis.First, Layout = Layout.Matrix, Variable = null }
            : throw new InvalidDataException(
                $"carriers is {gains.ShapeText}, but each matrix must be square, unless --serving makes it users × stations.");
    }

    // A plain list is for the links, as in a single problem. Whatever else a batch has is for its instances or carriers.
    private Func<long, Dictionary<string, double[]>> FieldsOf(
        JsonProblem parsed, long count, InstanceShape instance, bool batchIsLast)
    {
        int links = instance.Links;
        Dictionary<string, double[]> common = [];
        Dictionary<string, FieldTable> tables = [];
        foreach ((string name, (long[] shape, double[] values)) in parsed.Fields)
        {
            Field field = Array.Find(Field.All, one => one.Name == name)!;
            int items = field.Extent == Extent.EachStation ? instance.Stations : links;
            bool isVector = shape.Count(length => length > 1) <= 1;
            bool byCarrier = field.Extent == Extent.EachPower && instance.Carriers > 1 && shape.Length > 1
                && !(field.PrefersLinks() && isVector && (values.Length == links || values.Length == count));
            bool isList = field.Extent != Extent.One && !byCarrier && isVector;
            if (values.Length == 1 || items == 0 || (isList && (values.Length == items || values.Length != count)))
            {
                common[name] = values;
            }
            else if (count > 1 || byCarrier)
            {
                var size = new BatchSize(count, instance, count, options.Links ?? links, batchIsLast);
                tables[name] = FieldTable.Read(new MemoryArray(name, "JSON", shape, values), field, size);
            }
            else
            {
                string each = $", or a list of one for each {(field.Extent == Extent.EachStation ? "station" : "link")}";
                throw new InvalidDataException($"{name} must be one number{(field.Extent == Extent.One ? "" : each)}.");
            }
        }

        return index => tables.Count == 0 ? common
            : new([.. common, .. tables.Select(one => KeyValuePair.Create(one.Key, one.Value.Of(index)))]);
    }
}
