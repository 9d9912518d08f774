using System.Numerics.Tensors;
using FastRate.Carriers;
using FastRate.Model.Goals;
using FastRate.Numerics.Highs;
using FastRate.Search;

namespace FastRate.TimeSharing;

/// <summary>
/// Time sharing. The best mixture of slots is the answer, so there is nothing to branch on. At any prices on the rates, no
/// schedule is worth more than its best slot, and that gives the bound.
/// </summary>
internal sealed unsafe class ScheduleSearch : ISearchObserver
{
    private const int MostIdleChecks = 3;

    // Only the master mixes slots, so it is kept out of no limit but one that a few of its solves would fill.
    private const double LeastSecondsForMaster = 0.001;

    // Under a time limit, looking for slots leaves this share of the time for their proof.
    private const double ProofShare = 0.5;

    // A check is idle unless it narrows the gap to this share.
    private const double Progress = 0.99;

    // The size that the master is scaled by falls to no less than this share at a time, since an early best may be far too low.
    private const double FastestFall = 1e-3;

    // The pool's room for columns, since a mixture may need a slot for each link; and it gets the memory over the last.
    private const int BaseColumns = 32, ColumnsPerLink = 8, MemoryDivisor = 4;

    private readonly Spectrum spectrum;
    private readonly Clock clock, looking = new();
    private readonly Yardstick yardstick = new();
    private readonly SlotPricing pricing;
    private readonly ColumnGeneration generation;
    private readonly BestSchedule best;
    private readonly double* rates, spent;
    private SearchPlan plan;
    private double bound;

    /// <param name="spectrum">Loaded without budgets.</param>
    /// <param name="workspace">Gives the clock and the memory.</param>
    public ScheduleSearch(Spectrum spectrum, Workspace workspace)
    {
        Arena arena = workspace.Arena;
        (this.spectrum, clock, pricing, best) =
            (spectrum, workspace.Clock, new(spectrum, yardstick, workspace), new(spectrum, yardstick, arena));
        generation = new(spectrum, pricing, yardstick, new LinearProgram(arena), arena);
        rates = arena.Zeros<double>(arena.MaxLinks);
        spent = arena.Zeros<double>(arena.MaxLinks);
    }

    /// <summary>The objective of <see cref="Slots"/>; −∞ if no schedule that meets the minimum rates was found.</summary>
    public double Best => yardstick.Best;

    public Span<double> Slots => best.Slots;

    public bool IsDue => plan.Observer!.IsDue;

    private SearchState State => new(bound, pricing.Nodes, pricing.OutOfMemory);

    /// <summary>As <see cref="CarrierSearch.Solve"/>, with a search for single slots.</summary>
    /// <remarks>The anchor is one slot that meets the minimum rates; or empty.</remarks>
    public SearchState Solve(
        in SearchPlan searchPlan, Tolerance tolerance, bool proves, ISlotSearch slots, ReadOnlySpan<double> even,
        ReadOnlySpan<double> start, ReadOnlySpan<double> anchor)
    {
        (plan, bound) = (searchPlan, spectrum.Top);
        yardstick.Reset(tolerance, spectrum.SizeAt(bound));
        pricing.Open(plan with { Memory = plan.Memory / 2, Observer = plan.Observer is null ? null : this }, slots);
        Seed(even, start, anchor);
        if (clock.LimitSeconds < LeastSecondsForMaster && clock.Stop(SolveStatus.TimeLimit))
        {
            return State;
        }

        Depth quick = plan.Toolkit.For(spectrum.Features).Has(Techniques.ColumnClimbs) ? Depth.Climb : Depth.Proof;
        StartLooking(proves);
        generation.Begin(bound, quick, looking);
        for (int idle = 0; idle < MostIdleChecks && bound > yardstick.Cutoff && !clock.Expired && !pricing.OutOfMemory; idle++)
        {
            double gap = bound - yardstick.Best;
            Converge(quick);
            if (generation.Bound > yardstick.Cutoff)
            {
                generation.Check(proves ? Depth.Proof : Depth.Search, clock);
                best.Offer(generation);
            }

            bound = Math.Min(bound, generation.Bound);
            idle = bound - yardstick.Best < Progress * gap || generation.IsOutdone ? -1 : idle;
            StartLooking(proves);
            Report();
        }

        if (double.IsFinite(yardstick.Best) && !clock.Expired)
        {
            best.JoinNearSlots(generation, yardstick.LeastUnder(bound));
        }

        return State;
    }

