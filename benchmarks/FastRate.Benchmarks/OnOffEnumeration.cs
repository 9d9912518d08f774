using System.Runtime.CompilerServices;

namespace FastRate.Benchmarks;

/// <summary>
/// The baseline for links that are on or off: depth first, with the interference kept up to date. Its bound has every undecided
/// link on without harming anyone. The strongest links are decided first, and each is tried on before off.
/// </summary>
internal sealed class OnOffEnumeration
{
    private readonly int links;

    // Over each link's own signal: what it hears of each other link, and what it hears at each depth.
    private readonly double[][] caused, heard;
    private readonly bool[] isOff;
    private double best;
    private long nodes;

    private OnOffEnumeration(Problem problem)
    {
        links = problem.Links;
        double[] gains = problem.Gains.ToArray();
        double noise = problem.Noise[0] / problem.MaxPower[0];
        int[] order = [.. Enumerable.Range(0, links).OrderByDescending(k => gains[(k * links) + k])];
        double Loss(int k) => problem.SinrGap / gains[(k * links) + k];
        caused = [.. order.Select(l => order.Select(k => k == l ? 0 : gains[(k * links) + l] * Loss(k)).ToArray())];
        heard = [.. Enumerable.Range(0, links + 1).Select(_ => order.Select(k => noise * Loss(k)).ToArray())];
        isOff = new bool[links];
    }

    /// <summary>For a plain sum rate, with one noise and one limit for all links.</summary>
    public static (double Objective, long Nodes) Solve(Problem problem)
    {
        var search = new OnOffEnumeration(problem);
        search.Visit(0, search.heard[0]);
        return (search.best, search.nodes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(int depth, double[] interference)
    {
        nodes++;
        double bound = Bound(interference);
        if (bound <= best || depth == links)
        {
            best = Math.Max(best, bound);
            return;
        }

        double[] louder = heard[depth + 1], added = caused[depth];
        for (int k = 0; k < louder.Length; k++)
        {
            louder[k] = interference[k] + added[k];
        }

        Visit(depth + 1, louder);
        isOff[depth] = true;
        Visit(depth + 1, interference);
        isOff[depth] = false;
    }

    // Without weights, one logarithm of a product serves many links.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Bound(double[] interference)
    {
        (double bits, double product) = (0, 1);
        for (int k = 0; k < interference.Length; k++)
        {
            product *= isOff[k] ? 1 : 1 + (1 / interference[k]);
            (bits, product) = product > 1e200 ? (bits + Math.Log2(product), 1) : (bits, product);
        }

        return bits + Math.Log2(product);
    }
}
