using FastRate.Data;

namespace FastRate.Benchmarks;

/// <summary>The problems that the benchmarks solve.</summary>
internal static class Instances
{
    public static Problem[] Drawn(Scenario scenario, int links, int count, int seed, bool total = false) =>
        [.. Enumerable.Range(0, count).Select(index => Limited(scenario.Create(links, seed, index), total))];

    /// <summary>The named matrices, or else Rayleigh draws like the public ones: a noise of 0.01 and limits of 1.</summary>
    public static Problem[] Channels(Settings settings, int links, int count, bool total = false) =>
        settings["channels"] is string path
        ? Read(path, new() { Noise = [0.01], MaxPower = [1], Links = links, Take = count }, total)
        : Drawn(new RayleighScenario(), links, count, settings.Seed, total);

    public static Problem[] Network(string path, bool total) =>
        Read(path, new() { Gains = GainUnit.Db, Noise = [Math.Pow(10, -10.5)], MaxPower = [1] }, total);

    /// <summary>A JSON problem as it is, and bare matrices with a noise of 1 and limits of 1.</summary>
    public static Problem[] Stored(string path) =>
        Read(path, Path.GetExtension(path) is ".json" or ".jsonl" ? new() : new() { Noise = [1], MaxPower = [1] }, total: false);

    public static Problem[] Weighted(this Problem[] problems)
    {
        var random = new Random(1);
        Array.ForEach(problems,
            problem => problem.Weights = [.. Enumerable.Range(0, problem.Links).Select(_ => 0.1 + random.NextDouble())]);
        return problems;
    }

    /// <summary>
    /// Every other link must keep 90% of its rate under equal powers, which the optimum alone would not give it.
    /// </summary>
    public static Problem[] WithMinimumRates(this Problem[] problems)
    {
        using var solver = new Solver(problems[0].Links, new() { Method = Method.Equal });
        Array.ForEach(problems,
            problem => problem.MinRates = [.. solver.Solve(problem).Rates.Select((rate, k) => k % 2 == 0 ? 0.9 * rate : 0)]);
        return problems;
    }

    private static Problem[] Read(string path, ReadOptions options, bool total)
    {
        using var file = ProblemFile.Open(path, options);
        return [.. file.Read().Select(entry => Limited(entry.Problem ?? throw new InvalidDataException(entry.Error), total))];
    }

    /// <summary>Under a total, the links share what each could otherwise have.</summary>
    public static Problem Limited(Problem problem, bool total)
    {
        if (total)
        {
            problem.TotalPower = problem.MaxPower[0];
            problem.MaxPower = [];
        }

        return problem;
    }
}
