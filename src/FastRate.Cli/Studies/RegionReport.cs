using FastRate.Cli.Output;
using FastRate.Data;
using FastRate.Data.Reading;
using FastRate.Data.Results;
using FastRate.Data.Text;

namespace FastRate.Cli.Studies;

/// <summary>A rate region as a table and as rows, with the powers or slots that reach each point.</summary>
internal sealed class RegionReport(Region region)
{
    private readonly InstanceShape shape = InstanceShape.Of(region.Edges[^1].Problem);

    /// <param name="asLists">Rates, powers and slots are lists, as in JSON results. Otherwise each number has a column.</param>
    public List<TidyRow> Rows(bool asLists) =>
    [
        .. region.Edges.SelectMany(edge => edge.Points.Select((point, place) =>
        {
            ResultRow result = ResultOf(edge, point);
            var row = new TidyRow
            {
                ["region"] = edge.Name,
                ["point"] = place,
                ["status"] = result.Status.Word(),
                ["boundRatio"] = BoundRatio(point),
            };
            double[] rates = [point.Rate0, point.Rate1];
            foreach ((string column, object? value) in asLists ? Lists(rates, result) : Columns(rates, result))
            {
                row[column] = value;
            }

            return row;
        })),
    ];

    /// <param name="step">One point in so many is shown, and the last.</param>
    /// <param name="units">Those of a rate.</param>
    /// <param name="width">That of the screen.</param>
    public string Table(int step, ObjectiveUnits units, int width)
    {
        string[] Cells(RegionEdge edge, RegionPoint point) =>
        [
            edge.Name, Allocation(ResultOf(edge, point)),
            Wording.Rate(point.Rate0), .. units.Cell(point.Rate0), Wording.Rate(point.Rate1), .. units.Cell(point.Rate1),
        ];
        IEnumerable<string[]> cells = region.Edges.SelectMany(edge => edge.Points
            .Where((_, place) => place % step == 0 || place == edge.Points.Length - 1)
            .Select(point => Cells(edge, point)));
        string[] headings = ["Region", "Powers", "Rate of link 0", .. units.Heading, "Rate of link 1", .. units.Heading];
        return Tables.Draw(headings, cells, textColumns: 2, keyColumns: 1, width)
            + $"Rates are in {units.Unit}."
            + (shape.Carriers > 1 ? " A link's power and rate are its sums over the carriers." : "")
            + (step > 1 ? $" This is one point in {step}; --output writes them all.\n" : "\n")
            + string.Concat(region.Edges.Select(Proof));
    }

    /// <summary>The edge lies at most this many times as far out along the point's ray; +∞ if that is not known.</summary>
    private static double BoundRatio(RegionPoint point) => point.Solution.Result is { Gap: > 0 } result
        ? result.UpperBound / result.Objective
        : 1;

    private static ResultRow ResultOf(RegionEdge edge, RegionPoint point) =>
        ResultRow.Of(new ProblemEntry(0, null, edge.Problem, null), point.Solution);

    private static string Allocation(ResultRow result)
    {
        string Pair(Slot? slot) => $"({string.Join(", ", result.LinkPowers(slot).Select(power => $"{power:G4}"))})";
        return result.Slots?.Count > 1
            ? string.Join(", ", result.Slots.Select(slot => $"{Pair(slot)} for {Wording.Percent(100 * slot.Share)}"))
            : Pair(null);
    }

    private static string Proof(RegionEdge edge)
    {
        int stopped = edge.Points.Count(point => point.Solution.Result.Status != SolveStatus.Optimal);
        double furthest = edge.Points.Select(BoundRatio).DefaultIfEmpty().Max();
        return $"With {edge.Name}, "
            + (edge.Points.Length == 0 ? "no pair of rates was found that meets the minimum rates"
                : double.IsFinite(furthest)
                    ? $"the edge is proved to lie within {Wording.Percent(furthest - 1, 1)} of each point"
                : "the edge may lie well beyond some points")
            + (stopped > 0 ? $"; the search stopped early at {Counting.Of(stopped, "point")}.\n" : ".\n");
    }

    private IEnumerable<(string, object?)> Lists(double[] rates, ResultRow result)
    {
        object Nested(double[] power) => shape.Carriers > 0 ? power.Chunk(shape.Links).ToArray() : power;
        yield return ("rates", rates);
        yield return ("power", Nested(result.Power!));
        if (shape.Slots > 0)
        {
            TidyRow Fields(Slot slot) => new() { ["share"] = slot.Share, ["power"] = Nested(slot.Power) };
            yield return ("slots", result.Slots?.Select(Fields).ToArray());
        }
    }

    private IEnumerable<(string, object?)> Columns(double[] rates, ResultRow result)
    {
        string[] names = ["rates_0", "rates_1", .. CsvFormat.PowerColumns(shape), .. CsvFormat.SlotColumns(shape)];
        double[] values = [.. rates, .. result.Power!, .. result.ScheduleIn(shape)];
        return names.Zip(values, (name, value) => (name, (object?)value));
    }
}
