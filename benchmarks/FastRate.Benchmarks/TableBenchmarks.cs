using System.Text.RegularExpressions;
using FastRate.Data;
using static FastRate.Benchmarks.Timing;

namespace FastRate.Benchmarks;

/// <summary>Hexagonal cells with lte-cqi, on one thread. --only chooses among proofs, highs, network and slot.</summary>
internal static class TableBenchmarks
{
    private const double ProgramSeconds = 4, NetworkSeconds = 10, Gap = 1e-4;
    private const int Programs = 3, Networks = 3, Slots = 40;

    public static void Run(Settings settings)
    {
        bool Wants(string part) => Regex.IsMatch(part, settings["only"] ?? "");
        if (Wants("proofs") || Wants("highs"))
        {
            Heading("Cells", "Instances", "Median", "Mean", "Nodes", "Enumeration: median", "Mean", "Ratio of the means",
                "HiGHS: proved", "Median");
            Prove(Cells(7, 10 * settings.Count, settings), Wants("highs"));
            Prove(Cells(10, 3 * settings.Count, settings), Wants("highs"));
            Console.WriteLine("\nThe targets are a median of 500 µs for 7 cells, and a ratio of 10 for 10 cells.\n");
        }

        if (Wants("network"))
        {
            Measurement one = Solve(
                Cells(19, Math.Min(Networks, settings.Count), settings),
                new() { TimeLimit = TimeSpan.FromSeconds(NetworkSeconds) }, 0);
            Heading("Cells", "Limit", "Proved", "Sum rate", "Mean gap", "Target");
            Row(19, Show(NetworkSeconds), $"{one.Proved} of {one.Count}", $"{one.SumRate:F2}",
                $"{100 * one.Gap / one.SumRate:F2}%", "1%");
            Console.WriteLine();
        }

        if (Wants("slot"))
        {
            Slot(new(7, 10, 13), settings);
        }
    }

    private static Problem[] Cells(int cells, int count, Settings settings) =>
        WithTable(Instances.Drawn(new HexagonalScenario(), cells, count, settings.Seed));

    private static Problem[] WithTable(Problem[] problems)
    {
        Array.ForEach(problems, problem => problem.RateTable = RateTables.Named("lte-cqi"));
        return problems;
    }

    private static void Prove(Problem[] problems, bool withHighs)
    {
        (double Seconds, double Optimum)[] plain = Quickest([.. problems.Select(problem => new TableEnumeration(problem))],
            enumeration => enumeration.Solve());
        (double Seconds, (double Objective, bool IsProved) Found)[] programs = Quickest(
            problems[..(withHighs ? Programs : 0)], problem => TableProgram.Solve(problem, ProgramSeconds), leastSeconds: 0);
        foreach ((int index, (_, (double objective, bool isProved))) in programs.Index())
        {
            Agree("HiGHS", index, objective, isProved ? objective * (1 + Gap) : double.PositiveInfinity, plain[index].Optimum);
        }

        using var solver = new Solver(problems[0].Links);
        solver.WarmUp(problems[0]);
        var power = new double[problems[0].Links];
        (double Seconds, SolveResult Result)[] ours = Quickest(problems, problem => solver.Solve(problem, power));
        foreach ((int index, (_, SolveResult result)) in ours.Index())
        {
            Agree("FastRate", index, result.Objective, Math.Min(result.UpperBound, result.Objective * (1 + Gap)),
                plain[index].Optimum);
        }

        (double mean, double plainMean) = (ours.Average(run => run.Seconds), plain.Average(run => run.Seconds));
        Row(problems[0].Links, problems.Length, Median(ours), Show(mean), $"{ours.Average(run => run.Result.Nodes):N0}",
            Median(plain), Show(plainMean), $"{plainMean / mean:F1}×",
            $"{programs.Count(run => run.Found.IsProved)} of {programs.Length} in {Show(ProgramSeconds)}", Median(programs));
    }

    private static void Slot(CellBenchmarks.Shape shape, Settings settings)
    {
        Problem[] problems = WithTable(shape.Draw(Slots, settings.Seed, isCapped: false));
        using var solver = new Solver(shape.Links, new() { TimeLimit = TimeSpan.FromMicroseconds(500) });
        solver.WarmUp(problems[0]);
        (double[] quick, double overshoot, long bytes) = CellBenchmarks.Timed(solver, problems);
        double[] Objectives(Method method, double seconds)
        {
            solver.Options = new() { Method = method, TimeLimit = TimeSpan.FromSeconds(seconds) };
            return [.. problems.Select(problem => solver.Solve(problem).Result.Objective)];
        }

        (double[] equal, double[] slow) = (Objectives(Method.Equal, 1), Objectives(Method.Auto, 0.005));
        double[][] runs =
            [quick, slow, Objectives(Method.Local, settings.LongRun / 2), Objectives(Method.Auto, settings.LongRun / 2)];
        double[] best = [.. problems.Select((_, at) => runs.Max(run => run.Where((_, slot) => slot % Slots == at).Max()))];
        string Share(double[] found) => $"{found.Select((one, slot) => 100 * one / best[slot % Slots]).Average():F1}%";
        Heading("Cells × users × subbands", "Best known", "Equal power", "500 µs", "Target", "Over the limit: 99%",
            "Bytes", "5 ms");
        Row(shape, $"{best.Average():F2}", Share(equal), Share(quick), "95%", $"{overshoot:F0} µs", bytes, Share(slow));
    }

    // Each item's quickest pass counts. The later passes also run the optimised code.
    private static (double, TFound)[] Quickest<TItem, TFound>(TItem[] items, Func<TItem, TFound> solve, double leastSeconds = 2)
    {
        (double Seconds, TFound Found)[] runs = [.. items.Select(_ => (double.PositiveInfinity, default(TFound)!))];
        double spent = 0;
        do
        {
            for (int at = 0; at < items.Length; at++)
            {
                double seconds = Seconds(() => runs[at].Found = solve(items[at]));
                (runs[at].Seconds, spent) = (Math.Min(runs[at].Seconds, seconds), spent + seconds);
            }
        }
        while (spent < leastSeconds);

        return runs;
    }

    private static string Median<TFound>((double Seconds, TFound)[] runs) =>
        runs.Length == 0 ? "" : Show(runs.Select(run => run.Seconds).Order().ElementAt(runs.Length / 2));

    private static void Agree(string name, int index, double objective, double bound, double optimum)
    {
        const double Rounding = 1e-6;
        if (!(objective <= optimum + Rounding && optimum <= bound + Rounding))
        {
            throw new InvalidOperationException(
                $"On instance {index}, {name} has the optimum from {objective} to {bound}, but enumeration finds {optimum}.");
        }
    }
}
