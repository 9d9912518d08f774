using FastRate.Kernels;
using FastRate.Model;
using FastRate.Search;

namespace FastRate.Heuristics;

/// <summary>
/// WMMSE (Shi et al. 2011) and closed-form fractional programming (Shen and Yu 2018). With one antenna a link, putting
/// either paper's auxiliary variables into its power update gives the same round:
/// √p ← w √p / H / (π + (1 + s) q + λ), clipped to the limit, where H = I + s p and λ just keeps the total.
/// </summary>
internal sealed class Wmmse<T>(Workspace<T> workspace)
    where T : unmanaged, ILanes<T>
{
    private readonly Instance<T> instance = workspace.Instance;
    private readonly Vec<T> interference = workspace.Arena.Vector<T>(), harm = workspace.Arena.Vector<T>();
    private readonly Vec<T> numerator = workspace.Arena.Vector<T>(), denominator = workspace.Arena.Vector<T>();

    /// <summary>From full power, until a round gains no more than <paramref name="leastGain"/> nats.</summary>
    [MethodImpl(Hot)]
    public void Run(Vec<T> power, double leastGain, int mostRounds)
    {
        instance.Limit.CopyTo(power, instance.Stride);
        workspace.Feasible.ScaleToLimits(power);
        double value = instance.Evaluate(power, interference), gain = double.PositiveInfinity;
        for (int round = 0; round < mostRounds && gain > leastGain && !workspace.Clock.Expired; round++)
        {
            instance.Costs(power, interference, harm, denominator);
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                numerator[k] = instance.Weight[k] * T.Sqrt(power[k]) / T.MultiplyAdd(instance.Self[k], power[k], interference[k]);
                denominator[k] = T.MultiplyAdd(instance.Self[k] + 1, harm[k], denominator[k]) + Precision<T>.TinyPrice;
            }

            if (Update(0, power) > instance.Budget)
            {
                KeepTotal(power);
            }

            double reached = instance.Evaluate(power, interference);
            (gain, value) = (reached - value, reached);
        }
    }

    // Bisection on λ, as in the papers. At the upper end even a denominator of λ alone keeps the total.
    private void KeepTotal(Vec<T> power)
    {
        double low = 0, high = Math.Sqrt(numerator.Dot(numerator, instance.Stride) / instance.Budget);
        for (int step = 0; step < 200 && high - low > 1e-13 * high; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = Update(middle, power) > instance.Budget ? (middle, high) : (low, middle);
        }

        Update(high, power);
    }

    /// <summary>Returns the sum of the new powers.</summary>
    [MethodImpl(Hot)]
    private double Update(double budgetPrice, Vec<T> power)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            // Fading powers are cut off before they become subnormal, which is slow.
            T amplitude = T.Min(numerator[k] / (denominator[k] + budgetPrice), 1);
            amplitude = T.IfLess(amplitude, 1e-50, 0, amplitude);
            power[k] = T.Min(amplitude * amplitude, instance.Limit[k]);
        }

        return power.Sum(instance.Stride);
    }
}
