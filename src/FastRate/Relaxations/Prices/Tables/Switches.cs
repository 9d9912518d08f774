namespace FastRate.Relaxations.Prices.Tables;

/// <summary>
/// Finds links that are off or at their limit at every optimum. Where such a link's slope is 0, the others' rates curve upwards
/// by more than its own curves down, so that point is no maximum.
/// </summary>
internal static class Switches
{
    // Far above the rounding of the test, and of a problem's numbers to singles.
    private const double Margin = 1e-3;

    // With S = I + p, the slope is w / S_k − Σ a q, and the curvature Σ a q × a (1 / I_j + 1 / S_j) − w / S_k². So it is enough
    // that a (S_k / I_j + S_k / S_j) > 1 for each j that hears link k, and each of those ratios is at least the least ratio of
    // its terms.
    public static bool IsOne<T>(Instance<T> instance, int k)
        where T : unmanaged, ILanes<T>
    {
        Vec<T> intoK = instance.Transposed.Column(k);
        for (int j = 0; j < instance.Count; j++)
        {
            Vec<T> intoJ = instance.Transposed.Column(j);
            double coupling = intoJ.At(k), ratio = Math.Min(instance.Noise.At(k) / instance.Noise.At(j), 1 / coupling);
            for (int l = 0; coupling > 0 && l < instance.Count && 2 * coupling * ratio > 1; l++)
            {
                ratio = l != k && intoJ.At(l) > 0 ? Math.Min(ratio, intoK.At(l) / intoJ.At(l)) : ratio;
            }

            // S_j also holds p_j, which the noise dilutes.
            double limit = instance.Limit.At(j);
            double withOwn = (instance.Noise.At(k) + (intoK.At(j) * limit)) / (instance.Noise.At(j) + limit);
            if (coupling > 0 && !(coupling * (ratio + Math.Min(ratio, withOwn)) > 1 + Margin))
            {
                return false;
            }
        }

        return true;
    }
}
