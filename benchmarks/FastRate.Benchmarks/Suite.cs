using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using FastRate.Data;
using static FastRate.Benchmarks.Timing;

namespace FastRate.Benchmarks;

/// <summary>
/// The seeded families that tuning is judged on, each under both kinds of limit. Each is measured in a process of its own,
/// so that another build of the library, or another vector width, can be run beside it.
/// </summary>
internal static class Suite
{
    public const string ChildCommand = "measure";

    private const string TotalSuffix = ", total power";

    // An infeasible problem has no sum rate.
    private static readonly JsonSerializerOptions WithNaN =
        new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    public static void Run(Settings settings)
    {
        string? other = settings["against"] is string folder ? WithLibraryOf(folder) : null;
        Heading(["Family", "Proved", "Nodes", "Time", "A node", "Gap left",
            .. other is null ? [] : (string[])["The other build: proved", "Nodes", "Time", "Ratio of times", "Of the slowest"]]);
        foreach (string name in Families(settings).SelectMany(family => family.Value.Names(family.Key))
            .Where(name => Regex.IsMatch(name, settings["only"] ?? "")))
        {
            // In turns, so that a slow spell of the machine does not fall on one build alone.
            (Measurement Ours, Measurement? Theirs)[] turns = [.. Enumerable.Range(0, other is null ? 1 : settings.Turns)
                .Select(_ => (InChild(AppContext.BaseDirectory, name, settings),
                    other is null ? null : InChild(other, name, settings)))];
            Measurement ours = turns.MinBy(turn => turn.Ours.Seconds).Ours;
            object[] theirs = turns.MinBy(turn => turn.Theirs?.Seconds).Theirs is Measurement those
                ? [$"{those.Proved} of {those.Count}", $"{those.Nodes:N0}", those.Time, $"{those.Seconds / ours.Seconds:F2}×",
                    $"{those.Slowest / ours.Slowest:F1}×"]
                : [];
            Row([name, $"{ours.Proved} of {ours.Count}", $"{ours.Nodes:N0}", ours.Time, Show(ours.Seconds / ours.Nodes),
                ours.Proved < ours.Count ? $"{ours.Gap:G3}" : "", .. theirs]);
        }

        if (other is not null)
        {
            Directory.Delete(other, recursive: true);
        }
    }

    public static void Builds(Settings settings)
    {
        Heading("Family", "C#", "C# without AVX-512", "Ratio", "C library", "Ratio to C#");
        foreach (string name in new[] { "Rayleigh K = 16, 20 dB", "Rayleigh K = 16, 20 dB" + TotalSuffix, "7 cells" })
        {
            Measurement Once(bool withoutAvx512, params string[] more) =>
                InChild(AppContext.BaseDirectory, name, new([.. settings.Words, .. more]), withoutAvx512);

            // In turns, so that a slow spell of the machine does not fall on one build alone.
            Measurement?[][] rounds = [.. Enumerable.Range(0, 5).Select(_ => new[]
            {
                Once(false), Once(true), settings["native"] is null ? null : Once(false, "--through", "c"),
            })];
            Measurement? Quickest(int build) => rounds.Select(round => round[build]).MinBy(one => one?.Seconds);
            (Measurement wide, Measurement narrow, Measurement? native) = (Quickest(0)!, Quickest(1)!, Quickest(2));
            Row(name, wide.Time, narrow.Time, $"{narrow.Seconds / wide.Seconds:F2}×", native?.Time ?? "",
                native is null ? "" : $"{native.Seconds / wide.Seconds:F2}×");
        }
    }

    public static void MeasureAsChild(string name, Settings settings)
    {
        bool total = name.EndsWith(TotalSuffix, StringComparison.Ordinal);
        Family family = Families(settings)[total ? name[..^TotalSuffix.Length] : name];
        Problem[] problems = family.Make(total);
        var options = new SolverOptions { AbsoluteGap = settings.Gap, TimeLimit = TimeSpan.FromSeconds(family.Seconds) };
        Measurement measured = Alternate(problems, [options], leastSeconds: 1, solver => solver.WarmUp())[0];
        if (settings["through"] == "c")
        {
            using var client = new NativeClient(settings["native"]!, problems[0].Links, options);
            var power = new double[problems[0].Links];
            double Pass() => Seconds(() => Array.ForEach(problems, problem => client.Solve(problem, power))) / problems.Length;
            int passes = (int)(1 / (measured.Seconds * problems.Length)) + 1;
            measured = measured with { Seconds = Enumerable.Range(0, passes).Min(_ => Pass()) };
        }

        Console.WriteLine(JsonSerializer.Serialize(measured, WithNaN));
    }

