using FastRate.Benchmarks;
using FastRate.Model.Goals;

namespace FastRate.Tests.Support;

/// <summary>Seeded problems with chosen features, on networks of every kind that some technique is made for.</summary>
internal static class FeatureProblems
{
    private const int Families = 8;

    /// <summary>Costs and refunds belong to the subproblems of an efficiency, so that is what has them.</summary>
    public static Problem Draw(int seed, Features features, int mostLinks = 6, int fewestStations = 2)
    {
        var random = new Random(seed);
        features |= features.Has(Features.Masks) ? Features.Carriers : Features.None;
        bool isDear = features.Has(Features.Carriers | Features.TimeSharing);
        bool hasStations = features.Has(Features.OneUserEach);
        int stations = hasStations ? fewestStations + (isDear ? 0 : random.Next(2)) : 0;
        Problem problem = hasStations
            ? Problems.Mixed(seed, stations + 2, Constraints.PerLink | Constraints.Weights, stations + 1)
            : Network(seed, random, isDear ? 3 : mostLinks);
        double noise = problem.Noise[0];
        problem.MinRates = [];
        problem.MaxPower = features.Has(Features.Total) && random.Next(2) == 0 ? [] : problem.MaxPower.ToArray();
        problem.TotalPower = features.Has(Features.Total) ? 0.8 + random.NextDouble() : null;
        problem.SelfInterference = !features.Has(Features.SelfInterference) ? []
            : random.Next(2) == 0 ? [random.Decades(-3, -0.5)]
            : random.Draw(problem.Links, x => x < 0.4 ? 0 : random.Decades(-3, 0));
        if (features.Has(Features.Carriers))
        {
            ExtendedProblems.AddCarriers(problem, random.Next(2, 4), random);
        }

        if (hasStations)
        {
            AddStations(problem, stations, features, random);
        }
        else if (features.Has(Features.Exclusive))
        {
            problem.AddExclusive([0, 1]);
            problem.AddExclusive(random.Next(2) == 0 ? [1, problem.Links - 1] : [0]);
        }

        if (features.Has(Features.Masks))
        {
            problem.MaxCarrierPower = random.Draw(problem.PowerCount, x => 0.02 + (x * x));
        }

        if (features.Has(Features.Budgets) && !(hasStations && problem.Carriers == 1))
        {
            AddBudgets(problem, random, isOfLinks: !hasStations);
        }

        if (features.Has(Features.Levels))
        {
            problem.MaxPower = problem.MaxPower.IsEmpty ? [0.8] : problem.MaxPower.ToArray();
            problem.MaxCarrierPower =
                problem.Carriers > 1 && problem.MaxCarrierPower.IsEmpty ? [0.4] : problem.MaxCarrierPower.ToArray();
            problem.PowerLevels = LevelProblems.Levels(random);
        }

        double Cap(double x) => x < 0.3 ? 1e20 : Math.Min(1000, 1 / noise) * random.Decades(-2, 0);
        problem.MaxSinr = features.Has(Features.Caps) ? random.Draw(random.Next(2) == 0 ? 1 : problem.Links, Cap) : [];
        problem.RateTable = features.Has(Features.Table) ? RateTables.Named(seed % 2 == 0 ? "lte-cqi" : "bits:6") : [];
        if (features.Has(Features.Levels) && problem.Carriers > 1 && problem.MaxCarrierPower.IsEmpty)
        {
            problem.MaxCarrierPower = [0.4];
        }

        if (features.Has(Features.MinRates | Features.Refund))
        {
            AddMinRates(problem, random);
        }

        Objective objective = features.Has(Features.Costs | Features.Refund) ? Objective.EnergyEfficiency
            : (Objective)Math.Max(Array.FindIndex(Goal.All, goal => features.Has(goal.Feature)), 0);
        return problem.Under(objective, seed, features.Has(Features.TimeSharing));
    }

    // Any mix; the hard kinds; links that are loud or quiet to each other; and two groups.
    private static Problem Network(int seed, Random random, int mostLinks)
    {
        Problem mixed = Problems.Mixed(seed, mostLinks, Constraints.PerLink | (seed % 3 == 0 ? Constraints.Weights : 0), 3);
        int links = mixed.Links;
        double level = random.Decades(-0.3, 0.6), leak = random.Next(2) * random.Decades(-12, -3);
        Problem With(Func<int, int, double> gain)
        {
            mixed.Gains = Problems.FromFormula(links, gain, 1).Gains;
            return mixed;
        }

        return (seed % Families) switch
        {
            0 => HardProblems.Draw(HardKind.NearTwins, seed, mostLinks),
            1 => HardProblems.Draw(HardKind.Dense, seed, mostLinks),
            2 => With((k, l) => k == l ? 1 : level * (1 + (0.3 * random.NextDouble()))),
            3 => With((k, l) => mixed.Gains[(k * links) + l] * (k % 2 == l % 2 ? 1 : leak)),
            _ => mixed,
        };
    }

    // At most two users each, so that two carriers can serve them all. Only a plain sum rate serves one without sets.
    private static void AddStations(Problem problem, int stations, Features features, Random random)
    {
        double[] gains = problem.Gains.ToArray();
        int links = problem.Links;
        problem.SetStations(
            [.. gains.Chunk(links)
                .SelectMany((row, at) => row[..stations].Select((gain, s) => row[s == at % links % stations ? at % links : s]))],
            stations, [.. Enumerable.Range(0, links).Select(user => user % stations)]);
        problem.ExclusiveStations =
            !features.AreWithin(Features.OneUserEach | Features.Carriers | Features.Total) || random.Next(2) == 0;
        problem.MaxPower = problem.ExclusiveStations && random.Next(2) == 0 ? problem.MaxPower.ToArray() : [];
        problem.StationPower = random.Draw(stations, x => 0.2 + x);
    }

    private static void AddBudgets(Problem problem, Random random, bool isOfLinks)
    {
        int kinds = isOfLinks ? random.Next(1, 4) : 2;
        if (kinds != 2)
        {
            ExtendedProblems.AddStations(problem, random);
        }

        if (kinds != 1)
        {
            ExtendedProblems.AddBudgets(problem, random);
        }
    }

    // Some leave only a sliver, and some ask next to nothing of one link.
    private static void AddMinRates(Problem problem, Random random)
    {
        bool isOnLevels = !problem.PowerLevels.IsEmpty && problem.Carriers == 1;
        double[] rates = Plain.Rates(problem, isOnLevels
            ? LevelProblems.AnyChoice(problem, random)
            : ChoiceProblems.RoundDown(problem, Problems.FeasiblePowers(problem, random, sparse: false)));
        (int kind, double share) = (random.Next(5), 1 - random.Decades(-4, -1));

        // Rates hold only to 1e-9, so powers could ignore a tiny one and beat the bound.
        problem.MinRates = [.. rates.Select((rate, k) => kind switch
        {
            _ when rate < 1e-4 => 0,
            0 => k > 0 ? share * rate : 0,
            1 => k == rates.Length - 1 ? 0.3 * rate : 0,
            2 => share * rate,
            _ => random.Next(2) * rate * Math.Min(1, 0.3 + (0.75 * random.NextDouble())),
        })];
    }
}
