using FastRate.Heuristics;
using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;
using FastRate.Search;

namespace FastRate.Prices;

/// <summary>The price method's work on one node. A node holds l, u, μ, then λ and its root, then ν if there are minimum rates.</summary>
internal unsafe struct PriceRelaxation<T> : IRelaxation
    where T : unmanaged, ILanes<T>
{
    private const int MostRounds = 3;
    private const double WorthAnotherRound = 0.9;

    private readonly Instance<T> instance;
    private readonly PriceTables<T> tables;
    private readonly Incumbent<T> incumbent;
    private readonly LowerBound best;
    private readonly Clock clock;
    private readonly Box<T> box;
    private readonly Propagation<T> propagation;
    private readonly Stationarity<T> stationarity;
    private readonly PriceBound<T> priceBound;
    private readonly Tightening<T> tightening;
    private readonly Splitting<T> splitting;
    private bool onlyRoundingLeft;

    public PriceRelaxation(Workspace<T> workspace, PriceTables<T> tables, Incumbent<T> incumbent)
    {
        (instance, best, clock) = (workspace.Instance, workspace.Best, workspace.Clock);
        (this.tables, this.incumbent) = (tables, incumbent);
        Arena arena = workspace.Arena;
        box = new(arena);
        propagation = new(instance, box, tables, arena);
        stationarity = new(instance, box, arena);
        priceBound = new(instance, box, clock, arena);
        tightening = new(instance, box, priceBound);
        splitting = new(instance, box, arena);
    }

    public readonly int NodeLength => (instance.Stride * (instance.HasMinRates ? 4 : 3)) + T.Count;

    public readonly int RootCount => tables.LimitRoots + (instance.HasBudget || !tables.SplitsByLimit ? 1 : 0);

    public readonly void Prepare() => priceBound.Prepare();

    public readonly void WriteRoot(int index, double* node)
    {
        new Vec<T>(node).Fill(0, NodeLength);
        RootIn(node) = index;
        Open(node);
        instance.Limit.CopyTo(box.Upper, instance.Stride);
        if (index < tables.LimitRoots)
        {
            int link = tables.RootOf.First(instance.Count).IndexOf(index);
            box.Lower.At(link) = instance.Limit.At(link);
        }
    }

    [MethodImpl(Hot)]
    public Assessment Bound(double* node, double inherited)
    {
        Open(node);
        double bound = inherited, cutAway = double.NegativeInfinity;
        for (int round = 1; ; round++)
        {
            if (!Reduce(RootIn(node)))
            {
                return new(double.NegativeInfinity, cutAway);
            }

            double cutoff = best.Cutoff, found = priceBound.Improve(best.Value, cutoff);
            bound = found < bound ? found : bound;
            if (bound <= cutoff)
            {
                return new(bound, cutAway);
            }

            onlyRoundingLeft = found - best.Value <= 4 * priceBound.Margin && priceBound.Margin <= 1e-9 * found;
            if (!tables.Uses(Techniques.Tightening))
            {
                break;
            }

            cutAway = cutoff;
            if (tightening.Apply(cutoff) > WorthAnotherRound || round == MostRounds || clock.Expired)
            {
                break;
            }
        }

        BudgetPriceIn(node) = box.BudgetPrice;
        incumbent.Offer(box.Point);
        incumbent.Offer(box.Lower);
        return new(bound, cutAway);
    }

    [MethodImpl(Hot)]
    public readonly bool TrySplit(double* node, double* first)
    {
        if (onlyRoundingLeft || !splitting.TryChoose(out int link, out double at))
        {
            return false;
        }

        new Vec<T>(node).CopyTo(new(first), NodeLength);
        bool lowSideFirst = box.Point.At(link) <= at;
        (lowSideFirst ? first : node)[instance.Stride + link] = at;
        (lowSideFirst ? node : first)[link] = at;
        return true;
    }

    private readonly ref double BudgetPriceIn(double* node) => ref node[3 * instance.Stride];

    private readonly ref double RootIn(double* node) => ref node[(3 * instance.Stride) + 1];

    [MethodImpl(Inline)]
    private readonly void Open(double* node)
    {
        int stride = instance.Stride;
        box.Lower = new(node);
        box.Upper = new(node + stride);
        box.InterferencePrice = new(node + (2 * stride));
        box.BudgetPrice = BudgetPriceIn(node);
        box.SpendsAll = tables.SplitsByLimit && RootIn(node) == tables.LimitRoots;
        box.RatePrice = instance.HasMinRates ? new(node + (3 * stride) + T.Count) : instance.Zero;
    }

    [MethodImpl(Inline)]
    private readonly bool Reduce(double root) =>
        propagation.Apply()
        && (!tables.Uses(Techniques.Stationarity) || (stationarity.Apply() && propagation.Apply()))
        && !(tables.LimitRoots > 0 && BelongsToEarlierRoot(root));

    // An optimum is looked for only in the root of the first link that it has at its limit.
    [MethodImpl(Inline)]
    private readonly bool BelongsToEarlierRoot(double root)
    {
        bool earlier = false;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            earlier |= T.AnyLess(T.IfLess(box.Lower[k], instance.Limit[k], root, tables.RootOf[k]), root);
        }

        return earlier;
    }
}
