namespace FastRate.Search;

/// <summary>
/// Estimates the nodes under each root by Knuth's random dives, several abreast: of each level it follows a sample of the open
/// nodes, which then stand for those that it dropped. It proves nothing.
/// </summary>
internal sealed unsafe class TreeProbe<TRelaxation>(TRelaxation relaxation, Workspace workspace, Random random)
    where TRelaxation : struct, IRelaxation
{
    // The open nodes that it follows under one root. With fewer it misses heavy branches, and more cost in proportion.
    private const int Abreast = 3;

    // A dive that is still going by then has shown its root to be heavy, and a search that never ends must not hold it up.
    private const int MostLevels = 128;

    private readonly int length = relaxation.NodeLength;
    private readonly double[] lanes = new double[Math.Max(relaxation.Width, IRelaxation.MostChildren) * relaxation.NodeLength];
    private readonly double[] bounds = new double[relaxation.Width];

    /// <summary>Each estimate is at least 1. The roots go down together, which keeps the lanes full.</summary>
    public double[] Run(double rootBound, ref long nodes)
    {
        var work = new double[relaxation.RootCount];
        List<Siblings> level = [.. Enumerable.Range(0, work.Length).Select(root => RootOf(root, rootBound))];
        for (int depth = 0; depth < MostLevels && level.Count > 0 && !workspace.Clock.Expired; depth++)
        {
            List<Siblings> next = [];
            foreach ((Siblings, double[])[] some in level
                .SelectMany(siblings => siblings.Nodes, (siblings, node) => (siblings, node)).Chunk(relaxation.Width))
            {
                nodes += Branch(some, work, next);
            }

            level = [.. next.GroupBy(siblings => siblings.Root).SelectMany(ofRoot => Sample([.. ofRoot]))];
        }

        return Array.ConvertAll(work, estimate => Math.Max(estimate, 1));
    }

    private Siblings RootOf(int root, double bound)
    {
        fixed (double* node = lanes)
        {
            relaxation.WriteRoot(root, node);
        }

        return new(root, Written(1), bound, Weight: 1);
    }

    private double[][] Written(int count) =>
        [.. Enumerable.Range(0, count).Select(node => lanes.AsSpan(node * length, length).ToArray())];

    // It returns the nodes that count. As in the search, one that is to be bounded again is counted then.
    private int Branch((Siblings Among, double[] Node)[] some, double[] work, List<Siblings> next)
    {
        for (int lane = 0; lane < some.Length; lane++)
        {
            some[lane].Node.CopyTo(lanes, lane * length);
            bounds[lane] = some[lane].Among.Bound;
        }

        int counted = 0;
        fixed (double* nodes = lanes)
        {
            relaxation.Bound(nodes, bounds.AsSpan(0, some.Length));
            double cutoff = workspace.Best.Cutoff;
            for (int lane = 0; lane < some.Length; lane++)
            {
                Siblings among = some[lane].Among;
                int children = bounds[lane] > cutoff ? relaxation.Divide(lane, nodes) : 0;
                counted += children == 1 ? 0 : 1;
                work[among.Root] += children == 1 ? 0 : among.Weight;
                if (children > 0)
                {
                    next.Add(among with { Nodes = Written(children), Bound = bounds[lane] });
                }
            }
        }

        return counted;
    }

    // Work grows with the bound, and so does the chance to be kept. The highest is always kept, since a thin chain of high bounds
    // may run for dozens of levels before it spreads.
    private IEnumerable<Siblings> Sample(Siblings[] open)
    {
        double cutoff = workspace.Best.Cutoff;
        double Promise(Siblings siblings) => siblings.Weight * Math.Max(siblings.Bound - cutoff, 0);
        (double total, double luck, Siblings? highest) = (open.Sum(Promise), random.NextDouble(), open.MaxBy(one => one.Bound));
        foreach (Siblings siblings in open.Where(siblings => Promise(siblings) > 0))
        {
            bool isSure = open.Length <= Abreast || ReferenceEquals(siblings, highest);
            double chance = isSure ? 1 : Math.Min(1, Abreast * Promise(siblings) / total);
            luck += chance;
            if (luck >= 1)
            {
                luck--;
                yield return siblings with { Weight = siblings.Weight / chance };
            }
        }
    }

    /// <summary>
    /// The children of one node, with its bound and the number of nodes that each stands for. They are kept or dropped together,
    /// since nothing tells them apart until they are bounded.
    /// </summary>
    private sealed record Siblings(int Root, double[][] Nodes, double Bound, double Weight);
}
