namespace FastRate.Tests.Support;

[Flags]
public enum Extras
{
    None = 0,
    Stations = 1,
    Budgets = 2,
    Caps = 4,
    Mask = 8,
    MinRates = 16,
}

/// <summary>Seeded problems with stations, budgets, caps and carriers.</summary>
internal static class ExtendedProblems
{
    /// <summary>One of <see cref="Problems.Mixed"/>, extended in any mix of ways unless they are given.</summary>
    public static Problem Mixed(int seed, int mostLinks, int mostCarriers = 1, Extras? chosen = null, int fewestLinks = 2)
    {
        var random = new Random(~seed);
        Extras kinds =
            chosen ?? (Extras)(random.Next(mostCarriers > 1 ? 0 : 1, 8) | ((random.Next(4) & random.Next(4)) << 3));
        Problem problem = Problems.Mixed(seed, mostLinks, fewestLinks: fewestLinks);
        int links = problem.Links, carriers = random.Next(Math.Min(2, mostCarriers), mostCarriers + 1);
        problem.MinRates = [];
        if (carriers > 1)
        {
            AddCarriers(problem, carriers, random);
        }

        if (kinds.HasFlag(Extras.Stations))
        {
            AddStations(problem, random);
        }

        if (kinds.HasFlag(Extras.Budgets))
        {
            AddBudgets(problem, random);
        }

        // Around the SINRs that the noise allows, so that they often bind.
        double high = Math.Min(1000, 1 / problem.Noise[0]);
        problem.MaxSinr =
            kinds.HasFlag(Extras.Caps) ? random.Draw(random.Next(2) == 0 ? 1 : links, x => high * Math.Pow(100, -x)) : [];
        problem.MaxCarrierPower = kinds.HasFlag(Extras.Mask) ? random.Draw(links, x => (0.3 + x) / carriers) : [];
        if (kinds.HasFlag(Extras.MinRates))
        {
            Problems.AddMinRates(problem, random);
        }

        return problem;
    }

    /// <summary>Gives a problem an objective, and what that needs.</summary>
    public static Problem Under(this Problem problem, Objective objective, int seed, bool timeSharing = false)
    {
        var random = new Random(seed ^ 0x5eed);
        double circuit = Math.Pow(10, 1 - (3 * random.NextDouble()));
        (problem.Objective, problem.TimeSharing) = (objective, timeSharing);
        problem.Weights = problem.Weights.ContainsAnyExcept(0) ? problem.Weights.ToArray() : [];
        problem.Inefficiency = random.Next(2) == 0 ? [2] : random.Draw(problem.Links, x => x < 0.1 ? 0 : 5 * x);
        problem.CircuitPower = random.Next(2) == 0 ? [circuit] : random.Draw(problem.Links, x => circuit * (0.2 + x));
        return problem;
    }

    // All alike, which makes ties; or each faded on its own.
    public static void AddCarriers(Problem problem, int carriers, Random random)
    {
        double[] first = problem.Gains.ToArray();
        bool flat = random.Next(5) == 0;
        problem.SetCarriers(
            [.. Enumerable.Range(0, carriers * first.Length)
                .Select(at => first[at % first.Length] * (flat ? 1 : -Math.Log(1 - random.NextDouble())))],
            carriers);
        double noise = problem.Noise[0];
        problem.Noise =
            random.Next(4) == 0 ? random.Draw(carriers * problem.Links, x => noise * (0.3 + x)) : problem.Noise.ToArray();
    }

    public static void AddBudgets(Problem problem, Random random)
    {
        for (int count = random.Next(1, 4), links = problem.Links; count > 0; count--)
        {
            int[] members = [.. Enumerable.Range(0, links).OrderBy(_ => random.Next()).Take(random.Next(2, links + 1))];
            problem.AddBudget(members, 0.1 + random.NextDouble(),
                random.Next(3) == 0 ? [] : random.Draw(members.Length, x => x < 0.1 ? 0 : 2 * x * x));
        }
    }

    public static void AddStations(Problem problem, Random random)
    {
        int links = problem.Links, stations = random.Next(1, links);
        int[] serving = [.. Enumerable.Range(0, links).Select(user => user < stations ? user : random.Next(stations))];
        double[] gains = problem.Gains.ToArray();
        problem.SetCarriers([.. gains.Select((_, at) => gains[at - (at % links) + serving[at % links]])], problem.Carriers);
        if (random.Next(3) > 0)
        {
            problem.MaxPower = [];
        }

        Downlink.AddStationBudgets(problem, stations, serving, random.Draw(stations, x => 0.2 + x));
    }
}
