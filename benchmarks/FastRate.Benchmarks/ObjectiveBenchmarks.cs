using System.Globalization;
using FastRate.Data;
using static FastRate.Benchmarks.Timing;

namespace FastRate.Benchmarks;

/// <summary>Efficiency, fairness and time sharing.</summary>
internal static class ObjectiveBenchmarks
{
    private const double MmpGap = 0.01;

    public static void Efficiency(Settings settings)
    {
        Heading("Objective", "K", "Proved", "Mean time", "Mean optimum", "At a gap of 0.01", "MMP's time", "Its iterations",
            "Ratio");
        Problem[] problems = ForEfficiency(settings, 10);
        Measurement[] ours = Alternate(problems, [new(), new() { AbsoluteGap = MmpGap }], leastSeconds: 4);
        (double seconds, double iterations) = BaselineBenchmarks.TimeMmp(problems, ours[1]);
        Row("energy-efficiency", 10, ours[0].Proved, ours[0].Time, $"{ours[0].SumRate:F5}", ours[1].Time, Show(seconds),
            $"{iterations:N0}", $"{seconds / ours[1].Seconds:N0}×");
        if (!settings.Lacks("log-gains"))
        {
            Measurement sums = Solve([.. Cells(settings["log-gains"]!).Select(ForSumOfEfficiencies)], new(), leastSeconds: 3);
            Row("sum-energy-efficiency", 7, sums.Proved, sums.Time, $"{sums.SumRate:F5}", "", "", "", "");
        }

        if (!settings.Lacks("channels", "published-efficiency"))
        {
            AgainstPublished(settings);
        }
    }

    public static void Fairness(Settings settings)
    {
        Heading("Network", "Time sharing", "Instances", "max-min: proved", "Time", "proportional-fair: proved", "Time");
        (string Name, Scenario Scenario, int Links, bool TimeSharing)[] cases =
        [
            ("Rayleigh", new RayleighScenario(), 32, false), ("Device to device", new DeviceToDeviceScenario(), 32, false),
            ("Rayleigh", new RayleighScenario(), 1000, false), ("Device to device", new DeviceToDeviceScenario(), 1000, false),
            ("Cells", new HexagonalScenario(), 7, true), ("Rayleigh", new RayleighScenario(), 16, true),
        ];
        foreach ((string name, Scenario scenario, int links, bool timeSharing) in cases)
        {
            Problem[] problems = Instances.Drawn(scenario, links, links < 1000 ? 100 : 3, settings.Seed);
            object[] Under(Objective objective)
            {
                Array.ForEach(problems, problem => (problem.Objective, problem.TimeSharing) = (objective, timeSharing));
                Measurement measured = Solve(problems, new(), leastSeconds: 2);
                return [measured.Proved, measured.Time];
            }

            Row([$"{name} K = {links:N0}", timeSharing ? "yes" : "no", problems.Length, .. Under(Objective.MaxMin),
                .. Under(Objective.ProportionalFair)]);
        }
    }

    private static void AgainstPublished(Settings settings)
    {
        using var solver = new Solver(10);
        (double Bound, double Objective)[] margins =
            [.. Cells(settings["published-efficiency"]!).GroupBy(row => (int)Number(row[0])).SelectMany(rows =>
        {
            Problem[] problems = ForEfficiency(settings, rows.Key);
            return rows.Select(row => (Row: row, solver.Solve(problems[(int)Number(row[1])]).Result))
                .Select(pair => (pair.Result.UpperBound - Number(pair.Row[^1]), pair.Result.Objective - Number(pair.Row[2])));
        })];
        Console.WriteLine();
        Heading("Instances", "Least of our bound less local search's best", "Our objective less the published: least", "Most");
        Row(margins.Length, $"{margins.Min(margin => margin.Bound):G3}", $"{margins.Min(margin => margin.Objective):G3}",
            $"{margins.Max(margin => margin.Objective):G3}");
    }

    private static Problem[] ForEfficiency(Settings settings, int links) =>
        [.. Instances.Channels(settings, links, 100)
            .Select(problem => Drawing(problem, Objective.EnergyEfficiency, 15, 1.0 / links))];

    private static Problem ForSumOfEfficiencies(string[] row) =>
        Drawing(new([.. row[^49..].Select(cell => Math.Pow(10, Number(cell)))]), Objective.SumEnergyEfficiency, 4, 1);

    private static Problem Drawing(Problem problem, Objective objective, double inefficiency, double circuit)
    {
        problem.Objective = objective;
        problem.Noise = [1];
        problem.MaxPower = [1];
        problem.Inefficiency = [inefficiency];
        problem.CircuitPower = [circuit];
        return problem;
    }

    private static IEnumerable<string[]> Cells(string path) => File.ReadLines(path).Skip(1).Select(line => line.Split(','));

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
