using FastRate.Relaxations.Prices.Tables;
using FastRate.Search;

namespace FastRate.Relaxations.Prices;

/// <summary>A region that is still to be searched.</summary>
/// <param name="Ends">Its l, I⁻, u and I⁺ in normal form.</param>
/// <param name="Bound">In the instance's nats.</param>
/// <param name="Work">An estimate of the nodes in its search.</param>
internal readonly record struct OpenBox(double[] Ends, double Bound, double Work = 1);

/// <summary>Cuts a search into boxes, probes their work, and cuts the heavy ones again until they can be dealt evenly.</summary>
/// <param name="tree">Makes the boxes, in doubles.</param>
/// <param name="probed">Estimates their work, which can make no bound wrong.</param>
/// <param name="tables">Tell both trees their roots.</param>
/// <param name="clock">Ends it early.</param>
/// <param name="links">Those of the instance.</param>
/// <param name="row">The doubles that a node of the first tree has for each kind of end.</param>
internal sealed class Unfolding(Tree tree, Tree probed, PriceTables tables, Clock clock, int links, int row)
{
    // Few, since each needs a probe, and those that are too heavy are cut again anyway.
    private const int FirstBoxesPerPart = 2;

    // A box of more than a part's work is cut into this many pieces for each part, since they will be far from equal. An
    // estimate may be much too high, so one round makes only so many.
    private const double PiecesPerPart = 4, MostPieces = 64;

    // A box of fewer nodes than this takes less time than a part takes to be read.
    private const double LeastHeavyWork = 256;

    // The estimates of a very long search vary so much that some box always seems heavy.
    private const int MostRounds = 16, MostNodesPerPart = 4000;

    // Once no box seems heavy, all are probed again until the splitting has cost this share of the search.
    private const double AffordableShare = 0.1;

    // The most nodes to bound for each open one that is wanted, since a tree may stay thin or its queue be full.
    private const long LongestUnfolding = 100;

    // Each pause looks at every open node, so the pauses come as their number grows by this share.
    private const int UnfoldingSteps = 256;

    // Enough to keep the lanes full, and few enough for their nodes to take little memory.
    private const int ProbedTogether = 64;

    // Seeded, so that the same split made twice has the same parts.
    private readonly Random random = new(1);
    private double closed = double.NegativeInfinity;
    private long nodes;

    /// <summary>
    /// Adds the boxes for this many parts to an empty list, or fewer if the search is too small. It returns the largest bound
    /// of what it discarded.
    /// </summary>
    public SearchState Run(SearchPlan plan, int parts, List<OpenBox> boxes)
    {
        boxes.AddRange(Probe(plan, Open(plan, parts * FirstBoxesPerPart)));
        for (int round = 0; round < MostRounds && nodes < (long)MostNodesPerPart * parts && !clock.Expired; round++)
        {
            double work = boxes.Sum(box => box.Work), heavy = Math.Max(LeastHeavyWork, work / parts);
            if (boxes.Exists(box => box.Work > heavy))
            {
                CutHeavy(plan, boxes, heavy);
            }
            else if (nodes < AffordableShare * work)
            {
                ProbeAgain(plan, boxes);
            }
            else
            {
                break;
            }
        }

        return new(closed, nodes);
    }

    private void CutHeavy(SearchPlan plan, List<OpenBox> boxes, double heavy)
    {
        List<OpenBox> pieces = [.. boxes.Where(box => box.Work > heavy).SelectMany(box => Open(
            plan with { Roots = [box.Ends], RootBound = box.Bound },
            wanted: (int)Math.Min(PiecesPerPart * box.Work / heavy, MostPieces)))];
        boxes.RemoveAll(box => box.Work > heavy);
        boxes.AddRange(Probe(plan, pieces));
    }

    // A probe that misses the one heavy branch of a box is far too low, so the higher estimate counts.
    private void ProbeAgain(SearchPlan plan, List<OpenBox> boxes)
    {
        OpenBox[] again = [.. Probe(plan, boxes)];
        for (int box = 0; box < again.Length; box++)
        {
            boxes[box] = again[box].Work > boxes[box].Work ? again[box] : boxes[box];
        }
    }

    // If the search ends before so many boxes are open, it settles for fewer.
    private List<OpenBox> Open(in SearchPlan plan, int wanted)
    {
        IPausableSearch search = SearchUntilOpen(plan, wanted);
        while (search.OpenCount == 0 && wanted > 1)
        {
            search = SearchUntilOpen(plan, wanted /= 2);
        }

        List<OpenBox> boxes = [];
        closed = Math.Max(closed, search.Drain((node, bound) => boxes.Add(new(EndsOf(node), bound))));
        return boxes;
    }

    private IPausableSearch SearchUntilOpen(in SearchPlan plan, int wanted)
    {
        IPausableSearch search = Start(tree, plan);
        long last = nodes + (LongestUnfolding * wanted);
        while (search.OpenCount > 0 && search.OpenCount < wanted && nodes < last && !clock.Expired)
        {
            nodes = search.Continue(new(0, nodes), nodes + 1 + (search.OpenCount / UnfoldingSteps)).Nodes;
        }

        return search;
    }

    private IEnumerable<OpenBox> Probe(SearchPlan plan, List<OpenBox> boxes) =>
        boxes.Chunk(ProbedTogether).SelectMany(some => some.Zip(
            Start(probed, plan with { Roots = Array.ConvertAll(some, box => box.Ends) }).Probe(random, ref nodes),
            (box, work) => box with { Work = work }));

    private IPausableSearch Start(Tree which, in SearchPlan plan)
    {
        tables.Roots = plan.Roots;
        return which.StartAlone(plan);
    }

    private double[] EndsOf(ReadOnlySpan<double> node)
    {
        var ends = new double[4 * links];
        for (int end = 0; end < 4; end++)
        {
            node.Slice(end * row, links).CopyTo(ends.AsSpan(end * links));
        }

        return ends;
    }
}
