using System.CommandLine;
using FastRate.Data;

namespace FastRate.Cli.Flags;

/// <summary>A scenario with its parameters and seed, and any fields of the problem that replace its own.</summary>
internal sealed class ScenarioFlags
{
    private static readonly string[] Kinds = ["rayleigh", "hex", "d2d"];

    private readonly Argument<string> kind =
        new("SCENARIO") { Description = "rayleigh, hex (hexagonal cells) or d2d (device to device)." };
    private readonly Flag seed, snr, siteDistance, shadowing, density, longestLink;
    private readonly Option<bool> noFading;
    private readonly ProblemFlags problem;

    public ScenarioFlags(Command command)
    {
        command.Arguments.Add(kind);
        seed = new(command, "--seed", "S", "The same seed gives the same instances everywhere. [default: 0]");
        snr = new(command, "--snr", "DB", "rayleigh: a power of 1 over the noise. [default: 20]");
        siteDistance = new(command, "--site-distance", "METRES", "hex: between neighbouring sites. [default: 500]");
        shadowing = new(command, "--shadowing", "DB", "hex: the standard deviation of the shadowing. [default: 8]");
        noFading = command.AddSwitch("--no-fading", "hex: leave out the Rayleigh fading.");
        density = new(command, "--density", "N", "d2d: links a square kilometre. [default: 50]");
        longestLink = new(command, "--longest-link", "METRES", "d2d: links are from 2 m to this long. [default: 65]");
        problem = new(command);
    }

    public SeededInstances Read(ParseResult parsed)
    {
        string name = parsed.GetRequiredValue(kind).ToLowerInvariant();
        if (!Kinds.Contains(name))
        {
            throw new UsageException($"'{name}' is not a scenario. Choose rayleigh, hex or d2d.");
        }

        (Option Flag, string Kind)[] owners =
        [
            (snr, "rayleigh"),
            (siteDistance, "hex"), (shadowing, "hex"), (noFading, "hex"),
            (density, "d2d"), (longestLink, "d2d"),
        ];
        foreach ((Option flag, string owner) in owners)
        {
            if (owner != name && parsed.GetResult(flag) is { Implicit: false })
            {
                throw new UsageException($"{flag.Name} is a parameter of {owner}, not of {name}.");
            }
        }

        (RayleighScenario rayleigh, HexagonalScenario hex, DeviceToDeviceScenario d2d) = (new(), new(), new());
        Scenario scenario = name switch
        {
            "rayleigh" => new RayleighScenario { SnrDb = snr.Value(parsed, Quantities.Decibels) ?? rayleigh.SnrDb },
            "hex" => new HexagonalScenario
            {
                SiteDistance = siteDistance.Value(parsed, Quantities.Number) ?? hex.SiteDistance,
                ShadowingDb = shadowing.Value(parsed, Quantities.Decibels) ?? hex.ShadowingDb,
                Fading = !parsed.GetValue(noFading),
            },
            _ => new DeviceToDeviceScenario
            {
                Density = density.Value(parsed, Quantities.Number) ?? d2d.Density,
                LongestLink = longestLink.Value(parsed, Quantities.Number) ?? d2d.LongestLink,
            },
        };
        ReadOptions fields = problem.Read(parsed);
        return fields.Sources is null
            ? new(name, scenario, seed.Value(parsed, Quantities.Whole(0)) ?? 0, fields, problem.Bandwidth(parsed))
            : throw new UsageException(
                $"{fields.Sources.Values.First()}: a scenario takes numbers. Give var: and file: to solve.");
    }
}

/// <summary>The instances of one seed. A total power that is given without a per-link limit replaces the scenario's.</summary>
internal sealed record SeededInstances(string Kind, Scenario Scenario, long Seed, ReadOptions Fields, double? Bandwidth)
{
    public ProblemEntry Create(int links, long index)
    {
        Problem problem = Scenario.Create(links, Seed, index);
        problem.Noise = Fields.Noise ?? problem.Noise;
        problem.MaxPower = Fields.MaxPower ?? (Fields.TotalPower is null ? problem.MaxPower : []);
        problem.Weights = Fields.Weights;
        problem.MinRates = Fields.MinRates;
        problem.SelfInterference = Fields.SelfInterference;
        (problem.TotalPower, problem.SinrGap) = (Fields.TotalPower, Fields.SinrGap ?? 1);
        return new(index, $"{Kind}-{links}-seed{Seed}-{index}", problem, null);
    }
}
