using FastRate.Carriers;
using FastRate.Exact;
using FastRate.Search;

namespace FastRate.TimeSharing;

/// <summary>
/// Finds the slots that would add the most to a schedule. A column is a whole slot, so the pool has one bundle.
/// </summary>
internal sealed class SlotPricing(Spectrum spectrum, Yardstick yardstick, Workspace workspace) : IPricing
{
    // Without a proof, a slot is worked out to this share of the resolution.
    private const double ClimbShare = 0.1;

    // The rest of a proof's leeway is for its powers being a little better than those that it started from.
    private const double ProofShare = 0.9;

    private readonly NativeBuffer<double> powers = workspace.Arena.Buffer<double>(), rates = workspace.Arena.Buffer<double>();
    private ISlotSearch slots = null!;
    private SearchPlan plan;

    public long Nodes { get; private set; }

    public bool OutOfMemory { get; private set; }

    /// <summary>Room for the powers of a slot.</summary>
    public Span<double> Power => powers.Span(spectrum.PowerCount);

    /// <summary>The plan's observer is told only that time has passed.</summary>
    public void Open(in SearchPlan searchPlan, ISlotSearch search) =>
        (plan, slots, Nodes, OutOfMemory) = (searchPlan, search, 0, false);

    /// <summary>Brings <see cref="Power"/> within the limits, and adds it.</summary>
    public void AddTo(ColumnPool pool)
    {
        Span<double> gives = rates.Span(spectrum.PowerCount);
        spectrum.Enforce(Power);
        for (int carrier = 0; carrier < spectrum.Carriers; carrier++)
        {
            spectrum.RatesOn(carrier, spectrum.On(carrier, Power), spectrum.On(carrier, gives));
        }

        pool.Add(Power, gives);
    }

    public double Price(PriceList prices, ColumnPool pool, Depth depth, double leeway, Clock clock)
    {
        slots.Load(prices);
        var subproblem = new SubproblemPlan(
            plan with { NodeLimit = plan.NodeLimit - Nodes }, new(ClimbShare * yardstick.Resolution(yardstick.Best), 0), clock,
                SubproblemStart.Guess);
        bool climbsEach = plan.Toolkit.For(spectrum.Features).Has(Techniques.ColumnClimbs) && slots.ClimbsCheaply;
        for (int column = 0, count = pool.ColumnsOf(0).Length; climbsEach && column < count && !clock.Expired; column++)
        {
            if (pool.ColumnsOf(0)[column].Share > 0)
            {
                pool.Power(column).CopyTo(Power);
                slots.Improve(Power, subproblem, looksFurther: false);
                AddTo(pool);
            }
        }

        if (clock.Expired)
        {
            return double.PositiveInfinity;
        }

        pool.Power(pool.BestColumn(0, prices).Column).CopyTo(Power);
        double bound = double.PositiveInfinity;
        if (depth == Depth.Proof)
        {
            bound = Prove(subproblem with { Tolerance = new(ProofShare * leeway, 0) });
        }
        else
        {
            slots.Improve(Power, subproblem, looksFurther: true);
        }

        AddTo(pool);
        return bound;
    }

    private double Prove(in SubproblemPlan subproblem)
    {
        SubproblemResult result = slots.Solve(Power, subproblem);
        (Nodes, OutOfMemory) = (Nodes + result.State.Nodes, OutOfMemory || result.State.OutOfMemory);
        if (Nodes >= plan.NodeLimit || result.Stop == SolveStatus.NodeLimit)
        {
            workspace.Clock.Stop(SolveStatus.NodeLimit);
        }

        return result.State.Bound;
    }
}
