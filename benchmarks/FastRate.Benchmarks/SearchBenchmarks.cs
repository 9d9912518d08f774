using System.Diagnostics;
using FastRate.Data;
using static FastRate.Benchmarks.Timing;

namespace FastRate.Benchmarks;

/// <summary>What settings, threads and structure do to a search.</summary>
internal static class SearchBenchmarks
{
    public static void Dc(Settings settings)
    {
        var usual = new SolverOptions { Method = Method.Dc, AbsoluteGap = 0.01 };
        SolverOptions paper = usual.Clone();
        (paper.PaperSettings, paper.TimeLimit) = (true, TimeSpan.FromSeconds(3));
        Measurement[] both = Alternate(Instances.Channels(settings, 6, 8, total: true), [paper, usual], 0);
        Heading("K = 6, total power", "Proved", "Nodes", "Time", "Ratio");
        Row("The paper's settings, stopped at 3 s", $"{both[0].Proved} of 8", $"{both[0].Nodes:N0}", both[0].Time, "");
        Row("Default", $"{both[1].Proved} of 8", $"{both[1].Nodes:N0}", both[1].Time, $"{both[0].Seconds / both[1].Seconds:F0}×");
    }

    public static void Threads(Settings settings)
    {
        (string Name, Method Method, Problem[] Problems)[] cases =
        [
            ("dc, K = 8, total power", Method.Dc, Instances.Channels(settings, 8, 8, total: true)),
            ("prices, K = 8", Method.Prices, Instances.Channels(settings, 8, 100)),
            ("prices, Rayleigh K = 64", Method.Prices, Instances.Drawn(new RayleighScenario(), 64, 4, settings.Seed)),
            ("prices, Rayleigh K = 96, total power", Method.Prices,
                Instances.Drawn(new RayleighScenario(), 96, 3, settings.Seed, total: true)),
            ("prices, 19 cells", Method.Prices, Instances.Drawn(new HexagonalScenario(), 19, 2, settings.Seed)),
        ];
        Heading("Work", "One thread", "Two threads", "Speed-up", "Speed-up of two solvers that share nothing");
        foreach ((string name, Method method, Problem[] problems) in cases)
        {
            Solver On(int threads) => new(problems[0].Links, new() { Method = method, AbsoluteGap = 0.01, Threads = threads });
            using Solver first = On(1), second = On(1), both = On(2);
            void SolveAll(Solver solver) => Array.ForEach(problems, problem => solver.Solve(problem));

            // The last shows what the machine allows: virtual cores need not be whole ones.
            void SideBySide() => Parallel.Invoke(() => SolveAll(first), () => SolveAll(second));
            Action[] ways = [() => SolveAll(first), () => SolveAll(both), SideBySide];
            double[] best = [.. ways.Select(_ => double.PositiveInfinity)];
            for (var watch = Stopwatch.StartNew(); watch.Elapsed.TotalSeconds < 15;)
            {
                best = [.. best.Zip(ways, (least, way) => Math.Min(least, Seconds(way) / problems.Length))];
            }

            Row(name, Show(best[0]), Show(best[1]), $"{best[0] / best[1]:F2}×", $"{2 * best[0] / best[2]:F2}×");
        }
    }

    public static void MinimumRates(Settings settings)
    {
        Heading("K = 8, binding minimum rates", "Nodes at a gap of 1e-2", "At 1e-4", "Ratio");
        foreach (bool total in new[] { false, true })
        {
            Measurement[] both = Alternate(Instances.Channels(settings, 8, 100, total).WithMinimumRates(),
                [new() { AbsoluteGap = 1e-2 }, new() { AbsoluteGap = 1e-4 }], 0);
            Row(total ? "Total power" : "Per-link limits", $"{both[0].Nodes:F0}", $"{both[1].Nodes:F0}",
                $"{both[1].Nodes / both[0].Nodes:F2}×");
        }
    }

    public static void Groups(Settings settings)
    {
        const int Count = 32, Size = 4, Links = Count * Size;
        Problem[] groups = Instances.Drawn(new RayleighScenario(), Size, Count, settings.Seed);
        var gains = new double[Links, Links];
        for (int i = 0; i < Links * Size; i++)
        {
            // Interleaved, so that no group is a block of the matrix.
            (int group, int k, int l) = (i / (Size * Size), i / Size % Size, i % Size);
            gains[(k * Count) + group, (l * Count) + group] = groups[group].Gains[(k * Size) + l];
        }

        var options = new SolverOptions { AbsoluteGap = 0.01, TimeLimit = TimeSpan.FromSeconds(2) };
        Measurement apart = Solve(groups, options), together = Solve([new(gains) { Noise = [0.01], MaxPower = [1] }], options);
        Heading("32 groups of 4 links", "Proved", "Sum rate", "Time", "Ratio");
        Row("One by one", apart.Proved == Count, $"{Count * apart.SumRate:F3}", Show(Count * apart.Seconds), "");
        Row("As one problem", together.Proved == 1, $"{together.SumRate:F3}", together.Time,
            $"{together.Seconds / (Count * apart.Seconds):F2}×");
    }
}
