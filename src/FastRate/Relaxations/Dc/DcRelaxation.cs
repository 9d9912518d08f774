using System.Numerics.Tensors;
using FastRate.Heuristics;
using FastRate.Numerics.Highs;
using FastRate.Search;

namespace FastRate.Relaxations.Dc;

/// <summary>
/// The D.C. method's work on one node. The sum rate is f − g with both concave, so on a simplex it lies under each
/// tangent of f less the interpolation of g. A node holds its corners, then its number of cuts, then those cuts.
/// </summary>
internal unsafe struct DcRelaxation<T> : IRelaxation
    where T : unmanaged, ILanes<T>
{
    private const int NewestKept = 4;
    private const int MostCuts = 1 << 16;

    // The program is scaled by the node's gap, but by at least this share of the level, or it would magnify rounding.
    private const double LeastUnit = 1e-12;

    // Within this many drifts of the best value, a bound is mostly rounding, which no split cures.
    private const int DriftsToGiveUp = 16;

    private readonly Instance<T> instance;
    private readonly LowerBound best;
    private readonly Incumbent<T> incumbent;
    private readonly DcSettings settings;
    private readonly Simplex<T> simplex;
    private readonly EdgeChoice<T> edges;
    private readonly CutPool<T> cuts;
    private readonly VertexTable table;
    private readonly LinearProgram program;
    private readonly NativeBuffer<double> slacks;
    private readonly Vec<T> point;
    private bool onlyRoundingLeft;

    public DcRelaxation(Workspace<T> workspace, DcSettings settings, Incumbent<T> incumbent)
    {
        (instance, best, this.settings, this.incumbent) = (workspace.Instance, workspace.Best, settings, incumbent);
        Arena arena = workspace.Arena;
        (simplex, cuts, table, program) = (new(instance, arena), new(instance, arena), new(arena), new(arena));
        (edges, slacks, point) = (new(instance, simplex), arena.Buffer<double>(), arena.Vector<T>());
    }

    public readonly int NodeLength => simplex.Length + T.Count + (CutsInNode * cuts.CutLength);

    public readonly int Width => 1;

    public readonly int RootCount => 1;

    private readonly int CutsInNode => settings.AsPublished ? 0 : simplex.VertexCount + NewestKept;

    public readonly void Prepare() => program.AllowIterations(settings.SolvesPrograms);

    public readonly void WriteRoot(int index, double* node)
    {
        simplex.WriteRoot(node);
        cuts.Clear();
        for (int vertex = 0; vertex < simplex.VertexCount; vertex++)
        {
            cuts.AddTangentAt(simplex[vertex]);
            incumbent.Offer(simplex[vertex]);
        }

        if (!settings.AsPublished)
        {
            cuts.AddTangentAt(incumbent.Power);
            cuts[0].CopyTo(StoredCut(node, 0), cuts.Count * cuts.CutLength);
            CutCountIn(node) = cuts.Count;
        }
    }

    public double Bound(double* nodes, Span<double> bounds)
    {
        double found = Bound(nodes, bounds[0]);
        bounds[0] = found < bounds[0] ? found : bounds[0];
        return double.NegativeInfinity;
    }

    public readonly int Divide(int index, double* children)
    {
        Edge edge = settings.AsPublished ? edges.Longest() : edges.MostBent(table.Shares);
        edge = table.Shares[edge.A] >= table.Shares[edge.B] ? edge : edge.Reversed;
        if (onlyRoundingLeft || !simplex.TrySplit(edge, children + NodeLength, NodeLength))
        {
            return 0;
        }

        incumbent.Offer(simplex[edge.A]);
        return 2;
    }

    private double Bound(double* node, double inherited)
    {
        simplex.Open(node);
        table.Reset(simplex.VertexCount);
        if (!simplex.ReachesALimit() || !TryAddConstraints())
        {
            return double.NegativeInfinity;
        }

        if (!settings.AsPublished)
        {
            cuts.Load(StoredCut(node, 0), (int)CutCountIn(node));
        }
        else if (cuts.Count >= MostCuts)
        {
            cuts.KeepNewest(MostCuts / 2);
        }

        double bound = double.PositiveInfinity;
        for (int cut = 0; cut < cuts.Count; cut++)
        {
            bound = Math.Min(bound, AddEstimate(cut));
        }

        // One cut alone may settle the node. The paper solves every program.
        if (bound * simplex.Drift <= best.Cutoff && !settings.AsPublished)
        {
            return bound * simplex.Drift;
        }

        double level = best.Value;
        double unit = Math.Max(Math.Min(bound, inherited) - level, LeastUnit * level) + LowerBound.AbsoluteRounding;
        bound = Math.Min(bound, table.Solve(program, level, unit));
        simplex.Mix(table.Shares, point);
        incumbent.Offer(point);
        cuts.AddTangentAt(point);
        if (!settings.AsPublished)
        {
            bound = Math.Min(bound, AddEstimate(cuts.Count - 1));
            StoreUsefulCuts(node);
        }

        onlyRoundingLeft =
            bound - best.Value
                <= DriftsToGiveUp * (simplex.Drift - 1) * (TensorPrimitives.Max<double>(simplex.ConcavePart) + level);
        return bound * simplex.Drift;
    }

    private readonly ref double CutCountIn(double* node) => ref node[simplex.Length];

    private readonly Vec<T> StoredCut(double* node, int index) => new(node + simplex.Length + T.Count + (index * cuts.CutLength));

    private readonly bool TryAddConstraints()
    {
        Span<double> slack = slacks.Span(simplex.VertexCount);
        bool possible = true;
        for (int k = 0; k < instance.Count; k++)
        {
            if (double.IsFinite(instance.OwnLimit.At(k)))
            {
                for (int vertex = 0; vertex < slack.Length; vertex++)
                {
                    slack[vertex] = (instance.OwnLimit.At(k) * simplex.Drift) - (simplex[vertex].At(k) * instance.Down);
                }

                possible &= table.TryAddConstraint(slack);
            }

            if (instance.Target.At(k) > 0)
            {
                for (int vertex = 0; vertex < slack.Length; vertex++)
                {
                    double needed = instance.Target.At(k) * (instance.Noise.At(k) + simplex.CrossTalk(vertex).At(k));
                    slack[vertex] = (simplex[vertex].At(k) * simplex.Drift) - (needed * instance.Down);
                }

                possible &= table.TryAddConstraint(slack);
            }
        }

        for (int row = 0; row < instance.Rows.Count; row++)
        {
            for (int vertex = 0; vertex < slack.Length; vertex++)
            {
                slack[vertex] = simplex.Drift - (instance.Rows.Use(row, simplex[vertex]) * instance.Down);
            }

            possible &= table.TryAddConstraint(slack);
        }

        return possible;
    }

    /// <summary>Tabulates a cut less g, and returns the bound that this gives on its own.</summary>
    [MethodImpl(Hot)]
    private readonly double AddEstimate(int cut)
    {
        Span<double> estimate = table.AddEstimate();
        double largest = double.NegativeInfinity;
        for (int vertex = 0; vertex < estimate.Length; vertex++)
        {
            estimate[vertex] = (cuts.ValueAt(cut, simplex[vertex]) * instance.Up) - simplex.ConcavePart[vertex];
            largest = Math.Max(largest, estimate[vertex]);
        }

        return largest;
    }

    // The children get the cuts that bound this node, and the newest.
    private readonly void StoreUsefulCuts(double* node)
    {
        int stored = 0;
        for (int cut = 0; cut < cuts.Count; cut++)
        {
            if (cut >= cuts.Count - NewestKept || (table.Binds(cut) && stored < simplex.VertexCount))
            {
                cuts[cut].CopyTo(StoredCut(node, stored++), cuts.CutLength);
            }
        }

        CutCountIn(node) = stored;
    }
}
