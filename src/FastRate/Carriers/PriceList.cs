using System.Numerics.Tensors;
using FastRate.Model.Goals;

namespace FastRate.Carriers;

/// <summary>
/// Prices on what the carriers share: ν ≥ 0 on each link's rate, κ ≥ 0 on its power if the objective counts that, and λ ≥ 0 on
/// each budget. Any of them give a bound.
/// </summary>
internal sealed unsafe class PriceList(Spectrum spectrum, Arena arena)
{
    // A leeway is sought from this share of the profit, near its rounding, and only to within this factor, as it proves nothing.
    private const double LeastLeeway = 1e-13, LeewayAccuracy = 1.02;

    private readonly NativeBuffer<double> values = arena.Buffer<double>();
    private readonly double* cost = arena.Zeros<double>(arena.MaxLinks);

    /// <summary>Whoever changes any of these then calls <see cref="Settle"/>.</summary>
    public Span<double> All => values.Span(SlopeCount + spectrum.BudgetCount);

    public Span<double> OfRates => All[..spectrum.Links];

    public Span<double> OfBudgets => All[SlopeCount..];

    public Slopes Slopes => new(OfRates, All[spectrum.Links..SlopeCount]);

    /// <summary>The number of ν and κ.</summary>
    public int SlopeCount => (spectrum.Goal.CountsPower ? 2 : 1) * spectrum.Links;

    /// <summary>c = κ + Σ λ d, what a unit of each link's power costs, rounded down.</summary>
    public ReadOnlySpan<double> Cost => new(cost, spectrum.Links);

    /// <summary>Σ λ, what the budgets are worth.</summary>
    public double Income { get; private set; }

    public double LargestOfRates => TensorPrimitives.Max<double>(OfRates);

    public void Settle()
    {
        var costs = new Span<double>(cost, spectrum.Links);
        costs.Clear();
        TensorPrimitives.Multiply(Slopes.OfPowers, 1 - spectrum.Rounding, costs[..Slopes.OfPowers.Length]);
        for (int budget = 0; budget < spectrum.BudgetCount; budget++)
        {
            TensorPrimitives.MultiplyAdd(spectrum.Budget(budget), OfBudgets[budget] * (1 - spectrum.Rounding), costs, costs);
        }

        Income = TensorPrimitives.Sum<double>(OfBudgets) * (1 + spectrum.Rounding);
    }

    public void CopyFrom(ReadOnlySpan<double> all)
    {
        all.CopyTo(All);
        Settle();
    }

    /// <summary>ν·r − c·p.</summary>
    [MethodImpl(Hot)]
    public double Profit(ReadOnlySpan<double> rates, ReadOnlySpan<double> power)
    {
        double profit = 0;
        for (int k = 0; k < rates.Length; k++)
        {
            profit += (values.Data[k] * rates[k]) - (cost[k] * power[k]);
        }

        return profit;
    }

    /// <summary>The bound on the objective, if the carriers' profits add up to no more than this.</summary>
    public double Bound(double profit) =>
        double.MinNumber(spectrum.Goal.Bound(spectrum, Slopes, profit + Income + (Math.Abs(profit) * spectrum.Rounding)),
            double.PositiveInfinity);

    /// <summary>About the most that may be added to a profit before its bound passes an aim.</summary>
    public double Leeway(double profit, double aim)
    {
        double high = Math.Abs(profit) + Income + TensorPrimitives.Dot(OfRates, spectrum.MinRate), low = high * LeastLeeway;
        while (high > LeewayAccuracy * low)
        {
            double middle = Math.Sqrt(high) * Math.Sqrt(low);
            (low, high) = Bound(profit + middle) <= aim ? (middle, high) : (low, middle);
        }

        return low;
    }
}
