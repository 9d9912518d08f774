namespace FastRate.Benchmarks;

internal enum HardKind
{
    /// <summary>Rayleigh, weakly coupled or spread over 60 dB, with any limits, weights and minimum rates.</summary>
    Usual,

    /// <summary>Two links that are limited by each other, with minimum rates just inside that limit.</summary>
    Sliver,

    /// <summary>Links that are alike to within 0.01% to 3%, in their direct gains or in all.</summary>
    NearTwins,

    /// <summary>Every link hears all the others, at a moderate SINR.</summary>
    Dense,

    /// <summary>Strong self-interference, with a limit on each link and a total just below their sum.</summary>
    CellFree,

    /// <summary>Few couplings at a high SNR, with minimum rates.</summary>
    Sparse,

    /// <summary>Dense, with minimum rates that are next to nothing.</summary>
    TinyRates,
}

/// <summary>Seeded small problems, of the kinds that a search finds hard.</summary>
internal static class HardProblems
{
    public static Problem Draw(HardKind kind, int seed, int mostLinks = 8)
    {
        var random = new Random((seed * 8) + (int)kind);
        int links = random.Next(3, mostLinks + 1);
        Problem problem = kind switch
        {
            HardKind.Sliver => Sliver(random, links),
            HardKind.NearTwins => NearTwins(random, links),
            HardKind.Dense or HardKind.TinyRates => Dense(random, links),
            HardKind.CellFree => CellFree(random, links),
            HardKind.Sparse => Sparse(random, links),
            _ => Usual(random, links),
        };
        problem.MinRates = kind == HardKind.TinyRates ? [random.Decades(-5, -2)] : problem.MinRates.ToArray();
        return problem;
    }

    private static Problem Usual(Random random, int links)
    {
        (int family, double coupling) = (random.Next(3), random.Decades(-3, 0));
        Problem problem = Made(links, random.Decades(-6, 2), (k, l) =>
            family == 2 ? random.Decades(k == l ? -2 : -6, 0) : random.Fading() * (k == l || family == 0 ? 1 : coupling));
        problem.TotalPower = random.Next(2) == 0 ? 0.5 + (random.NextDouble() * links / 2) : null;
        problem.Weights = random.Next(3) == 0 ? Each(links, _ => 0.1 + random.NextDouble()) : [];
        problem.SelfInterference = random.Next(4) == 0 ? Each(links, _ => random.Decades(-4, 0)) : [];
        return random.Next(3) == 0 ? WithMinimumRates(problem, random) : problem;
    }

    // The pair is the last two links. The others hear it, and in a third of the problems it hears them faintly.
    private static Problem Sliver(Random random, int links)
    {
        (double forth, double back, double sinr) = (random.Decades(-1, 0.5), random.Decades(-1, 0.5), random.Decades(-0.5, 0.5));
        (double faint, double digits) = (random.Next(3) == 0 ? random.Decades(-10, -6) : 0, Math.Pow(10, random.Next(7, 9)));
        Problem problem = Made(links, random.Decades(-11, -8), (k, l) => k == l ? 1
            : k < links - 2 ? random.Next(2) * random.Decades(-2, 1)
            : l < links - 2 ? faint * random.Fading()
            : k < l ? forth : back);
        double Rate(double of) => Math.Floor(Math.Log2(1 + of) * digits) / digits;
        problem.MinRates = [.. new double[links - 2], Rate(sinr), Rate(1 / (forth * back * sinr))];
        return problem;
    }

    private static Problem NearTwins(Random random, int links)
    {
        (double cross, double spread, bool inAll) = (random.Decades(-1.3, 0.3), random.Decades(-4, -1.5), random.Next(2) == 0);
        Problem problem = Made(links, random.Decades(-3, 0.3), (k, l) =>
            (k == l ? 1 : cross) * (1 + (k == l || inAll ? spread * random.NextDouble() : 0)));
        problem.TotalPower = random.Next(4) == 0 ? 0.5 + (random.NextDouble() * links / 2) : null;
        double evenRate = Math.Log2(1 + (1 / ((2 * links * problem.Noise[0]) + (cross * links))));
        problem.MinRates = random.Next(3) == 0 ? [evenRate * random.Decades(-1.3, -0.1)] : [];
        return problem;
    }

    private static Problem Dense(Random random, int links)
    {
        double coupling = random.Decades(-2.3, -1.2);
        return Made(links, random.Decades(-4, -2), (k, l) =>
            k == l ? random.Decades(-0.4, 0.4)
            : coupling * (random.Next(5) == 0 ? random.Decades(0, 1.4) : random.Decades(-0.4, 0.2)));
    }

    private static Problem CellFree(Random random, int links)
    {
        double[] strength = Each(links, _ => random.Decades(-1, 1));
        Problem problem = Made(links, random.Decades(-4, -2), (k, l) =>
            strength[k] * strength[l] * (k == l ? 1 : random.Decades(-2.5, -0.2)));
        problem.SelfInterference = Each(links, k => strength[k] * strength[k] * random.Decades(-0.9, -0.1));
        problem.TotalPower = links * (1 - random.Decades(-3, -0.3));
        return problem;
    }

    private static Problem Sparse(Random random, int links)
    {
        Problem problem = Made(links, random.Decades(-7, -3), (k, l) =>
            k == l ? random.Decades(-1.7, 0) : random.Next(3) == 0 ? random.Decades(-4, 0.5) : 0);
        problem.TotalPower = random.Next(2) == 0 ? links * (1 - random.Decades(-7, -0.3)) : null;
        return WithMinimumRates(problem, random);
    }

    // Shares of what some powers give, so that they can be met and often bind.
    private static Problem WithMinimumRates(Problem problem, Random random)
    {
        var rates = new double[problem.Links];
        double most = Math.Min(problem.TotalPower / problem.Links ?? 1, 1);
        problem.Evaluate(Each(problem.Links, _ => random.Decades(-1, 0) * most), rates);
        problem.MinRates = Each(problem.Links, k => random.Next(2) * rates[k] * Math.Min(1, 0.3 + (0.75 * random.NextDouble())));
        return problem;
    }

    private static Problem Made(int links, double noise, Func<int, int, double> gain) =>
        new(Each(links * links, at => gain(at / links, at % links))) { Noise = [noise], MaxPower = [1] };

    private static double[] Each(int count, Func<int, double> value) => [.. Enumerable.Range(0, count).Select(value)];

    public static double Decades(this Random random, double from, double to) =>
        Math.Pow(10, double.Lerp(from, to, random.NextDouble()));

    private static double Fading(this Random random) => -Math.Log(1 - random.NextDouble());
}
