using System.Globalization;
using FastRate.Data.Reading;
using FastRate.Data.Text;
using FastRate.Model;

namespace FastRate.Data.Layouts;

/// <summary>What the columns of a flat row hold, such as skip:1,gains:9,weights:3.</summary>
internal sealed class ColumnPlan
{
    private const string Skip = "skip", Gains = "gains";

    private readonly List<(string Field, int Start, int Count)> parts = [];
    private int gainsStart;

    public int Width { get; private set; }

    public int Links { get; private set; }

    public IEnumerable<string> Fields => parts.Select(part => part.Field).Except([Skip, Gains]);

    /// <summary>Null unless this many gains make a square.</summary>
    public static int? LinksOf(long gains) =>
        gains is > 0 and <= int.MaxValue && (int)Math.Sqrt(gains) is int links && links * links == gains ? links : null;

    public static ColumnPlan OfGains(int count) => Parse($"{Gains}:{count}");

    /// <summary>Throws a <see cref="FormatException"/> that says what was expected.</summary>
    public static ColumnPlan Parse(string text)
    {
        var plan = new ColumnPlan();
        string[] known =
            [Skip, Gains, .. FieldNames.Readable.Where(field => !field.NeedsStations()).Select(field => field.Flag[2..])];
        foreach (string item in text.Split(',', StringSplitOptions.TrimEntries))
        {
            if (item.Split(':', StringSplitOptions.TrimEntries) is not [string written, string number]
                || !int.TryParse(number, CultureInfo.InvariantCulture, out int count) || count < 1
                || count > int.MaxValue - plan.Width)
            {
                throw new FormatException($"expected NAME:COUNT, such as gains:9, but found '{Quoting.Excerpt(item)}'.");
            }

            string name = written is Skip or Gains ? written
                : FieldNames.Called(written) is Field called && !called.NeedsStations() ? called.Name
                : throw new FormatException(
                    $"'{Quoting.Excerpt(written)}' is not one of {string.Join(", ", known)}.{Spelling.Suggest(written, known)}");
            plan.parts.Add(name == Skip || plan.parts.TrueForAll(part => part.Field != name)
                ? (name, plan.Width, count)
                : throw new FormatException($"{written} is given twice."));
            plan.Width += count;
        }

        if (plan.Fields.Contains("minSinr") && plan.Fields.Contains("minRates"))
        {
            throw new FormatException("min-sinr is a minimum rate, so give it or min-rates.");
        }

        (_, plan.gainsStart, int gains) = plan.parts.Find(part => part.Field == Gains);
        plan.Links = LinksOf(gains) ?? throw new FormatException("it needs gains with K × K columns, such as gains:9.");
        foreach ((string name, _, int count) in plan.parts)
        {
            if (FieldNames.Called(name) is Field field && count != 1 && (count != plan.Links || field.Extent == Extent.One))
            {
                string each = field.Extent == Extent.One ? "" : $", or {plan.Links}";
                throw new FormatException($"{field.Flag[2..]} has {count} columns, but it takes one{each}.");
            }
        }

        return plan;
    }

    public bool Skips(int column) =>
        parts.Exists(part => part.Field == Skip && column >= part.Start && column < part.Start + part.Count);

    /// <param name="row">One instance.</param>
    /// <param name="byColumns">Its matrix was flattened column by column.</param>
    /// <param name="squared">The array is complex, so all of its numbers were read as squared magnitudes.</param>
    public RawInstance Split(double[] row, bool byColumns, bool squared)
    {
        double[] gains = byColumns
            ? [.. Enumerable.Range(0, Links * Links).Select(at => row[gainsStart + (at % Links * Links) + (at / Links)])]
            : row[gainsStart..(gainsStart + (Links * Links))];
        Dictionary<string, double[]>? fields = parts.Count == 1 ? null : parts
            .Where(part => part.Field is not (Skip or Gains))
            .ToDictionary(
                part => part.Field,
                part => row.Skip(part.Start).Take(part.Count).Select(value => squared ? Math.Sqrt(value) : value).ToArray());
        return new() { Values = gains, Shape = new(Links), Fields = fields };
    }
}
