using System.Diagnostics;
using FastRate.Data;
using static FastRate.Benchmarks.Timing;

namespace FastRate.Benchmarks;

/// <summary>The installed command as a whole process: its start, and a long batch beside the library's own batch call.</summary>
internal static class ToolBenchmarks
{
    public static void Run(Settings settings)
    {
        if (settings.Lacks("tool"))
        {
            return;
        }

        string tool = Path.GetFullPath(settings["tool"]!), folder = Directory.CreateTempSubdirectory("fastrate-tool-").FullName;
        File.Copy(Path.Combine(AppContext.BaseDirectory, "three-links.json"), Path.Combine(folder, "one.json"));
        double[] starts = [.. Enumerable.Range(0, 11).Select(_ => Execute(tool, folder, "solve one.json").Seconds).Order()];
        Console.WriteLine($"Solving the example takes {Show(starts[5])}, the median of 11 runs.\n");

        Heading("K = 4, from NPY to CSV", "Command", "Peak memory", "Library's batch call", "Ratio");
        foreach (int count in new[] { 100_000, 1_000_000 })
        {
            Execute(tool, folder, $"generate rayleigh --links 4 --count {count} --seed {settings.Seed} --output batch.npy");
            (double seconds, long memory) = Enumerable.Range(0, 2)
                .Min(_ => Execute(tool, folder, "solve batch.npy --noise 0.01 --max-power 1 --output out.csv"));
            double library = TimeBatchCall(count, settings.Seed);
            Row($"{count:N0} instances", Show(seconds), $"{memory / 1e6:F0} MB", Show(library), $"{seconds / library:F2}×");
        }

        Directory.Delete(folder, recursive: true);
    }

    private static double TimeBatchCall(int count, int seed)
    {
        var scenario = new RayleighScenario();
        double[] gains = new double[16 * count], power = new double[4 * count], rates = new double[4 * count];
        for (int index = 0; index < count; index++)
        {
            scenario.Fill(gains.AsSpan(16 * index, 16), 4, seed, index);
        }

        var results = new SolveResult[count];
        using var batch = new BatchSolver(4);
        return Enumerable.Range(0, 2)
            .Min(_ => Seconds(() => batch.Solve(scenario.Create(4, seed), gains, results, power, rates)));
    }

    private static (double Seconds, long PeakBytes) Execute(string tool, string folder, string arguments)
    {
        var watch = Stopwatch.StartNew();
        using Process run = Process.Start(new ProcessStartInfo(tool, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        long peak = 0;
        while (!run.WaitForExit(250))
        {
            try
            {
                run.Refresh();
                peak = Math.Max(peak, run.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It ended between the wait and the look.
            }
        }

        return run.ExitCode == 0
            ? (watch.Elapsed.TotalSeconds, peak)
            : throw new InvalidOperationException(run.StandardError.ReadToEnd());
    }
}
