using System.Numerics.Tensors;
using FastRate.Numerics.Highs;

namespace FastRate.Carriers;

/// <summary>
/// Lets the master and the pricing take turns, until the best mixture and the bound of the best prices meet. The master's duals
/// swing widely, so prices are tried between them and the best so far, the centre.
/// </summary>
internal sealed class ColumnGeneration
{
    // The shares of the resolution that are left to the mixture and to a proof. Together they close a node without a gap.
    private const double MixtureShare = 0.2, ProofShare = 0.15, SettledShare = 0.4;

    private const double Smoothing = 0.6;

    // The first prices are rough, so their leeway is this share of their income; or of so much of the objective, if that is more.
    private const double FirstLeeway = 1e-3, LeastIncome = 0.1;

    // A round is idle unless it narrows the gap to this share. More prices take more rounds to settle.
    private const double Progress = 0.9;
    private const int BaseIdleRounds = 20, IdleRoundsPerPrice = 3;

    // A smaller share of the profit and income is rounding, not a gain.
    private const double LeastGain = 1e-11;

    // A check outdoes the columns if it gains these shares of its leeway and of the profit. Less does not matter.
    private const double OutdoneOfLeeway = 0.1, OutdoneOfProfit = 1e-9;

    private readonly IPricing pricing;
    private readonly Yardstick yardstick;
    private readonly PriceList trial;
    private double estimate;
    private bool isSolved;

    public ColumnGeneration(Spectrum spectrum, IPricing pricing, Yardstick yardstick, LinearProgram program, Arena arena)
    {
        (this.pricing, this.yardstick) = (pricing, yardstick);
        (Pool, Centre, trial) = (new(spectrum, arena), new(spectrum, arena), new(spectrum, arena));
        Master = new(spectrum, Pool, program, arena);
    }

    public ColumnPool Pool { get; }

    public Master Master { get; }

    public PriceList Centre { get; }

    /// <summary>The lowest bound that was proved; without proofs, the last that local search could not beat.</summary>
    public double Bound { get; private set; }

    /// <summary>That of the best mixture; −∞ if none keeps the constraints.</summary>
    public double Value { get; private set; }

    /// <summary>The pool's shares are those of a mixture.</summary>
    public bool HasMixture { get; private set; }

    /// <summary>The last check found columns that climbing had missed.</summary>
    public bool IsOutdone { get; private set; }

    /// <summary>Counts the master's solves, as a measure of work.</summary>
    public long Rounds { get; private set; }

    /// <summary>No more rounds would lower the bound by enough to matter.</summary>
    public bool IsSettled => Bound <= yardstick.Cutoff || Bound - Value <= SettledShare * yardstick.Resolution(Value);

    private double Aim =>
        estimate < yardstick.Cutoff - (ProofShare * yardstick.Resolution(Value)) || estimate == double.NegativeInfinity
        ? yardstick.Cutoff
        : estimate + (ProofShare * yardstick.Resolution(Value));

    /// <summary>Starts from the centre and the pool as they are, and a bound that is known.</summary>
    public void Begin(double bound, Depth depth, Clock clock)
    {
        (Bound, Value, HasMixture, estimate) = (bound, double.NegativeInfinity, false, bound);
        Master.Begin();
        Price(Centre, depth, Math.Max(Centre.Income, LeastIncome * yardstick.Size) * FirstLeeway, clock);
        estimate = Centre.Bound(Pool.BestProfit(Centre));
        isSolved = false;
    }

    /// <summary>Goes on until the columns promise no more.</summary>
    public void Converge(Depth depth, Clock clock)
    {
        (double smoothing, double narrowest) = (Smoothing, double.PositiveInfinity);
        for (int idle = 0; Bound > yardstick.Cutoff && Solve() && !clock.Expired; idle++)
        {
            double gap = estimate - Math.Max(Value, yardstick.Best), resolution = yardstick.Resolution(Value);
            (idle, narrowest) = gap < Progress * narrowest ? (0, gap) : (idle, narrowest);
            if (!(gap > MixtureShare * resolution) || idle > BaseIdleRounds + (IdleRoundsPerPrice * Centre.All.Length))
            {
                return;
            }

            TensorPrimitives.Lerp(Master.Duals.All, Centre.All, smoothing, trial.All);
            trial.Settle();
            double before = Pool.BestProfit(Master.Duals);
            Price(trial, depth, depth == Depth.Proof ? LeewayAt(trial) : 0, clock);
            bool gains = Pool.BestProfit(Master.Duals) - before > LeastGain * (Math.Abs(before) + Master.Duals.Income);
            Recentre();
            if (!gains && smoothing == 0 && !Master.CanInsist)
            {
                return;
            }

            smoothing = gains ? Smoothing : 0;
        }
    }

    /// <summary>Prices the centre thoroughly. If that is no proof, the bound is only a guess.</summary>
    public void Check(Depth depth, Clock clock)
    {
        double before = Pool.BestProfit(Centre), leeway = LeewayAt(Centre);
        Price(Centre, depth, leeway, clock);
        IsOutdone = Pool.BestProfit(Centre) > before + (OutdoneOfLeeway * leeway) + (OutdoneOfProfit * Math.Abs(before));
        estimate = Centre.Bound(Pool.BestProfit(Centre));
        Bound = depth == Depth.Proof ? Bound : estimate;
        if (Bound > yardstick.Cutoff && !clock.Expired)
        {
            Solve();
        }
    }

    /// <summary>Mixes again for higher minimum rates, and tells whether that can be done.</summary>
    public bool TryWithMargins(ReadOnlySpan<double> margins)
    {
        (isSolved, Rounds) = (false, Rounds + 1);
        return Master.TrySolve(yardstick.Size, yardstick.Resolution(Value), margins) && Master.Value > double.NegativeInfinity;
    }

    private double LeewayAt(PriceList prices)
    {
        double profit = Pool.BestProfit(prices);
        double leeway =
            prices.Leeway(profit, prices == Centre ? Aim : prices.Bound(profit) + (ProofShare * yardstick.Resolution(Value)));

        // A dead link holds max-min's bound at 0 whatever the profit, but the minimum rates still need good columns.
        return Bound == 0 && Value == double.NegativeInfinity ? Math.Min(leeway, FirstLeeway * Math.Abs(profit)) : leeway;
    }

    private void Price(PriceList prices, Depth depth, double leeway, Clock clock)
    {
        Pool.NextRound();
        double profit = pricing.Price(prices, Pool, depth, leeway, clock);
        Bound = Math.Min(Bound, double.IsFinite(profit) ? prices.Bound(profit) : profit);
        isSolved = false;
    }

    // New columns may show that the centre is worse than it seemed.
    private void Recentre()
    {
        estimate = Centre.Bound(Pool.BestProfit(Centre));
        if (trial.Bound(Pool.BestProfit(trial)) is double tried && tried < estimate)
        {
            estimate = tried;
            Centre.CopyFrom(trial.All);
        }
    }

    private bool Solve()
    {
        if (!isSolved)
        {
            Rounds++;
            HasMixture = isSolved = Master.TrySolve(yardstick.Size, yardstick.Resolution(Value));
            Value = isSolved ? Master.Value : Value;
        }

        return isSolved;
    }
}
