using FastRate.Exact;
using FastRate.Presolve;

namespace FastRate.Tests.Exact;

/// <summary>The exact search with a cost on each power, against a plain search that shares nothing with it.</summary>
public class CostTests
{
    [Theory]
    [InlineData("None", "None")]
    [InlineData("Singles", "None")]
    [InlineData("Stationarity", "None")]
    [InlineData("Tightening", "None")]
    [InlineData("None", "LogBound")]
    [InlineData("Singles", "LogBound")]
    [InlineData("LogBound", "RepeatedReductions, Ellipsoid")]
    public void NoPowersBeatTheBoundAndTheBestAreNearIt(string off, string on)
    {
        var toolkit = new Toolkit(Techniques.Heuristics | Enum.Parse<Techniques>(off), Enum.Parse<Techniques>(on));
        using var arena = new Arena(5);
        (var search, var subproblem, var clock) =
            (new SubproblemSearch<Lanes256, Singles256>(arena, null), new Subproblem(arena), new Clock());
        clock.Start(0, null, default);
        int proved = 0, count = 400 * Soak.Scale;
        Assert.All(Enumerable.Range(0, count), seed =>
        {
            var random = new Random(seed);
            Draw(subproblem, random, seed);
            SubproblemResult result =
                search.Solve(
                    subproblem, new(new(1, 20_000, 1 << 20, toolkit, null), new(1e-3, 0), clock, SubproblemStart.None));
            Assert.Equal(Objective(subproblem, subproblem.Power), result.Objective, 1e-4);
            Assert.InRange(result.State.Bound, BestByCoordinates(subproblem, random), double.MaxValue);
            proved += result.State.Bound <= Math.Max(result.Objective, 0) + 1.1e-3 ? 1 : 0;
        });
        Assert.InRange(proved, 0.9 * count, count);
    }

    // The gains include twins, whose costs may differ.
    private static void Draw(Subproblem subproblem, Random random, int seed)
    {
        Problem problem = Problems.Mixed(seed, 5, Constraints.PerLink);
        double scale = Math.Pow(10, 1.5 - (4 * random.NextDouble()));
        bool hasSelf = random.Next(4) == 0;
        subproblem.Resize(problem.Links);
        for (int k = 0; k < subproblem.Count; k++)
        {
            double direct = problem.Gains[k * (subproblem.Count + 1)];
            subproblem.Links[k] =
                new(Plain.Of(problem.Noise, k, 0) / direct, Weight: 0.5, hasSelf ? 0.01 : 0, Plain.Limit(problem, k))
                {
                    Cost = random.Next(4) == 0 ? 0 : scale * random.NextDouble(),
                };
            for (int l = 0; l < subproblem.Count; l++)
            {
                subproblem.Heard(k)[l] = l == k ? 0 : problem.Gains[(k * subproblem.Count) + l] / direct;
            }
        }
    }

    private static double Objective(Subproblem subproblem, ReadOnlySpan<double> power)
    {
        double sum = 0;
        for (int k = 0; k < subproblem.Count; k++)
        {
            NormalLink link = subproblem.Links[k];
            double heard = link.Noise + (link.Self * power[k]);
            for (int l = 0; l < subproblem.Count; l++)
            {
                heard += subproblem.Heard(k)[l] * power[l];
            }

            sum += (link.Weight * Plain.LogOnePlus(power[k] / heard)) - (link.Cost * power[k]);
        }

        return sum;
    }

    /// <summary>From each set of links that are on, by ever smaller random changes of one power or of all.</summary>
    private static double BestByCoordinates(Subproblem subproblem, Random random) =>
        Enumerable.Range(0, 1 << subproblem.Count).Max(set =>
    {
        double[] power = [.. Enumerable.Range(0, subproblem.Count).Select(k => ((set >> k) & 1) * subproblem.Links[k].Limit)];
        double[] trial = new double[subproblem.Count];
        double best = Objective(subproblem, power);
        for (double reach = 4; reach > 0.02; reach *= 0.97)
        {
            (int moved, double factor) = (random.Next(subproblem.Count + 1), Math.Exp(reach * ((2 * random.NextDouble()) - 1)));
            for (int k = 0; k < subproblem.Count; k++)
            {
                trial[k] = Math.Min(power[k] * (moved == k || moved == subproblem.Count ? factor : 1), subproblem.Links[k].Limit);
            }

            if (Objective(subproblem, trial) is double value && value > best)
            {
                (best, power, trial) = (value, trial, power);
            }
        }

        return best;
    });
}
