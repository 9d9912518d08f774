using System.CommandLine;
using FastRate.Cli.Flags;
using FastRate.Cli.Output;
using FastRate.Cli.Running;
using FastRate.Cli.Studies;
using FastRate.Data.Results;
using FastRate.Engine;

namespace FastRate.Cli.Commands;

/// <summary>Times methods on a scenario as its number of links grows.</summary>
internal sealed class ScaleCommand : Command
{
    private readonly Terminal terminal;
    private readonly ScenarioFlags scenario;
    private readonly SearchFlags search;
    private readonly StudyFlags studyFlags;
    private readonly Flag linksFlag, countFlag, methodsFlag, threadsFlag;

    public ScaleCommand(Terminal terminal)
        : base("scale", """
            Show time, nodes, share proved and remaining gap against the number of links.

            Example:
              fastrate scale rayleigh --links 4,8,16,24 --count 10 --total-power 1 --time-limit 1s --plot scale.png
            """)
    {
        this.terminal = terminal;
        linksFlag = new(this, "--links", "K,K,…", "The sizes to run.") { Required = true };
        countFlag = new(this, "--count", "N", "Instances of each size. [default: 10]");
        methodsFlag = this.AddMethods("auto");
        threadsFlag = new(this, "--threads", "N,N,…",
            "Threads in each search. Several give the speed-up over the first. [default: 1]");
        scenario = new(this);
        search = new(this, defaultTimeLimit: "10s");
        studyFlags = new(this);
        SetAction(parsed => (int)Run(parsed));
    }

    private ExitCode Run(ParseResult parsed)
    {
        SeededInstances instances = scenario.Read(parsed);
        SolverOptions options = search.Read(parsed);
        int[] sizes = [.. linksFlag.List(parsed, Quantities.Links)!.Distinct().Order()];
        int[] threadCounts = [.. (threadsFlag.List(parsed, Quantities.Threads) ?? [1]).Distinct()];
        int count = (int)(countFlag.Value(parsed, Quantities.Whole(1, 10_000_000)) ?? 10);
        Method[] methods = methodsFlag.Methods(parsed) ?? [Method.Auto];
        StudyOutput output = studyFlags.Read(parsed, options, scenario.PathsOf(parsed));
        output.Provenance["seed"] = options.Seed = instances.Seed;

        // A list of weights that fits only one size should fail now, not an hour in.
        Array.ForEach(sizes, links => instances.Create(links, 0));
        MethodChoice.Require(methods, [instances.Create(sizes[0], 0)]);
        if (methods.Contains(Method.Dc) && sizes[^1] > Router.MostLinksForDc)
        {
            terminal.Say($"warning: dc takes up to {Router.MostLinksForDc} links, so it is left out beyond that.");
        }

        ScaleRun[] runs = [..
            from links in sizes
            from method in methods
            where method != Method.Dc || links <= Router.MostLinksForDc
            from threads in threadCounts
            select new ScaleRun(links, method, threads)];
        var units = new ObjectiveUnits(
            instances.Fields.Objective ?? default, instances.Fields.Weights?.Any(weight => weight != 1) == true,
            instances.Bandwidth);
        output.Describe(units);
        var study = new ScaleStudy
        {
            Instances = count,
            Provenance = output.Provenance,
            Units = units,
            Runs = runs,
            TimeLimit = options.TimeLimit,
        };
        SortedDictionary<string, string> Settings() => ResumableOutput.SettingsOf(instances.Fields, options,
        [
            ("the command", Name), ("the scenario", instances.Kind), ("--seed", instances.Seed), .. scenario.Parameters(parsed),
            ("--links", string.Join(',', sizes)), ("--count", count), ("--threads", string.Join(',', threadCounts)),
            ("--methods", string.Join(',', methods.Select(Names.Word))),
        ]);
        using var trials = new Trials(terminal, study, output, WarmUp.Full, Settings);
        foreach ((int round, ScaleRun run) in runs.Index().TakeWhile(_ => !trials.IsInterrupted))
        {
            // One instance at a time, so that no run is timed beside another or straight after its twin.
            trials.Run(
                [round],
                (_, wanted) => Enumerable.Range(0, count).Where(at => wanted(at)).Select(at => instances.Create(run.Links, at)),
                Trials.Variants(options, [run.Method], run.Threads), workers: 1);
        }

        return trials.Finish();
    }
}
