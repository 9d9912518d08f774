namespace FastRate.Cli.Studies;

/// <summary>Summary figures, which are null for no values.</summary>
internal static class Statistics
{
    public static double? Mean(this IEnumerable<double> values) => values.Select(value => (double?)value).Average();

    /// <summary>
    /// Linear between the two nearest ranks, as in NumPy and R. A run that never finished counts as +∞, and so does any
    /// percentile that leans on one. Likewise for an objective of −∞.
    /// </summary>
    public static double? Percentile(this IEnumerable<double> values, double percent)
    {
        double[] sorted = [.. values.Order()];
        if (sorted.Length == 0)
        {
            return null;
        }

        double rank = percent * (sorted.Length - 1) / 100;
        (double below, double above) = (sorted[(int)rank], sorted[(int)Math.Ceiling(rank)]);
        return double.IsInfinity(above) ? above : double.IsInfinity(below) ? below
            : below + ((above - below) * (rank - (int)rank));
    }
}
