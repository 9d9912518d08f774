using System.CommandLine;
using FastRate.Cli.Flags;
using FastRate.Cli.Output;
using FastRate.Cli.Plots;
using FastRate.Cli.Running;
using FastRate.Cli.Studies;
using FastRate.Data;
using FastRate.Model;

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
        StudyOutput output = studyFlags.Read(parsed, options);
        output.Provenance["seed"] = instances.Seed;

        // A list of weights that fits only one size should fail now, not an hour in.
        Array.ForEach(sizes, links => instances.Create(links, 0));
        MethodChoice.Require(methods, [instances.Create(sizes[0], 0)]);
        if (methods.Contains(Method.Dc) && sizes[^1] > MethodScope.MostLinksForDc)
        {
            terminal.Say($"warning: dc takes up to {MethodScope.MostLinksForDc} links, so it is left out beyond that.");
        }

        var scaling = new Scaling();
        (int Links, SolverOptions Variant)[] runs = [..
            from links in sizes
            from method in methods
            where method != Method.Dc || links <= MethodScope.MostLinksForDc
            from threads in threadCounts
            select (links, Trials.Variants(options, [method], threads)[0])];
        using var trials = new Trials(terminal, (long)count * runs.Length, WarmUp.Full);
        foreach ((int links, SolverOptions variant) in runs.TakeWhile(_ => !trials.IsInterrupted))
        {
            // One instance at a time, so that no run is timed beside another or straight after its twin.
            List<Trial> done = [];
            IEnumerable<ProblemEntry> entries = Enumerable.Range(0, count).Select(index => instances.Create(links, index));
            trials.Run(entries, [variant], workers: 1, (_, rows) => done.Add(Trial.Of(rows[0])));
            if (done.Count == count)
            {
                scaling.Points.Add(new(links, variant.Method, variant.Threads, [.. done], options.TimeLimit));
            }
        }

        var units = new ObjectiveUnits(
            instances.Fields.Objective ?? default, instances.Fields.Weights?.Any(weight => weight != 1) == true,
            instances.Bandwidth);
        output.Describe(units);
        terminal.Print(scaling.Table(units, terminal.Width));
        output.Save(scaling.Rows(units), path => ScalePlot.Save(path, scaling, units));
        return trials.Finish();
    }
}
