using FastRate.Data.Results;

namespace FastRate.Data.Parts;

/// <summary>
/// Gathers the results of a split's parts, of any generations and in any order, into the one result. A part is covered by a
/// finished result of its own, or by all the children of one split of it.
/// </summary>
internal sealed class SplitProof
{
    private const int ListedRanges = 50;

    // Processors add in different orders.
    private const double ObjectiveTolerance = 1e-9;

    private readonly SearchPart sample;

    // One label of each split stands for that split.
    private readonly Dictionary<string, PartLabel> splits = [];
    private readonly Dictionary<(string Split, int Index), List<PartLabel>> splitsOfPart = [];
    private readonly Dictionary<(string Split, int Index), ResultRow> results = [];
    private ResultRow best;

    /// <param name="sample">Any part, for the problem and the tolerance.</param>
    public SplitProof(SearchPart sample)
    {
        (this.sample, best) = (sample, sample.RowWith(sample.Power));
        Add(sample);
    }

    public double[] BestPower => best.Power!;

    /// <summary>Whether it comes from the same split of the whole search.</summary>
    public bool Has(PartLabel label) => label.Root.Split == sample.Label.Root.Split;

    /// <summary>Takes note of a part's split and its powers. That covers nothing.</summary>
    public void Add(SearchPart part)
    {
        Register(part.Label);
        Offer(part.Power, part.Problem.Evaluate(part.Power));
    }

    /// <summary>Of two results for one part, the one that got further counts.</summary>
    /// <exception cref="InvalidDataException">Its powers are not feasible, or do not give its objective.</exception>
    public void Add(ResultRow row)
    {
        PartOutcome outcome = row.Part!;
        Register(outcome.Label);
        Offer(row.Power!, row.Objective!.Value);
        (string, int) key = (outcome.Label.Split, outcome.Label.Index);
        if (results.GetValueOrDefault(key)?.Part is not PartOutcome earlier
            || (outcome.Finished == earlier.Finished ? outcome.Bound < earlier.Bound : outcome.Finished))
        {
            results[key] = row with { Power = null, Rates = null, Served = null };
        }
    }

    /// <summary>Whether the results cover this part, or a part that holds it.</summary>
    public bool Covers(PartLabel? part) => part is not null && (IsCovered(part) || Covers(part.Parent));

    public ResultRow Result()
    {
        PartLabel root = sample.Label.Root;
        PartLabel[] open = [.. Unfinished(root)];
        (double objective, (double absolute, double relative)) = (best.Objective!.Value, sample.Gaps);
        double bound = Math.Max(objective, BoundOfSplit(root));
        return best with
        {
            Status = open.Length > 0 ? StopOf(open)
                : bound - objective <= Math.Max(absolute, relative * Math.Abs(objective)) ? SolveStatus.Optimal
                : SolveStatus.PrecisionLimit,
            UpperBound = bound,
            Nodes = splits.Values.Sum(split => split.SplitNodes) + results.Values.Sum(row => row.Nodes),
            Seconds = splits.Values.Sum(split => split.SplitSeconds) + results.Values.Sum(row => row.Seconds),
            Message = open.Length > 0 ? Describe(open) : null,
        };
    }

    private static IEnumerable<PartLabel> PartsOf(PartLabel split) =>
        Enumerable.Range(0, split.Count).Select(index => split with { Index = index });

    private static string Ranges(IEnumerable<PartLabel> parts)
    {
        List<(PartLabel First, PartLabel Last)> ranges = [];
        foreach (PartLabel part in parts)
        {
            if (ranges is [.., var (first, last)] && last.Split == part.Split && last.Index + 1 == part.Index)
            {
                ranges[^1] = (first, part);
            }
            else
            {
                ranges.Add((part, part));
            }
        }

        return string.Join(", ", ranges.Take(ListedRanges)
                .Select(range => range.First == range.Last ? range.First.Path : $"{range.First.Path} to {range.Last.Path}"))
            + (ranges.Count > ListedRanges ? " and more" : "");
    }

    private void Register(PartLabel label)
    {
        if (!Has(label))
        {
            throw new InvalidDataException($"Part {label.Path} is of another split.");
        }

        for (PartLabel? part = label; part is not null && splits.TryAdd(part.Split, part); part = part.Parent)
        {
            if (part.Parent is PartLabel parent)
            {
                splitsOfPart[(parent.Split, parent.Index)] = [.. SplitsOf(parent), part];
            }
        }
    }

    private void Offer(double[] power, double claimed)
    {
        if (claimed > best.Objective)
        {
            bool isFeasible = power.Length == sample.Problem.Links && sample.Problem.IsFeasible(power);
            ResultRow? row = isFeasible ? sample.RowWith(power) : null;
            best = row?.Objective is double objective && Math.Abs(objective - claimed) <= ObjectiveTolerance * claimed
                ? (objective > best.Objective ? row : best)
                : throw new InvalidDataException("Its powers are not feasible, or do not give its objective.");
        }
    }

    private ResultRow? ResultOf(PartLabel part) => results.GetValueOrDefault((part.Split, part.Index));

    private List<PartLabel> SplitsOf(PartLabel part) => splitsOfPart.GetValueOrDefault((part.Split, part.Index)) ?? [];

    private bool IsCovered(PartLabel part) =>
        ResultOf(part)?.Part!.Finished == true || SplitsOf(part).Any(split => PartsOf(split).All(IsCovered));

    private double BoundOfSplit(PartLabel split) => PartsOf(split).Max(
        part => SplitsOf(part).Select(BoundOfSplit).Append(ResultOf(part)?.Part!.Bound ?? split.SplitBound).Min());

    // A part that was split again is named by its children: by those of the split that is nearest to its end.
    private IEnumerable<PartLabel> Unfinished(PartLabel split) => PartsOf(split).Where(part => !IsCovered(part)).SelectMany(
        part => SplitsOf(part).Select(again => Unfinished(again).ToArray()).MinBy(open => open.Length) ?? [part]);

    // A part that is missing was never run to its end, like one that was cancelled.
    private SolveStatus StopOf(PartLabel[] open) =>
        open.Any(part => ResultOf(part) is null) ? SolveStatus.Cancelled : ResultOf(open[0])!.Status;

    private string Describe(PartLabel[] open) => string.Join(' ', open
        .GroupBy(part => ResultOf(part) is ResultRow row ? $"Stopped by {row.Status.Word()}" : "Missing")
        .Select(kind => $"{kind.Key}: part{(kind.Count() > 1 ? "s" : "")} {Ranges(kind)}."));
}
