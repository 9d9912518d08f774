using System.CommandLine;
using FastRate.Cli.Flags;
using FastRate.Cli.Output;
using FastRate.Cli.Plots;
using FastRate.Cli.Running;
using FastRate.Cli.Studies;
using FastRate.Data;
using FastRate.Data.Text;
using FastRate.Model;

namespace FastRate.Cli.Commands;

/// <summary>Traces the rate region of two links.</summary>
internal sealed class RegionCommand : Command
{
    private const int DefaultPoints = 101, DefaultTableStep = 10;

    private readonly Terminal terminal;
    private readonly InputFlags inputFlags;
    private readonly SearchFlags search;
    private readonly StudyFlags studyFlags;
    private readonly Flag pointsFlag, threads;

    public RegionCommand(Terminal terminal)
        : base("region", """
            Show the pairs of rates that two links can have at once, and what time sharing adds.

            Example:
              fastrate generate rayleigh --links 2 | fastrate region - --time-sharing --plot region.png
            """)
    {
        this.terminal = terminal;
        inputFlags = new(this);
        pointsFlag = new(this, "--points", "N", $"On each edge. [default: {DefaultPoints}, of which the table shows a tenth]");
        search = new(this);
        threads = new(this, "--threads", "N", "Threads in each search. [default: 1]");
        studyFlags = new(this, canShard: false);
        SetAction(parsed => (int)Run(parsed));
    }

    private ExitCode Run(ParseResult parsed)
    {
        ReadOptions read = inputFlags.Read(parsed);
        SolverOptions options = search.Read(parsed);
        options.Threads = threads.Value(parsed, Quantities.Threads) ?? 1;
        int? points = (int?)pointsFlag.Value(parsed, Quantities.Whole(2, 100_000));
        StudyOutput output = studyFlags.Read(parsed, options, inputFlags.PathsOf(parsed));
        if (read.Objective is not null || read.Weights is not null || read.HasSource(FieldId.Weights))
        {
            terminal.Say("warning: a rate region is the same for all objectives and weights, so those have no effect.");
        }

        // The file's objective might refuse time sharing, which the region takes.
        using Input input = inputFlags.Open(parsed, read with { Objective = Objective.SumRate }, terminal, readsTwice: true);
        Problem problem = OnlyPair(input, output);
        CancellationToken interrupt = terminal.CatchInterrupts();
        if (options.TimeLimit is not null)
        {
            Region.WarmUp(problem);
        }

        CurrentSolve.Begin(0, Objective.MaxMin);
        new SlowSearchHint(terminal).Watch(options);
        var region = Region.Trace(problem, points ?? DefaultPoints, options, interrupt);
        if (interrupt.IsCancellationRequested)
        {
            terminal.Say("Interrupted. Part of an edge is not a region, so nothing was written.");
            return ExitCode.Interrupted;
        }

        if (region.Edges.All(edge => edge.Points.Length == 0))
        {
            terminal.Say($"No pair of rates was found. {region.WhyEmpty(options, interrupt)}");
            return ExitCode.NoAllocation;
        }

        var report = new RegionReport(region);
        string table = report.Table(points is null ? DefaultTableStep : 1, input.Units, terminal.Width);
        terminal.Print($"{table}{Quoting.Visible(input.Reading)}\n");
        output.Save(
            report.Rows(asLists: OutputPaths.Extension(output.TablePath) == ".json"), path => RegionPlot.Save(path, region));
        return ExitCode.Success;
    }

    private static Problem OnlyPair(Input input, StudyOutput output)
    {
        long count = input.MeasureForStudy(output).Count;
        if (count > 1)
        {
            throw new UsageException($"A rate region is of one instance, but {input.Name} holds {count:N0}. Add --take 1.");
        }

        Problem problem = input.Read().Single().Problem!;
        return problem.Links == 2 ? problem : throw new UsageException(
            $"A rate region is of two links, but {input.Name} has {problem.Links}."
            + (problem.Links > 2 ? " Add --links 2 to keep the first two." : ""));
    }
}