    public void Observe(double objective, SearchState state) => Report();

    private void Report()
    {
        if (plan.Observer is { IsDue: true } && double.IsFinite(yardstick.Best))
        {
            plan.Observer.Observe(yardstick.Best, State);
        }
    }

    private void StartLooking(bool proves) => looking.StartWithin(clock, proves ? 1 - ProofShare : 1);

    // A better schedule asks for a finer resolution.
    private void Converge(Depth depth)
    {
        for (double before = double.NaN; !(yardstick.Cutoff <= before) && !(yardstick.Best <= before);)
        {
            before = yardstick.Cutoff;
            generation.Converge(depth, looking);
            best.Offer(generation);
            yardstick.Size =
                yardstick.Best > 0 ? spectrum.SizeAt(Math.Max(yardstick.Best, FastestFall * yardstick.Size)) : yardstick.Size;
            Report();
        }
    }

    /// <summary>Starts from even powers and from each link alone, and prices the rates of equal turns for them.</summary>
    private void Seed(ReadOnlySpan<double> even, ReadOnlySpan<double> start, ReadOnlySpan<double> anchor)
    {
        ColumnPool pool = generation.Pool;
        pool.Reset(1, BaseColumns + (ColumnsPerLink * spectrum.Links), plan.Memory / MemoryDivisor);
        OfferAlone(pool, even);
        OfferAlone(pool, start);
        OfferAlone(pool, anchor);
        for (int link = 0; link < spectrum.Links && !clock.Expired; link++)
        {
            for (int at = 0; at < spectrum.PowerCount; at++)
            {
                pricing.Power[at] = at % spectrum.Links == link ? spectrum.Limit[link] : 0;
            }

            pricing.AddTo(pool);
        }

        OfferEqualTurns(pool, last: spectrum.Links);
        Sums turns = new(new(rates, spectrum.Links), new(spent, spectrum.Links));
        turns.Rates.Clear();
        for (int column = 0; column < pool.ColumnsOf(0).Length; column++)
        {
            TensorPrimitives.MultiplyAdd(pool.Rates(0, column), 1.0 / pool.ColumnsOf(0).Length, turns.Rates, turns.Rates);
        }

        generation.Master.Demand.StartNear(turns);
        spectrum.Goal.Slopes(spectrum, generation.Master.Demand.Near, generation.Centre.Slopes);

        // A dead link holds max-min at 0 and takes all of the slope, but only the minimum rates are left to decide.
        for (int k = 0; bound == 0 && spectrum.HasMinRates && k < spectrum.Links; k++)
        {
            generation.Centre.OfRates[k] = spectrum.MinRate[k] > 0 ? 1 / spectrum.Ceiling[k] : 0;
        }

        generation.Centre.Settle();
    }

    private void OfferAlone(ColumnPool pool, ReadOnlySpan<double> power)
    {
        if (!power.IsEmpty)
        {
            TensorPrimitives.MaxNumber(power, 0, pricing.Power);
            pricing.AddTo(pool);
            OfferEqualTurns(pool, last: 1);
        }
    }

    // So that a solve which is stopped at once still has a schedule.
    private void OfferEqualTurns(ColumnPool pool, int last)
    {
        Span<ColumnPool.Column> columns = pool.ColumnsOf(0);
        for (int column = 0; column < columns.Length; column++)
        {
            pool.SetShare(ref columns[column], column >= columns.Length - last ? 1 : 0);
        }

        best.TryTake(pool);
    }
}