    private static OrderedDictionary<string, Family> Families(Settings settings)
    {
        Family Drawn(Scenario scenario, int links, int count, double seconds = 60) =>
            new(total => Instances.Drawn(scenario, links, count, settings.Seed, total), seconds);
        OrderedDictionary<string, Family> families = [];
        (int Links, int Snr, int Count)[] sizes =
        [
            (8, 20, 1000), (16, 0, 100), (16, 10, 100), (16, 20, 100), (16, 30, 100), (32, 20, 100), (48, 10, 3), (48, 20, 3),
            (64, 10, 2), (64, 20, 2),
        ];
        foreach ((int links, int snr, int count) in sizes)
        {
            families[$"Rayleigh K = {links}, {snr} dB"] = Drawn(new RayleighScenario { SnrDb = snr }, links, count);
        }

        families["Rayleigh K = 96, 20 dB"] = Drawn(new RayleighScenario(), 96, 6) with { Totals = [true] };
        families["Weighted Rayleigh K = 16"] = new(total => families["Rayleigh K = 16, 20 dB"].Make(total).Weighted(), 20);
        families["Minimum rates, Rayleigh K = 12"] =
            new(total => Drawn(new RayleighScenario(), 12, 100).Make(total).WithMinimumRates(), 20);
        families["7 cells"] = Drawn(new HexagonalScenario(), 7, 100);
        families["19 cells"] = Drawn(new HexagonalScenario(), 19, 6);
        families["Device to device K = 15"] = Drawn(new DeviceToDeviceScenario(), 15, 10);
        families["Device to device K = 18"] = Drawn(new DeviceToDeviceScenario(), 18, 6);
        families["Rayleigh K = 128, for 2 s"] = Drawn(new RayleighScenario(), 128, 4, seconds: 2);
        if (settings["network"] is string path)
        {
            families["Measured network"] = new(total => Instances.Network(path, total), 120);
        }

        foreach (string file in settings["problems"] is string folder ? Directory.GetFiles(folder).Order().ToArray() : [])
        {
            families[Path.GetFileName(file)] = new(_ => Instances.Stored(file), 30) { Totals = [false] };
        }

        return families;
    }

    // A copy of these benchmarks, with the other build's library in place of ours.
    private static string WithLibraryOf(string folder)
    {
        string copy = Directory.CreateTempSubdirectory("fastrate-benchmarks-").FullName;
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory))
        {
            string name = Path.GetFileName(file);
            bool isLibrary = name is "FastRate.Core.dll" or "FastRate.Data.dll";
            File.Copy(isLibrary ? Path.Combine(folder, name) : file, Path.Combine(copy, name));
        }

        return copy;
    }

    private static Measurement InChild(string folder, string name, Settings settings, bool withoutAvx512 = false)
    {
        string[] arguments = [Path.Combine(folder, "FastRate.Benchmarks.dll"), ChildCommand, name, .. settings.Words];
        var start = new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true };
        start.Environment["DOTNET_EnableAVX512"] = withoutAvx512
            ? "0"
            : Environment.GetEnvironmentVariable("DOTNET_EnableAVX512") ?? "1";
        using Process child = Process.Start(start)!;
        return JsonSerializer.Deserialize<Measurement>(child.StandardOutput.ReadToEnd(), WithNaN)!;
    }

    /// <summary>Its instances under per-link limits or a total, and the time limit of each.</summary>
    private sealed record Family(Func<bool, Problem[]> Make, double Seconds)
    {
        public bool[] Totals { get; init; } = [false, true];

        public IEnumerable<string> Names(string name) => Totals.Select(total => total ? name + TotalSuffix : name);
    }
}
