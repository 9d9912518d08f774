using System.Text;
using System.Text.Json;
using FastRate.Data;
using static FastRate.Benchmarks.Timing;

namespace FastRate.Benchmarks;

/// <summary>Stations with budgets, and carriers.</summary>
internal static class CarrierBenchmarks
{
    public static void Stations(Settings settings)
    {
        Heading("Network", "Carriers", "Asked", "Instances", "Proved", "Mean time", "Mean gap");
        (int Cells, int Carriers, int Count, double? Gap, double? Seconds)[] cases =
            [(7, 1, 100, null, null), (7, 16, 20, 1e-3, null), (7, 16, 20, null, null), (19, 1, settings.Count, null, 2)];
        foreach ((int cells, int carriers, int count, double? gap, double? seconds) in cases)
        {
            var scenario = new HexagonalScenario { UsersPerCell = 3, Carriers = carriers };
            Measurement measured = Solve(
                [.. Enumerable.Range(0, count).Select(index => scenario.Create(3 * cells, settings.Seed, index))],
                new() { RelativeGap = gap, TimeLimit = seconds is double limit ? TimeSpan.FromSeconds(limit) : null },
                    leastSeconds: 3);
            Row($"{cells} cells of 3 users", carriers, gap is null ? seconds is null ? "default" : $"{seconds} s"
                : $"{100 * gap}%",
                count, measured.Proved, measured.Time, $"{100 * measured.Gap / measured.SumRate:G3}%");
        }
    }

    public static void Carriers(Settings settings)
    {
        Heading("Problem", "Carriers", "Proved", "Mean time", "Over the first", "Two threads");
        double? first = null;
        foreach (int carriers in (int[])[410, 4096])
        {
            Problem[] problems =
                [.. Enumerable.Range(0, 10).Select(index => Faded(links: 4, carriers, (100 * settings.Seed) + index))];
            Measurement[] measured = Alternate(problems, [new(), new() { Threads = 2 }], leastSeconds: 12);
            Row("Rayleigh K = 4", carriers, $"{measured[0].Proved} of 10", measured[0].Time,
                $"{measured[0].Seconds / (first ??= measured[0].Seconds):F1}×", measured[1].Time);
        }

        foreach (string line in settings.Lacks("dsl") ? [] : File.ReadLines(settings["dsl"]!))
        {
            ProblemEntry entry = Read(JsonElement.Parse(line).GetProperty("problem").GetRawText());
            Measurement[] measured = Alternate([entry.Problem!], [new(), new() { Threads = 2 }], leastSeconds: 2);
            Row(entry.Name!, entry.Problem!.Carriers, $"{measured[0].Proved} of 1", measured[0].Time, "", measured[1].Time);
        }
    }

    private static ProblemEntry Read(string json)
    {
        using ProblemFile file = ProblemFile.Open(new MemoryStream(Encoding.UTF8.GetBytes(json)));
        return file.Read().Single();
    }

    // At 10 dB when the power is spread evenly.
    private static Problem Faded(int links, int carriers, int seed)
    {
        var random = new Random(seed);
        return new([.. Enumerable.Range(0, carriers * links * links).Select(_ => -Math.Log(1 - random.NextDouble()))], carriers)
        {
            Noise = [0.1],
            MaxPower = [carriers],
        };
    }
}
