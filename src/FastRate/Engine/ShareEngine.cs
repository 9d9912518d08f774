using FastRate.Exact;
using FastRate.Kernels;
using FastRate.Model;
using FastRate.Search;

namespace FastRate.Engine;

/// <summary>Splits a search into shares, or searches one. Both use the tree alone, on the instance as it was loaded.</summary>
internal sealed class ShareEngine<T, TSingle>(Workspace<T> workspace, Normaliser<T> normaliser, GlobalSearch<T, TSingle> search)
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    // The work under one box varies by orders of magnitude, so a share gets several.
    private const int BoxesPerShare = 16;

    private readonly Instance<T> instance = workspace.Instance;

    /// <summary>The search has begun. It returns a bound in bit/s/Hz, which is the share's own.</summary>
    public SearchState Run(ShareTask task, int links, in SearchPlan whole)
    {
        if (workspace.Stations.Any)
        {
            throw new ArgumentException(
                "A search with budgets that form stations cannot be split, because it branches on their users.", "budgets");
        }

        SearchPlan plan = whole with
        {
            Techniques = whole.Techniques & ~(Techniques.Neighbourhoods | Techniques.NeighbourhoodsAlone),
            Roots = task.Within is null ? null : Array.ConvertAll(task.Within.Boxes, InNormalForm),
        };
        (double most, double closed) = (task.Within?.Bound ?? double.PositiveInfinity, task.Within?.Closed ?? 0);
        List<(double[] Ends, double Bound)> boxes = [];
        SearchState state = instance.Count == 0 || plan.Roots is [] ? default
            : task.Wanted == 0 ? search.ByPrices(plan)
            : search.Unfold(plan, task.Wanted * BoxesPerShare, boxes);
        closed = Math.Max(closed, Math.Min(most, InBits(state.Bound)));
        if (task.Wanted > 0)
        {
            Deal(boxes, task, links, most, closed);
        }

        return state with { Bound = task.Shares.Select(share => share.Bound).Append(closed).Max() };
    }

    private double InBits(double bound) => normaliser.BoundInBits(workspace.Certain(Math.Max(bound, 0)));

    // Work grows with the bound. So the boxes are dealt from the highest, forwards and then backwards.
    private void Deal(List<(double[] Ends, double Bound)> boxes, ShareTask task, int links, double most, double closed)
    {
        int count = Math.Clamp(boxes.Count, 1, task.Wanted);
        ILookup<int, (double[] Ends, double Bound)> hands = boxes.OrderByDescending(box => box.Bound).Index()
            .ToLookup(dealt => dealt.Index / count % 2 == 0 ? dealt.Index % count : count - 1 - (dealt.Index % count), dealt =>
                dealt.Item);
        task.Shares.AddRange(Enumerable.Range(0, count).Select(hand => new SearchShare(
            [.. hands[hand].Select(box => InUsersUnit(box.Ends, links))],
            hands[hand].Select(box => Math.Min(most, InBits(box.Bound))).Append(closed).Max(), closed)));
    }

    private double[] InNormalForm(double[] box) => [.. Enumerable.Range(0, 4 * instance.Count)
        .Select(at => box[PlaceOf(at, box.Length / 4)] / normaliser.PowerUnit)];

    // A link that was left out has all zeros, which are never read.
    private double[] InUsersUnit(double[] ends, int links)
    {
        var box = new double[4 * links];
        for (int at = 0; at < ends.Length; at++)
        {
            box[PlaceOf(at, links)] = Math.Min(ends[at], 1e100) * normaliser.PowerUnit;
        }

        return box;
    }

    private int PlaceOf(int at, int links) => (at / instance.Count * links) + instance.Original[at % instance.Count];
}
