using FastRate.Discrete;
using FastRate.Numerics.Highs;
using FastRate.Search;

namespace FastRate.Carriers;

/// <summary>
/// The search over carriers. Prices on what they share leave a problem for each carrier, and the sum of their bounds is a bound.
/// Where the best prices leave a gap, it branches on a link's rate on a carrier that is mixed.
/// </summary>
internal sealed class CarrierSearch : ISearchObserver
{
    /// <summary>
    /// HiGHS allocates and cannot be interrupted, so a shorter time limit leaves the prices as they were guessed.
    /// </summary>
    public const double LeastSecondsForMaster = 0.01;

    private const int MostBundles = 16, MostGuesses = 24, MostIdleChecks = 3;

    // Without proofs, it gives up after this many nodes.
    private const int LocalNodes = 16;

    // A proof of all carriers that takes less work than a solve of the master might as well be made in every round.
    private const double CheapProof = 2e5;

    // Under a time limit, looking for powers leaves this share of the time for their proof.
    private const double ProofShare = 0.6;

    // The size that the master is scaled by is at most this many times that of the best objective.
    private const double MostAboveBest = 100;

    // Giving up with no feasible powers would leave no answer, so it then takes this many times as many nodes.
    private const int PatienceWithoutPowers = 10;

    // The tree, the pricing and the two pools of columns each get the memory over this.
    private const int MemoryDivisor = 4;

    // A bundle's room for columns. A mixture may need one for each price, and the rest are candidates.
    private const int BaseColumns = 32, ColumnsPerPrice = 4;

    // The guesses that search instead of climbing. Searching is dear, so they lie ever further apart.
    private const int FirstSearch = 1, SecondSearch = 5, ThirdSearch = 11;

    // A check is idle unless it narrows the gap to this share.
    private const double Progress = 0.95;

    // Polishing is worth its rounds if the mixture is above the best powers by this share of the tolerance.
    private const double WorthPolishing = 0.5;

    private readonly Spectrum spectrum;
    private readonly Clock whole, looking = new();
    private readonly Yardstick yardstick = new();
    private readonly RateRanges ranges;
    private readonly CarrierPricing pricing;
    private readonly ColumnGeneration relaxation, polish;
    private readonly BestPowers best;
    private readonly Rounder rounder;
    private readonly CutChoice cuts;
    private readonly PriceGuess guess;
    private readonly CarrierTree tree;
    private SearchPlan plan;
    private Clock clock;
    private double closedBound, openBound, firstSize;
    private long roundsBefore, polishesBefore;
    private bool proves, outOfMemory;

    public CarrierSearch(Spectrum spectrum, Workspace workspace, ISearchMaker maker, Func<ChoicePolisher> polisher)
    {
        (this.spectrum, whole, clock) = (spectrum, workspace.Clock, workspace.Clock);
        Arena arena = workspace.Arena;
        var program = new LinearProgram(arena);
        (ranges, guess, tree, best) =
            (new(spectrum, arena), new(spectrum, arena), new(arena), new(spectrum, yardstick, arena, polisher));
        pricing = new(spectrum, ranges, workspace, maker);
        (rounder, cuts) = (new(spectrum, best, arena), new(spectrum, ranges, arena));
        (relaxation, polish) =
            (new(spectrum, pricing, yardstick, program, arena), new(spectrum, pricing, yardstick, program, arena));
    }

    /// <summary>The objective of <see cref="Power"/>; −∞ if no feasible powers were found.</summary>
    public double Best => yardstick.Best;

    public ReadOnlySpan<double> Power => best.Power;

    public bool IsDue => plan.Observer!.IsDue;

    private bool Climbs => plan.Toolkit.For(spectrum.Features).Has(Techniques.ColumnClimbs);

    private Depth Quick => !Climbs || (proves && pricing.ProofWork < CheapProof) ? Depth.Proof : Depth.Climb;

    private SearchState State => new(
        Math.Max(Math.Max(closedBound, openBound), tree.LargestBound), pricing.Nodes, outOfMemory || pricing.OutOfMemory);

