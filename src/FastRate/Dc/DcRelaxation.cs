using System.Numerics.Tensors;
using FastRate.Heuristics;
using FastRate.Highs;
using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;
using FastRate.Search;

namespace FastRate.Dc;

/// <summary>
/// The D.C. method's work on one node. The sum rate is f − g with both concave, so on a simplex it lies under each
/// tangent of f less the interpolation of g. A node holds its corners, then its number of cuts, then those cuts.
/// </summary>
internal unsafe struct DcRelaxation<T> : IRelaxation
    where T : unmanaged, ILanes<T>
{
    private const int NewestKept = 4;
    private const int MostCuts = 1 << 16;

    private readonly Instance<T> instance;
    private readonly LowerBound best;
    private readonly Incumbent<T> incumbent;
    private readonly DcSettings settings;
    private readonly Simplex<T> simplex;
    private readonly CutPool<T> cuts;
    private readonly VertexTable table;
    private readonly LinearProgram program;
    private readonly NativeBuffer<double> crossTalks, concaveParts, slacks;
    private readonly Vec<T> point;
    private bool onlyRoundingLeft;

    public DcRelaxation(Workspace<T> workspace, DcSettings settings, Incumbent<T> incumbent)
    {
        (instance, best, this.settings, this.incumbent) = (workspace.Instance, workspace.Best, settings, incumbent);
        Arena arena = workspace.Arena;
        (simplex, cuts, table, program) = (new(instance, arena), new(instance, arena), new(arena), new(arena));
        (crossTalks, concaveParts, slacks) = (arena.Buffer<double>(), arena.Buffer<double>(), arena.Buffer<double>());
        point = arena.Vector<T>();
    }

    public readonly int NodeLength => simplex.Length + T.Count + (CutsInNode * cuts.CutLength);

    public readonly int RootCount => 1;

    private readonly int CutsInNode => settings.KeepsAllCuts ? 0 : simplex.VertexCount + NewestKept;

    public readonly void Prepare()
    {
        simplex.Prepare();
        program.AllowIterations(settings.SolvesPrograms);
    }

    public readonly void WriteRoot(int index, double* node)
    {
        simplex.WriteRoot(node);
        simplex.Open(node);
        cuts.Clear();
        for (int vertex = 0; vertex < simplex.VertexCount; vertex++)
        {
            cuts.AddTangentAt(simplex[vertex]);
            incumbent.Offer(simplex[vertex]);
        }

        if (!settings.KeepsAllCuts)
        {
            cuts.AddTangentAt(incumbent.Power);
            cuts[0].CopyTo(StoredCut(node, 0), cuts.Count * cuts.CutLength);
            CutCountIn(node) = cuts.Count;
        }
    }

    public Assessment Bound(double* node, double inherited)
    {
        simplex.Open(node);
        table.Reset(simplex.VertexCount);
        double largestConcavePart = MeasureVertices();
        if (!TryAddConstraints())
        {
            return Assessment.Empty;
        }

        if (!settings.KeepsAllCuts)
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
        if (bound <= best.Cutoff && !settings.KeepsAllCuts)
        {
            return new(bound);
        }

        double level = best.Value, unit = Math.Max(Math.Min(bound, inherited) - level, 1e-12 * level) + LowerBound.AbsoluteRounding;
        bound = Math.Min(bound, table.Solve(program, level, unit));
        simplex.Mix(table.Shares, point);
        incumbent.Offer(point);
        cuts.AddTangentAt(point);
        if (!settings.KeepsAllCuts)
        {
            bound = Math.Min(bound, AddEstimate(cuts.Count - 1));
            StoreUsefulCuts(node);
        }

        onlyRoundingLeft = bound - best.Value <= 16 * instance.Rounding * (largestConcavePart + level);
        return new(bound);
    }

    public readonly bool TrySplit(double* node, double* first)
    {
        (int a, int b) = simplex.LongestEdge(node);
        (a, b) = table.Shares[a] >= table.Shares[b] ? (a, b) : (b, a);
        new Vec<T>(node).CopyTo(new(first), NodeLength);
        if (onlyRoundingLeft || !simplex.TryHalve(first, node, a, b, point))
        {
            return false;
        }

        incumbent.Offer(point);
        return true;
    }

    private readonly ref double CutCountIn(double* node) => ref node[simplex.Length];

    private readonly Vec<T> StoredCut(double* node, int index) => new(node + simplex.Length + T.Count + (index * cuts.CutLength));

    private readonly Vec<T> CrossTalkAt(int vertex) => new(crossTalks.Data + (vertex * instance.Stride));

    /// <summary>Works out A p and g = Σ w ln(1 + (A p + s p) / n), rounded down, at each vertex. It returns the largest g.</summary>
    [MethodImpl(Hot)]
    private readonly double MeasureVertices()
    {
        crossTalks.Reserve(simplex.Length);
        Span<double> concavePart = concaveParts.Span(simplex.VertexCount);
        for (int vertex = 0; vertex < simplex.VertexCount; vertex++)
        {
            Vec<T> power = simplex[vertex], crossTalk = CrossTalkAt(vertex);
            instance.Coupling.MultiplyAdd(power, instance.Zero, crossTalk);
            T sum = 0;
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                T unwanted = T.MultiplyAdd(instance.Self[k], power[k], crossTalk[k]);
                sum = T.MultiplyAdd(instance.Weight[k], Logarithm.OfOnePlusRatio(unwanted, instance.Noise[k]), sum);
            }

            concavePart[vertex] = T.Sum(sum) * instance.Down * instance.Down;
        }

        return TensorPrimitives.Max<double>(concavePart);
    }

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
                    slack[vertex] = (instance.OwnLimit.At(k) * instance.Up) - (simplex[vertex].At(k) * instance.Down);
                }

                possible &= table.TryAddConstraint(slack);
            }

            if (instance.Target.At(k) > 0)
            {
                for (int vertex = 0; vertex < slack.Length; vertex++)
                {
                    double needed = instance.Target.At(k) * (instance.Noise.At(k) + CrossTalkAt(vertex).At(k));
                    slack[vertex] = (simplex[vertex].At(k) * instance.Up) - (needed * instance.Down);
                }

                possible &= table.TryAddConstraint(slack);
            }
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
            estimate[vertex] = (cuts.ValueAt(cut, simplex[vertex]) * instance.Up) - concaveParts.Data[vertex];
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
