namespace FastRate.Tests.Support;

/// <summary>Seeded sum rates on one carrier with power levels, and their optima by brute force.</summary>
internal static class LevelProblems
{
    private static readonly double[][] Lists =
        [[1], [1], [1, 0.5], [0.25, 1, 0, 0.25], [0.7], [1, 0.1, 1e-3], [0.1, 0.2, 0.3, 0.9]];

    public static double[] Levels(Random random) => Lists[random.Next(Lists.Length)];

    /// <summary>Some sums and minimum rates are met exactly by one choice of levels, and some rates by none.</summary>
    public static Problem Draw(int seed, int mostChoices)
    {
        var random = new Random(seed);
        double[] levels = random.Next(12) == 0 ? [.. Enumerable.Range(1, 11).Select(step => step / 11.0)] : Levels(random);
        int mostLinks = Math.Max(3, (int)Math.Log(mostChoices, levels.Append(0).Distinct().Count()));
        Features Sometimes(Features feature) => random.Next(3) == 0 ? feature : Features.None;
        Problem problem = FeatureProblems.Draw(
            seed, Features.Levels | Sometimes(Features.Total) | Sometimes(Features.Budgets) | Sometimes(Features.Caps)
                | Sometimes(Features.SelfInterference), mostLinks);
        problem.PowerLevels = levels;
        if (random.Next(6) == 0)
        {
            problem.AddExclusive([.. Enumerable.Range(0, problem.Links).OrderBy(_ => random.Next()).Take(random.Next(2, 4))]);
        }

        double[] some = AnyChoice(problem, random);
        problem.TotalPower = random.Next(8) == 0 && some.Sum() > 0 ? some.Reverse().Sum() : problem.TotalPower;
        if (random.Next(3) == 0)
        {
            double share = random.Next(3) == 0 ? 1 : 1.2 * random.NextDouble();
            problem.MinRates = [.. Plain.Rates(problem, some).Select(rate => rate > 1e-4 ? random.Next(2) * share * rate : 0)];
        }

        return problem;
    }

    /// <summary>Levels that keep every limit.</summary>
    public static double[] AnyChoice(Problem problem, Random random)
    {
        var power = new double[problem.Links];
        foreach (int link in Enumerable.Range(0, problem.Links).OrderBy(_ => random.Next()))
        {
            power[link] = problem.PowerLevels[random.Next(problem.PowerLevels.Length)] * Plain.Of(problem.MaxPower, link, 0);
            power[link] = KeepsLimits(problem, power) ? power[link] : 0;
        }

        return power;
    }

    /// <summary>−∞ if no levels meet the minimum rates.</summary>
    public static double Optimum(Problem problem)
    {
        double[] shares = [.. problem.PowerLevels.ToArray().Append(0).Distinct()], power = new double[problem.Links];
        double Best(int link)
        {
            if (link == problem.Links)
            {
                double[] rates = Plain.Rates(problem, power);
                bool meets = rates.Select((rate, k) => rate >= Plain.Of(problem.MinRates, k, 0) * (1 - 1e-14)).All(met => met);
                return meets && KeepsLimits(problem, power) ? Plain.Objective(problem, rates, power) : double.NegativeInfinity;
            }

            return shares.Max(share =>
            {
                power[link] = share * Plain.Of(problem.MaxPower, link, 0);
                return Best(link + 1);
            });
        }

        return Best(0);
    }

    public static void AssertOnLevels(Problem problem, Solution solution)
    {
        Plain.AssertConsistent(problem, solution);
        Assert.True(KeepsLimits(problem, solution.Power));
        Assert.All(solution.Power, (power, link) => Assert.Contains(
            problem.PowerLevels.ToArray().Append(0),
            share => Math.Abs((share * Plain.Of(problem.MaxPower, link, 0)) - power) <= 1e-11 * power));
    }

    public static bool KeepsLimits(Problem problem, double[] power) =>
        Plain.Sums(problem, power).TrueForAll(sum => sum.Used <= sum.Limit * (1 + 1e-13))
        && Enumerable.Range(0, problem.ExclusiveCount)
            .All(set => problem.GetExclusive(set).ToArray().Count(k => power[k] > 0) < 2);
}