    /// <summary>A bound of −∞ proves that there are no feasible powers. Without proofs, the bound means nothing.</summary>
    /// <param name="searchPlan">Its observer is told of objectives and bounds in the user's units.</param>
    /// <param name="tolerance">The gap to prove.</param>
    /// <param name="withProofs">False for local search.</param>
    /// <param name="even">The same power on each carrier.</param>
    /// <param name="start">Any powers, or empty.</param>
    /// <param name="within">The workspace's clock, or one that ends sooner.</param>
    public SearchState Solve(
        in SearchPlan searchPlan, Tolerance tolerance, bool withProofs, Span<double> even, ReadOnlySpan<double> start,
            Clock within)
    {
        (plan, proves, outOfMemory, clock) = (searchPlan, withProofs, false, within);
        (closedBound, openBound) = (double.NegativeInfinity, spectrum.Top);
        (roundsBefore, polishesBefore) = (relaxation.Rounds, polish.Rounds);
        yardstick.Reset(tolerance, spectrum.SizeAt(openBound));
        tree.Reset(relaxation.Centre.All.Length, plan.Memory / MemoryDivisor);
        ranges.Open();
        pricing.Open(plan with { Memory = plan.Memory / MemoryDivisor, Observer = plan.Observer is null ? null : this });
        try
        {
            Begin(even, start);
            if (clock.LimitSeconds >= LeastSecondsForMaster)
            {
                Search();
            }
            else
            {
                CheckGuess();
            }

            return State;
        }
        finally
        {
            pricing.Close();
        }
    }

    public void Observe(double objective, SearchState state) => Report();

    private void Report()
    {
        if (plan.Observer is { IsDue: true } && double.IsFinite(yardstick.Best))
        {
            plan.Observer.Observe(yardstick.Best, State);
        }
    }

    private void ResetPool(ColumnPool pool) =>
        pool.Reset(Math.Min(spectrum.Carriers, MostBundles),
            BaseColumns + (ColumnsPerPrice * relaxation.Centre.All.Length), plan.Memory / MemoryDivisor);

    private void Begin(Span<double> even, ReadOnlySpan<double> start)
    {
        pricing.Remember(even);
        relaxation.Centre.All.Clear();
        spectrum.Weight.CopyTo(relaxation.Centre.OfRates);
        best.Guide = (relaxation.Centre, clock, plan.Toolkit.For(spectrum.Features).Has(Techniques.ChoiceClimbs));
        if (!start.IsEmpty)
        {
            best.Offer(start);
        }

        if (double.IsFinite(yardstick.Best))
        {
            pricing.Remember(best.Power);
        }

        best.Offer(even);
        for (int carrier = 0; carrier < spectrum.Carriers; carrier++)
        {
            spectrum.RatesOn(carrier, spectrum.On(carrier, even), spectrum.On(carrier, pricing.Rates));
        }

        ResetPool(relaxation.Pool);
        relaxation.Pool.Add(even, pricing.Rates);
        guess.Begin(relaxation.Centre, even, pricing.Rates);
        TakeFreeBound();
        yardstick.Size = spectrum.SizeAt(openBound);
        StartLooking();
        for (int round = 0; round < MostGuesses && Climbs && !looking.Expired; round++)
        {
            relaxation.Pool.NextRound();
            Depth depth = round is FirstSearch or SecondSearch or ThirdSearch ? Depth.Search : Depth.Climb;
            pricing.Price(relaxation.Centre, relaxation.Pool, depth, 0, looking);
            best.Offer(pricing.Power);
            Report();
            if (!guess.Move(relaxation.Centre, pricing.Power, pricing.Rates, yardstick.Size) && round > 0)
            {
                break;
            }
        }

        TakeFreeBound();
        double estimate = Math.Max(yardstick.Best, relaxation.Centre.Bound(relaxation.Pool.BestProfit(relaxation.Centre)));
        firstSize = estimate > 0 ? Math.Min(yardstick.Size, spectrum.SizeAt(estimate)) : yardstick.Size;
        Resize();
        relaxation.Master.Demand.StartNear(best.SumsOf(double.IsFinite(yardstick.Best) ? best.Power : even));
    }

    // With little circuit power, an efficiency's first bounds are too large by many orders. The finest gap must not follow them.
    private void Resize() =>
        yardstick.Size = yardstick.Best > 0 ? Math.Min(firstSize, MostAboveBest * spectrum.SizeAt(yardstick.Best)) : firstSize;

