using FastRate.Search;

namespace FastRate.Heuristics;

/// <summary>
/// WMMSE (Shi et al. 2011) and closed-form fractional programming (Shen and Yu 2018). With one antenna a link, putting
/// either paper's auxiliary variables into its power update gives the same round:
/// √p ← w √p / H / (π + (1 + s) q + λ), clipped to the limit, where H = I + s p and λ just keeps the link's budget.
/// That is the total, or one of several budgets that share no link.
/// </summary>
internal sealed class Wmmse<T>(Workspace<T> workspace)
    where T : unmanaged, ILanes<T>
{
    // Bisection goes on until λ is known to this share, near its rounding. One that tends to 0 ends by the count instead.
    private const double PriceAccuracy = 1e-13;
    private const int MostHalvings = 200;

    // Fading amplitudes are cut off here, before their powers become subnormal, which is slow.
    private const double LeastAmplitude = 1e-50;

    private readonly Instance<T> instance = workspace.Instance;
    private readonly Vec<T> interference = workspace.Arena.Vector<T>(), harm = workspace.Arena.Vector<T>();
    private readonly Vec<T> numerator = workspace.Arena.Vector<T>(), denominator = workspace.Arena.Vector<T>();
    private readonly Vec<T> ones = workspace.Arena.Vector<T>();

    /// <summary>From full power, until a round gains no more than <paramref name="leastGain"/> nats.</summary>
    [MethodImpl(Hot)]
    public void Run(Vec<T> power, double leastGain, int mostRounds)
    {
        instance.Limit.CopyTo(power, instance.Stride);
        workspace.Feasible.ScaleToLimits(power);
        ones.Fill(1, instance.Stride);
        double value = instance.Evaluate(power, interference), gain = double.PositiveInfinity;
        for (int round = 0; round < mostRounds && gain > leastGain && !workspace.Clock.Expired; round++)
        {
            instance.Costs(power, interference, harm, denominator);
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                numerator[k] = instance.Weight[k] * T.Sqrt(power[k]) / T.MultiplyAdd(instance.Self[k], power[k], interference[k]);
                denominator[k] = T.MultiplyAdd(instance.Self[k] + 1, harm[k], denominator[k]) + Precision<T>.TinyPrice;
            }

            Keep(ones, instance.TotalPower, power);
            for (int row = 0; row < instance.Rows.Count; row++)
            {
                Keep(instance.Rows[row], 1, power);
            }

            double reached = instance.Evaluate(power, interference);
            (gain, value) = (reached - value, reached);
        }
    }

    // Updates the links of a budget. Bisection on λ, as in the papers: at the upper end even a denominator of λ d alone keeps it.
    private void Keep(Vec<T> coefficients, double limit, Vec<T> power)
    {
        if (!(Update(0, coefficients, power) > limit))
        {
            return;
        }

        T squares = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            squares += T.IfLess(0, coefficients[k], numerator[k] * numerator[k] / coefficients[k], 0);
        }

        double low = 0, high = Math.Sqrt(T.Sum(squares) / limit);
        for (int step = 0; step < MostHalvings && high - low > PriceAccuracy * high; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = Update(middle, coefficients, power) > limit ? (middle, high) : (low, middle);
        }

        Update(high, coefficients, power);
    }

    /// <summary>Returns what the new powers use of the budget.</summary>
    [MethodImpl(Hot)]
    private double Update(double price, Vec<T> coefficients, Vec<T> power)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T amplitude = T.Min(numerator[k] / T.MultiplyAdd(price, coefficients[k], denominator[k]), 1);
            amplitude = T.IfLess(amplitude, LeastAmplitude, 0, amplitude);
            power[k] = T.IfLess(0, coefficients[k], T.Min(amplitude * amplitude, instance.Limit[k]), power[k]);
        }

        return power.Dot(coefficients, instance.Stride);
    }
}
