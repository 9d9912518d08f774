using System.CommandLine;
using FastRate.Data;
using FastRate.Data.Reading;
using FastRate.Model;

namespace FastRate.Cli.Flags;

/// <summary>A scenario with its parameters and seed, and any fields of the problem that replace its own.</summary>
internal sealed class ScenarioFlags
{
    private static readonly string[] Kinds = ["rayleigh", "hex", "d2d"];

    private readonly Argument<string> kind =
        new("SCENARIO") { Description = "rayleigh, hex (hexagonal cells) or d2d (device to device)." };
    private readonly Flag seed, snr, siteDistance, shadowing, usersPerCell, serving, carriers, density, longestLink;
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
        usersPerCell =
            new(command, "--users-per-cell", "U", "hex: they share their station's power; --links counts all. [default: 1]");
        serving = new(command, "--serving", "strongest",
            "hex: each user hears its own station best on average, and the gains are users × stations.");
        carriers = new(command, "--carriers", "N", "hex: cut the band into carriers that fade apart. [default: 1]");
        density = new(command, "--density", "N", "d2d: links a square kilometre. [default: 50]");
        longestLink = new(command, "--longest-link", "METRES", "d2d: links are from 2 m to this long. [default: 65]");
        problem = new(command);
    }

    /// <summary>Those that were given, in a form that does not depend on how they were spelled.</summary>
    public IEnumerable<(string Flag, object? Value)> Parameters(ParseResult parsed) =>
        new[] { snr, siteDistance, shadowing, usersPerCell, carriers, density, longestLink }
            .Select(flag => (flag.Name, (object?)flag.Value(parsed, Quantities.Decibels)))
            .Append((noFading.Name, parsed.GetValue(noFading) ? "set" : null))
            .Append((serving.Name, StrongestServes(parsed) ? "strongest" : null));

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
            (siteDistance, "hex"), (shadowing, "hex"), (noFading, "hex"), (usersPerCell, "hex"), (carriers, "hex"),
            (serving, "hex"), (density, "d2d"), (longestLink, "d2d"),
        ];
        foreach ((Option flag, string owner) in owners)
        {
            if (owner != name && parsed.GetResult(flag) is { Implicit: false })
            {
                throw new UsageException($"{flag.Name} is a parameter of {owner}, not of {name}.");
            }
        }

        ReadOptions fields = problem.Read(parsed);
        (RayleighScenario rayleigh, HexagonalScenario hex, DeviceToDeviceScenario d2d) = (new(), new(), new());
        Scenario scenario = name switch
        {
            "rayleigh" => new RayleighScenario { SnrDb = snr.Value(parsed, Quantities.Decibels) ?? rayleigh.SnrDb },
            "hex" => new HexagonalScenario
            {
                SiteDistance = siteDistance.Value(parsed, Quantities.Number) ?? hex.SiteDistance,
                ShadowingDb = shadowing.Value(parsed, Quantities.Decibels) ?? hex.ShadowingDb,
                Fading = !parsed.GetValue(noFading),
                UsersPerCell = usersPerCell.Value(parsed, Quantities.Links) ?? hex.UsersPerCell,
                StrongestServes = StrongestServes(parsed),
                KeepsStations = fields.ExclusiveStations,
                Carriers = (int?)carriers.Value(parsed, Quantities.Whole(1, Problem.MaxCarriers)) ?? hex.Carriers,
            },
            _ => new DeviceToDeviceScenario
            {
                Density = density.Value(parsed, Quantities.Number) ?? d2d.Density,
                LongestLink = longestLink.Value(parsed, Quantities.Number) ?? d2d.LongestLink,
            },
        };
        if ((fields.StationPower is not null || fields.ExclusiveStations) && scenario is not HexagonalScenario)
        {
            string flag = fields.ExclusiveStations ? "--exclusive stations" : "--station-power";
            throw new UsageException($"{flag} is a parameter of hex, not of {name}.");
        }

        return fields.Sources is null
            ? new(name, scenario, seed.Value(parsed, Quantities.Whole(0)) ?? 0, fields, problem.Bandwidth(parsed))
            : throw new UsageException(
                $"{fields.Sources.Values.First()}: a scenario takes numbers. Give var: and file: to solve.");
    }

    /// <summary>The files that fields come from. No output may overwrite them.</summary>
    public string[] PathsOf(ParseResult parsed) => problem.TablePath(parsed);

    private bool StrongestServes(ParseResult parsed) => serving.Value(parsed, text => Quantities.OneOf(text, ["strongest"])) == 0;
}

/// <summary>The instances of one seed. A total power replaces the scenario's limits, but not those that are given.</summary>
internal sealed record SeededInstances(string Kind, Scenario Scenario, long Seed, ReadOptions Fields, double? Bandwidth)
{
    public ProblemEntry Create(int links, long index)
    {
        Problem problem = Scenario.Create(links, Seed, index);
        problem.MaxPower = Fields is { TotalPower: null, StationPower: null } ? problem.MaxPower : [];
        foreach (Field field in Field.Stored.Where(field => Fields.Gives(field.Id)))
        {
            problem.Set(field.Id, Fields.Given[field.Id]);
        }

        if (Fields is not { TotalPower: null, Budgets: null, StationPower: null })
        {
            problem.ClearBudgets();
            InstanceBuilder.AddBudgets(problem, Fields.Budgets ?? [], links);
        }

        if (Fields.StationPower is not null)
        {
            ((HexagonalScenario)Scenario).AddStationBudgets(problem, Fields.StationPower);
        }

        Fields.Sets?.AddTo(problem, links);
        DiscreteFields.AddTo(problem, Fields);
        problem.Validate();
        return new(index, $"{Kind}-{links}-seed{Seed}-{index}", problem, null);
    }
}
