using FastRate.Exact;
using FastRate.Presolve;
using FastRate.Relaxations.Prices;
using FastRate.Search;

namespace FastRate.Engine;

/// <summary>Splits a search into parts, or searches one. Both use the tree alone, on the instance as it was loaded.</summary>
internal sealed class SplitEngine<T, TSingle>(Workspace<T> workspace, Normaliser<T> normaliser, ExactSearch<T, TSingle> search)
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    // A root's interference ends far above any that there can be. So does this, and it stays finite in the user's unit.
    private const double FarthestEnd = 1e100;

    private readonly Instance<T> instance = workspace.Instance;

    /// <summary>The search has begun. It returns a bound in bit/s/Hz, which is the part's own.</summary>
    public SearchState Run(SplitTask task, int links, in SearchPlan whole)
    {
        if (workspace.Stations.Any)
        {
            throw new ArgumentException(
                "A search with budgets that form stations cannot be split, because it branches on their users.", "budgets");
        }

        SearchPlan plan = whole with { Roots = task.Within is null ? null : Array.ConvertAll(task.Within.Boxes, InNormalForm) };
        (double most, double closed) = (task.Within?.Bound ?? double.PositiveInfinity, task.Within?.Closed ?? 0);
        List<OpenBox> boxes = [];
        SearchState state = instance.Count == 0 || plan.Roots is [] ? default
            : task.Wanted == 0 ? search.ByPrices(plan)
            : search.Unfold(plan, task.Wanted, boxes);
        closed = Math.Max(closed, Math.Min(most, InBits(state.Bound)));
        if (task.Wanted > 0)
        {
            Deal(boxes, task, links, most, closed);
        }

        return state with { Bound = task.Parts.Select(part => part.Bound).Append(closed).Max() };
    }

    private double InBits(double bound) => normaliser.BoundInBits(workspace.Certain(Math.Max(bound, 0)));

    // The heaviest box that is left goes to the lightest hand, so that the light ones even the hands out.
    private void Deal(List<OpenBox> boxes, SplitTask task, int links, double most, double closed)
    {
        int count = Math.Clamp(boxes.Count, 1, task.Wanted);
        List<OpenBox>[] hands = [.. Enumerable.Range(0, count).Select(_ => new List<OpenBox>())];
        var lightest = new SortedSet<(double Work, int Hand)>(Enumerable.Range(0, count).Select(hand => (0.0, hand)));
        foreach (OpenBox box in boxes.OrderByDescending(box => box.Work))
        {
            (double work, int hand) = lightest.Min;
            lightest.Remove((work, hand));
            lightest.Add((work + box.Work, hand));
            hands[hand].Add(box);
        }

        task.Parts.AddRange(hands.Select(hand => new PartScope(
            [.. hand.Select(box => InUsersUnit(box.Ends, links))],
            hand.Select(box => Math.Min(most, InBits(box.Bound))).Append(closed).Max(), closed)));
    }

    private double[] InNormalForm(double[] box) => [.. Enumerable.Range(0, 4 * instance.Count)
        .Select(at => box[PlaceOf(at, box.Length / 4)] / normaliser.PowerUnit)];

    // A link that was left out has all zeros, which are never read.
    private double[] InUsersUnit(double[] ends, int links)
    {
        var box = new double[4 * links];
        for (int at = 0; at < ends.Length; at++)
        {
            box[PlaceOf(at, links)] = Math.Min(ends[at], FarthestEnd) * normaliser.PowerUnit;
        }

        return box;
    }

    private int PlaceOf(int at, int links) => (at / instance.Count * links) + instance.Original[at % instance.Count];
}
