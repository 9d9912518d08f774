using System.Diagnostics;
using System.Text.RegularExpressions;
using FastRate.Data;
using static FastRate.Benchmarks.Timing;

namespace FastRate.Benchmarks;

/// <summary>
/// A scheduler's slot: hexagonal cells that each serve one user a subband. Users belong to the station that they hear best, and
/// weigh 1 over their usual rate.
/// </summary>
internal static class CellBenchmarks
{
    private const double Cap = 158.5;
    private const int Draws = 40, TimedSlots = 2000;

    private static readonly Shape[] Shapes = [new(3, 10, 13), new(7, 3, 4), new(7, 10, 13), new(19, 10, 1), new(19, 10, 13)];

    public static void Slots(Settings settings)
    {
        Heading("Cells × users × subbands", "Cap", "Equal power", "500 µs", "Worst 1%", "Below equal", "Over the limit: 99%",
            "Bytes",
            "5 ms");
        foreach ((Shape shape, bool isCapped) in Cases(settings))
        {
            Problem[] problems = shape.Draw(Draws, settings.Seed, isCapped);
            using var solver = new Solver(shape.Links, new() { TimeLimit = TimeSpan.FromMicroseconds(500) });
            solver.WarmUp(problems[0]);
            (double[] quick, double overshoot, long bytes) = Timed(solver, problems);
            double[] Objectives(Method method, double seconds)
            {
                solver.Options = new() { Method = method, TimeLimit = TimeSpan.FromSeconds(seconds) };
                return [.. problems.Select(problem => solver.Solve(problem).Result.Objective)];
            }

            (double[] equal, double[] slow) = (Objectives(Method.Equal, 1), Objectives(Method.Auto, 0.005));
            double[][] runs = [quick, slow, Objectives(Method.Local, 1), Objectives(Method.Auto, settings.LongRun)];
            double[] best = [.. problems.Select((_, at) => runs.Max(run => run.Where((_, slot) => slot % Draws == at).Max()))];
            double[] Shares(double[] found) => [.. found.Select((one, slot) => 100 * one / best[slot % Draws]).Order()];
            Row(shape, isCapped ? "22 dB" : "none", $"{Shares(equal).Average():F1}%", $"{Shares(quick).Average():F1}%",
                $"{Shares(quick)[TimedSlots / 100]:F1}%",
                    quick.Where((one, slot) => one < equal[slot % Draws] * (1 - 1e-12)).Count(),
                $"{overshoot:F0} µs", bytes, $"{Shares(slow).Average():F1}%");
        }
    }

    public static void Proofs(Settings settings)
    {
        (Shape Shape, double Gap, double Seconds)[] cases =
            [(new(7, 10, 1), 1e-3, 1), (new(3, 10, 13), 5e-3, 0.1), (new(7, 10, 13), 0.01, 2), (new(19, 10, 1), 0.05, 2)];
        Heading("Cells × users × subbands", "Cap", "Gap asked", "Limit", "Proved", "Nodes", "Time", "Mean gap");
        foreach ((Shape shape, double gap, double seconds) in cases)
        {
            foreach (bool isCapped in new[] { false, true })
            {
                Measurement one = Solve(
                    shape.Draw(shape.Cells * shape.Subbands < 10 ? 10 * settings.Count : settings.Count, settings.Seed, isCapped),
                    new() { RelativeGap = gap, TimeLimit = TimeSpan.FromSeconds(seconds) }, 0);
                Row(shape, isCapped ? "22 dB" : "none", $"{100 * gap:G2}%", Show(seconds), $"{one.Proved} of {one.Count}",
                    $"{one.Nodes:N0}", one.Time, $"{100 * one.Gap / one.SumRate:F2}%");
            }
        }
    }

    /// <summary>Each scheme weighs the users by 1 over its own average rates, while the channel fades.</summary>
    public static void ClosedLoop(Settings settings)
    {
        (string Name, SolverOptions Options)[] schemes =
        [
            ("500 µs", new() { TimeLimit = TimeSpan.FromMicroseconds(500), WarmStart = true }),
            ("20 rounds of FP", new() { Method = Method.Fp, MostRounds = 20 }), ("Equal power", new() { Method = Method.Equal }),
        ];
        Heading(["Bit/s/Hz a cell; 5% of the users get less than", "Cap", .. schemes.Select(scheme => scheme.Name)]);
        foreach ((Shape shape, bool isCapped) in Cases(settings))
        {
            Problem[] layouts = shape.Draw(4, settings.Seed, isCapped, fades: false);
            string Throughput(SolverOptions options)
            {
                using var solver = new Solver(shape.Links, options);
                solver.WarmUp(layouts[0]);
                double[] rates = [.. layouts.SelectMany(layout => Schedule(solver, layout)).Order()];
                return $"{rates.Average() * shape.Users:F2}; {rates[rates.Length / 20]:F3}";
            }

            Row([shape, isCapped ? "22 dB" : "none", .. schemes.Select(scheme => Throughput(scheme.Options))]);
        }
    }

