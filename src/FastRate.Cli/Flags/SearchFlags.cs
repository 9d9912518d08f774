using System.CommandLine;

namespace FastRate.Cli.Flags;

/// <summary>The tolerances and limits of each solve.</summary>
internal sealed class SearchFlags(Command command, string defaultTimeLimit = "none", bool hasSeed = false)
{
    private readonly Flag absoluteGap = new(command, "--abs-gap", "X",
        "The gap to prove, in the objective's unit. [default: 1e-6, unless --rel-gap is given]");
    private readonly Flag relativeGap = new(command, "--rel-gap", "X",
        "The gap to prove, as a share of the objective's magnitude. [default: 1e-4, unless --abs-gap is given]");
    private readonly Flag timeLimit =
        new(command, "--time-limit", "TIME", $"For each instance, such as 500us, 20ms or 5s. [default: {defaultTimeLimit}]");
    private readonly Flag nodeLimit = new(command, "--node-limit", "N", "The most nodes for each instance.");
    private readonly Flag memory = new(command, "--search-memory", "SIZE", "For the open nodes of each search. [default: 256MB]");
    private readonly Option<bool> paperSettings =
        command.AddSwitch("--paper-settings", "Run dc as published: breadth first, with every cut kept.");
    private readonly Flag? seed =
        hasSeed ? new(command, "--seed", "S", "With the gains, it decides the powers of method random. [default: 0]") : null;

    public SolverOptions Read(ParseResult parsed)
    {
        var options = new SolverOptions
        {
            TimeLimit = timeLimit.Value(parsed, Quantities.Duration)
                ?? (defaultTimeLimit == "none" ? null : Quantities.Duration(defaultTimeLimit)),
            NodeLimit = nodeLimit.Value(parsed, Quantities.Whole(0)),
            PaperSettings = parsed.GetValue(paperSettings),
            Seed = seed?.Value(parsed, Quantities.Whole(0)) ?? 0,
        };

        // Set while parsing, so that a refusal names the flag.
        absoluteGap.Value(parsed, text => (options.AbsoluteGap = Quantities.Number(text)).Value);
        relativeGap.Value(parsed, text => (options.RelativeGap = Quantities.Number(text)).Value);
        memory.Value(parsed, text => options.SearchMemory = Quantities.Bytes(text));
        return options;
    }
}