    private void StartLooking() => looking.StartWithin(clock, proves ? 1 - ProofShare : 1);

    private void TakeFreeBound() =>
        openBound = Math.Min(openBound, relaxation.Centre.Bound(pricing.FreeBound(relaxation.Centre)));

    private void CheckGuess()
    {
        PriceList prices = relaxation.Centre;
        if (openBound > yardstick.Cutoff && !clock.Expired)
        {
            relaxation.Pool.NextRound();
            double leeway = yardstick.Resolution(yardstick.Best) / 2;
            double profit = pricing.Price(prices, relaxation.Pool, proves ? Depth.Proof : Depth.Search, leeway, clock);
            openBound = Math.Min(openBound, double.IsFinite(profit) ? prices.Bound(profit) : profit);
            best.Offer(pricing.Power);
        }

        if (openBound > yardstick.Cutoff && clock == whole)
        {
            whole.Stop(SolveStatus.TimeLimit);
        }
    }

    private void Search()
    {
        for (int visits = 1; ; visits++)
        {
            Cut? cut = openBound > yardstick.Cutoff && !clock.Expired ? Visit() : null;
            bool isSplit = cut is Cut chosen && openBound > yardstick.Cutoff
                && !(outOfMemory |= !tree.TrySplit(chosen, openBound, relaxation.Centre));
            (closedBound, openBound) = (isSplit ? closedBound : Math.Max(closedBound, openBound), double.NegativeInfinity);
            if (tree.IsEmpty || tree.LargestBound <= yardstick.Cutoff || outOfMemory || clock.Expired
                || (!proves && visits >= LocalNodes * (double.IsFinite(yardstick.Best) ? 1 : PatienceWithoutPowers))
                || (proves && pricing.Nodes >= plan.NodeLimit && whole.Stop(SolveStatus.NodeLimit)))
            {
                return;
            }

            pricing.Nodes++;
            openBound = tree.Take(ranges, relaxation.Centre);
            relaxation.Pool.Restrict(ranges);
        }
    }

    /// <summary>Lowers the open node's bound, and returns where to cut it.</summary>
    private Cut? Visit()
    {
        relaxation.Begin(openBound, Quick, looking);
        Cut? cut = null;
        for (int idle = 0; idle < MostIdleChecks && !clock.Expired; idle++)
        {
            double gap = relaxation.Bound - relaxation.Value;
            Resize();
            relaxation.Converge(Quick, looking);
            if (!relaxation.IsSettled)
            {
                FindPowers();
                relaxation.Check(proves ? Depth.Proof : Depth.Search, clock);
            }

            StartLooking();
            openBound = Math.Min(openBound, relaxation.Bound);
            Report();
            if (openBound <= yardstick.Cutoff || clock.Expired)
            {
                return null;
            }

            // Better powers ask for a finer resolution, so they may unsettle it again.
            cut = relaxation.HasMixture ? cuts.Choose(relaxation) : null;
            if (relaxation.IsSettled)
            {
                FindPowers();
                if (relaxation.IsSettled)
                {
                    break;
                }
            }

            idle = relaxation.Bound - relaxation.Value < Progress * gap ? -1 : idle;
        }

        return cut;
    }

    private void FindPowers()
    {
        if (!relaxation.HasMixture)
        {
            return;
        }

        rounder.Round(relaxation);

        // Rounding leaves the other carriers room to respond. That is as dear as a node, so it gets a third of the rounds.
        bool isDue = 2 * (polish.Rounds - polishesBefore) <= relaxation.Rounds - roundsBefore;
        if (isDue && Climbs && !spectrum.IsDiscrete && !looking.Expired
            && relaxation.Value - yardstick.Best > WorthPolishing * (yardstick.Cutoff - yardstick.Best)
            | !double.IsFinite(yardstick.Best))
        {
            rounder.Chosen.CopyTo(pricing.Anchor);
            ResetPool(polish.Pool);
            polish.Centre.CopyFrom(relaxation.Centre.All);
            polish.Master.Demand.StartNear(relaxation.Master.Demand.Near);
            polish.Begin(openBound, Depth.Anchored, looking);
            polish.Converge(Depth.Anchored, looking);
            if (polish.HasMixture)
            {
                rounder.Round(polish);
            }
        }
    }
}
