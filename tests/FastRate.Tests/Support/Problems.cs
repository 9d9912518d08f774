using FastRate.Data;

namespace FastRate.Tests.Support;

[Flags]
public enum Constraints
{
    Total = 1,
    PerLink = 2,
    Weights = 4,
    SinrGap = 8,
    SelfInterference = 16,
    MinRates = 32,
}

/// <summary>Seeded problems, and a short way to solve one.</summary>
internal static class Problems
{
    public static readonly double[][] ThreeLinkGains = [[10.01, 10, 0.01], [0.11, 0.5, 0.06], [1e-5, 1e-6, 0.41]];

    public static Problem ThreeLinks(double noise = 0.1) => new(ThreeLinkGains) { Noise = [noise], TotalPower = 1 };

    public static Problem Rayleigh(int links, int seed, double snrDb = 20, bool total = true)
    {
        Problem problem = new RayleighScenario { SnrDb = snrDb }.Create(links, seed);
        return total ? problem.UnderTotal(1) : problem;
    }

    public static Problem UnderTotal(this Problem problem, double total)
    {
        problem.MaxPower = [];
        problem.TotalPower = total;
        return problem;
    }

    public static Problem FromFormula(int links, Func<int, int, double> gain, double noise) =>
        new([.. Enumerable.Range(0, links * links).Select(i => gain(i / links, i % links))]) { Noise = [noise], TotalPower = 1 };

    public static Solution Solve(this Problem problem, SolverOptions? options = null)
    {
        using var solver = new Solver(problem.Links, options);
        return solver.Solve(problem);
    }

    public static double[] Draw(this Random random, int count, Func<double, double> shape) =>
        [.. Enumerable.Range(0, count).Select(_ => shape(random.NextDouble()))];

    /// <summary>A problem from −20 to 60 dB, with any mix of constraints unless they are given.</summary>
    public static Problem Mixed(int seed, int mostLinks, Constraints? chosen = null, int fewestLinks = 2)
    {
        var random = new Random(seed);
        int links = random.Next(fewestLinks, mostLinks + 1);
        Constraints kinds = chosen
            ?? (Constraints)(random.Next(1, 4) | (random.Next(8) & random.Next(8)) << 2 | (random.Next(3) == 0 ? 32 : 0));
        var problem = new Problem(Gains(random, links));
        double noise = Math.Pow(10, 2 - (8 * random.NextDouble()));
        problem.Noise = random.Next(2) == 0 ? [noise] : random.Draw(links, x => noise * (0.3 + x));
        problem.TotalPower = kinds.HasFlag(Constraints.Total) ? 0.3 + random.NextDouble() : null;
        problem.MaxPower = !kinds.HasFlag(Constraints.PerLink) ? []
            : random.Next(2) == 0 ? [0.7]
            : random.Draw(links, x => 0.1 + x);
        problem.Weights = kinds.HasFlag(Constraints.Weights) ? random.Draw(links, x => x < 0.1 ? 0 : 2 * x) : [];
        problem.SinrGap = kinds.HasFlag(Constraints.SinrGap) ? 1 + (3 * random.NextDouble()) : 1;
        problem.SelfInterference = kinds.HasFlag(Constraints.SelfInterference)
            ? random.Draw(links, x => x < 0.2 ? 0 : Math.Pow(10, -3 * x))
            : [];
        if (kinds.HasFlag(Constraints.MinRates))
        {
            AddMinRates(problem, random);
        }

        return problem;
    }

    /// <summary>Random powers within the limits, with one of them binding.</summary>
    public static double[] FeasiblePowers(Problem problem, Random random, bool sparse)
    {
        double[] power = random.Draw(problem.Carriers * problem.Links,
            x => !sparse ? 0.05 + x : x < 0.4 ? 0 : x < 0.7 ? 1 : Math.Pow(random.NextDouble(), 4));
        foreach (int[] set in Plain.Sets(problem))
        {
            for (int first = 0, turn = random.Next(set.Length); first < power.Length; first += problem.Links, turn++)
            {
                Array.ForEach(set, k => power[first + k] *= k == set[turn % set.Length] ? 1 : 0);
            }
        }

        power = [.. power.Select((p, at) => Plain.Mask(problem, at) > 0 ? p : 0)];
        double load = Plain.Sums(problem, power).Max(sum => sum.Used > 0 ? sum.Used / sum.Limit : 0);
        return [.. power.Select(p => load > 0 ? p / load * (1 - 1e-15) : 0)];
    }

    /// <summary>Shares of what some feasible powers give, so that they can be met, and often bind.</summary>
    public static void AddMinRates(Problem problem, Random random)
    {
        double[] rates = Plain.Rates(problem, FeasiblePowers(problem, random, sparse: false));
        problem.MinRates =
            [.. rates.Select(rate => random.Next(2) == 0 ? 0 : rate * Math.Min(1, 0.3 + (0.75 * random.NextDouble())))];
    }

    // Rayleigh; weakly coupled; spread over 60 dB; sparse; or of few values, which makes ties and twins.
    public static double[] Gains(Random random, int links)
    {
        int family = random.Next(5);
        double coupling = Math.Pow(10, -3 * random.NextDouble());
        double Gain(bool direct, double x) => family switch
        {
            0 => -Math.Log(1 - x),
            1 => -Math.Log(1 - x) * (direct ? 1 : coupling),
            2 => Math.Pow(10, (direct ? -2 : -6) * x),
            3 => direct ? 0.2 + x : x < 0.5 ? 0 : coupling * x,
            _ => direct ? (x < 0.8 ? 1 : 2) : x < 0.93 ? coupling : 0.5,
        };
        return [.. Enumerable.Range(0, links * links).Select(i => Gain(i / links == i % links, random.NextDouble()))];
    }
}
