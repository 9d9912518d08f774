namespace FastRate.Model;

internal static class ProblemGains
{
    /// <summary>
    /// Sets gains between links that are laid out as those of another problem: one matrix, or as many carriers.
    /// </summary>
    public static void SetGainsLike(this Problem problem, Problem other, ReadOnlySpan<double> gains)
    {
        if (other.HasCarriers)
        {
            problem.SetCarriers(gains, other.Carriers);
        }
        else
        {
            problem.Gains = gains;
        }
    }
}