    private static IEnumerable<(Shape, bool)> Cases(Settings settings) => Shapes
        .Where(shape => Regex.IsMatch($"{shape.Cells}x{shape.Users}x{shape.Subbands}", settings["only"] ?? ""))
        .SelectMany(shape => new[] { (shape, false), (shape, true) });

    public static (double[] Objectives, double Overshoot, long Bytes) Timed(Solver solver, Problem[] problems)
    {
        double[] objectives = new double[TimedSlots], times = new double[TimedSlots];
        double[] power = new double[problems[0].PowerCount];
        Problem problem = problems[0].Clone();

        // A collection of the draws in the background would take time, and upset the count of bytes.
        GC.Collect();
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int slot = 0; slot < TimedSlots; slot++)
        {
            Problem next = problems[slot % problems.Length];
            problem.SetStations(next.StationGains, next.Stations, next.Serving);
            problem.Weights = next.Weights;
            long started = Stopwatch.GetTimestamp();
            objectives[slot] = solver.Solve(problem, power).Objective;
            times[slot] = (Stopwatch.GetElapsedTime(started) - solver.Options.TimeLimit!.Value).TotalMicroseconds;
        }

        long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
        return (objectives, Math.Max(Percentile99(times), 0), bytes);
    }

    /// <summary>Returns each user's mean rate for a hertz of the whole band.</summary>
    private static double[] Schedule(Solver solver, Problem layout)
    {
        const int Count = 400;
        const double Correlation = 0.9, Forgetting = 0.02;
        var random = new Random(1);
        double Normal() => Math.Sqrt(-Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        (Problem slot, double[] means) = (layout.Clone(), layout.StationGains.ToArray());
        double[] fades = [.. Enumerable.Range(0, 2 * means.Length).Select(_ => Normal())], gains = new double[means.Length];
        double[] power = new double[slot.PowerCount], rates = new double[slot.Links], sums = new double[slot.Links];
        double[] averages = [.. rates.Select(_ => 0.1 * slot.Carriers)];
        for (int count = 0; count < Count; count++)
        {
            for (int at = 0; at < fades.Length; at++)
            {
                fades[at] = (Correlation * fades[at]) + (Math.Sqrt(1 - (Correlation * Correlation)) * Normal());
                gains[at / 2] = (at % 2 == 0 ? 0 : gains[at / 2]) + (means[at / 2] * fades[at] * fades[at]);
            }

            slot.SetStations(gains, layout.Stations, layout.Serving);
            slot.Weights = [.. averages.Select(average => 1 / average)];
            solver.Solve(slot, power, rates);
            for (int k = 0; k < rates.Length; k++)
            {
                (averages[k], sums[k]) = (double.Lerp(averages[k], rates[k], Forgetting), sums[k] + rates[k]);
            }
        }

        return [.. sums.Select(sum => sum / Count / slot.Carriers)];
    }

    internal sealed record Shape(int Cells, int Users, int Subbands)
    {
        public int Links => Cells * Users;

        public Problem[] Draw(int count, int seed, bool isCapped, bool fades = true) =>
            [.. Enumerable.Range(0, count).Select(index =>
        {
            Problem Drawn(bool fading) =>
                new HexagonalScenario { UsersPerCell = Users, Carriers = Subbands, StrongestServes = true, Fading = fading }
                    .Create(Links, seed, index);
            (Problem problem, double[] means) = (Drawn(fades), Drawn(false).StationGains[..(Links * Cells)].ToArray());
            double noise = problem.Noise[0] * Subbands / problem.StationPower[0];
            problem.Weights =
                [.. means.Chunk(Cells).Select(row => 1 / Math.Log2(1 + (row.Max() / (row.Sum() - row.Max() + noise))))];
            problem.ExclusiveStations = true;
            problem.MaxSinr = isCapped ? [Cap] : [];
            return problem;
        })];

        public override string ToString() => $"{Cells} × {Users} × {Subbands}";
    }
}
