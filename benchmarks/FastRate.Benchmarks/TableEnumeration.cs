namespace FastRate.Benchmarks;

/// <summary>
/// The plain exact method for a rate table under a limit on each link: depth first over the links' steps, from the highest that
/// is feasible. A node's bound gives each open link the best step that the fixed ones leave it.
/// </summary>
/// <remarks>
/// With the fixed links at their least powers, everything is affine in the open links' powers. A level's row r holds that map:
/// the power of a fixed link, or what an open one hears. Fixing a link substitutes its power, which is a rank-one update.
/// </remarks>
internal sealed class TableEnumeration
{
    private readonly int links, width;
    private readonly double[] thresholds, rates, weights;
    private readonly double[][] levels;
    private double best;

    /// <param name="problem">Its table is in rising order.</param>
    public TableEnumeration(Problem problem)
    {
        (links, width) = (problem.Links, problem.Links + 1);
        double[][] steps = [[0, 0], .. problem.RateTable.ToArray().Chunk(2)];
        (thresholds, rates) = ([.. steps.Select(step => step[0])], [.. steps.Select(step => step[1])]);
        levels = [.. Enumerable.Range(0, width).Select(_ => new double[links * width])];

        // The strongest links come first. Powers are shares of their limits, and what a link hears is over its own signal.
        double Signal(int k) => problem.DirectGain(k, 0) * problem.LimitOf(k) / problem.SinrGap;
        int[] order = [.. Enumerable.Range(0, links).OrderByDescending(k => Signal(k) / problem.NoiseAt(k, 0))];
        weights = [.. order.Select(k => problem.WeightOf[k])];
        for (int row = 0; row < links; row++)
        {
            int k = order[row];
            levels[0][(row * width) + links] = problem.NoiseAt(k, 0) / Signal(k);
            for (int column = 0; column < links; column++)
            {
                int l = order[column];
                levels[0][(row * width) + column] = l == k ? 0 : problem.Gains[(k * links) + l] * problem.LimitOf(l) / Signal(k);
            }
        }
    }

    public double Solve()
    {
        best = 0;
        Visit(0, 0);
        return best;
    }

    private void Visit(int depth, double value)
    {
        best = Math.Max(best, value);
        (double[] map, double rest, int highest) = (levels[depth], 0, 0);
        for (int k = links - 1; k >= depth; k--)
        {
            highest = BestStep(map, depth, k);
            rest += k > depth ? weights[k] * rates[highest] : 0;
        }

        for (int step = highest; depth < links && step >= 0 && value + (weights[depth] * rates[step]) + rest > best; step--)
        {
            Fix(depth, thresholds[step]);
            Visit(depth + 1, value + (weights[depth] * rates[step]));
        }
    }

    private int BestStep(double[] map, int depth, int k)
    {
        double most = 1;
        for (int row = 0; row < depth * width; row += width)
        {
            most = map[row + k] * most > 1 - map[row + links] ? (1 - map[row + links]) / map[row + k] : most;
        }

        double sinr = most / (map[(k * width) + links] + (map[(k * width) + k] * most));
        int place = Array.BinarySearch(thresholds, Math.Max(sinr, 0));
        return place >= 0 ? place : ~place - 1;
    }

    private void Fix(int k, double threshold)
    {
        (double[] map, double[] next, int own) = (levels[k], levels[k + 1], k * width);
        double scale = threshold / (1 - (threshold * map[own + k]));
        for (int row = 0; row < map.Length; row += width)
        {
            (double kept, double factor) = row == own ? (0.0, scale) : (1, scale * map[row + k]);
            for (int column = k + 1; column < width; column++)
            {
                next[row + column] = (kept * map[row + column]) + (factor * map[own + column]);
            }
        }
    }
}
