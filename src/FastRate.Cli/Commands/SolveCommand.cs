using System.CommandLine;
using FastRate.Cli.Flags;
using FastRate.Cli.Output;
using FastRate.Cli.Plots;
using FastRate.Cli.Running;
using FastRate.Data;
using FastRate.Data.Reading;
using FastRate.Data.Results;

namespace FastRate.Cli.Commands;

/// <summary>Solves one instance or a batch.</summary>
internal sealed class SolveCommand : Command
{
    private readonly Terminal terminal;
    private readonly InputFlags inputFlags;
    private readonly SearchFlags search;
    private readonly DestinationFlags destinationFlags;
    private readonly Flag method, threads, plot;
    private readonly ShardFlags shardFlags;

    public SolveCommand(Terminal terminal)
        : base("solve", """
            Find the best powers for one instance or a batch.

            Example:
              fastrate generate rayleigh --links 8 --count 5 | fastrate solve - --total-power 30dBm
            """)
    {
        this.terminal = terminal;
        inputFlags = new(this);
        method = new(this, "--method", "METHOD", $"{string.Join(", ", Names.AllMethods)}. [default: auto]");
        search = new(this, hasSeed: true);
        threads = this.AddThreads();
        destinationFlags = new(this);
        shardFlags = new(this, "instance", "JSON Lines or CSV");
        plot = new(this, "--plot", "FILE", "Draw one instance's powers, spectra, rates and bounds, as .png or .svg.");
        SetAction(parsed => (int)Run(parsed));
    }

    private ExitCode Run(ParseResult parsed)
    {
        ReadOptions read = inputFlags.Read(parsed);
        SolverOptions options = search.Read(parsed);
        options.Method = method.Value(parsed, Quantities.Method) ?? Method.Auto;
        Destination destination = destinationFlags.Read(parsed, inputFlags.PathsOf(parsed));
        string? plotPath = OutputPaths.Check(plot, parsed, [.. inputFlags.PathsOf(parsed), destination.Path], ".png", ".svg");
        Shard shard = shardFlags.Shard(parsed) ?? Shard.Whole;
        bool resume = shardFlags.Resumes(parsed), sharded = shardFlags.Shard(parsed) is not null;
        if ((resume && !destination.CanResume) || (shard.Count > 1 && destination.Format is ResultFormat.Npz or ResultFormat.Mat))
        {
            throw new UsageException(
                $"{(resume ? "--resume" : "--shard")} needs --output FILE in JSON Lines or CSV. "
                + "Afterwards, merge can turn that into NPZ or MAT.");
        }

        // Only results for standard output are worth solving before a pipe has ended.
        bool readsTwice = destination.Path is not null || plotPath is not null;
        using Input input = inputFlags.Open(parsed, read, terminal, readsTwice);
        (long Count, InstanceShape Shape)? size = input.Measure();
        void CheckForParts(bool hasParts)
        {
            if (hasParts)
            {
                PartRules.CheckFlags(input, read, options);
                PartRules.CheckOutputs(input, destination, plotPath);
            }
        }

        CheckForParts(size?.Shape.HasParts == true);
        RunRecord? record = destination.CanResume && (size!.Value.Count != 1 || resume || sharded || size.Value.Shape.HasParts)
            ? RunRecord.Of(input.File.Fingerprint(), size.Value.Count, size.Value.Shape,
                destination.Format == ResultFormat.Csv ? "csv" : "json", shard, ResumableOutput.SettingsOf(read, options))
            : null;
        record = size?.Shape.HasParts == true ? record?.With(PartRules.Sample(input)) : record;

        // A pipe shows only as it is read whether it holds parts.
        ProblemEntry Checked(ProblemEntry entry)
        {
            CheckForParts(size is null && entry.IsPart);
            return entry;
        }

        var tally = new Tally();
        Func<long, bool> isWanted = _ => true;
        using IEnumerator<ProblemEntry> entries =
            input.Read(index => shard.Has(index) && isWanted(index), Checked).GetEnumerator();
        List<ProblemEntry> first = [.. Remaining(entries).Take(2)];
        long? count = size?.Count ?? (first.Count < 2 && !sharded ? first.Count : null);
        input.CheckStart(first.FirstOrDefault(), count);

        // The lines of a JSON batch may differ, so there a refusal costs only its own instance.
        MethodChoice.Require([options.Method], count == 1 || input.File.Count is not null ? first : []);
        if (plotPath is not null && count != 1)
        {
            throw new UsageException($"--plot draws one instance, but {input.Name} holds {count}. Add --take 1.");
        }

        InstanceShape shape = size?.Shape ?? first.Where(entry => entry.IsValid)
            .Select(entry => InstanceShape.Of(entry.Problem!) with { HasParts = entry.IsPart })
            .Aggregate(default(InstanceShape), (most, one) => most.Covering(one));
        (IResultWriter opened, isWanted) = record is not null
            ? ResumableOutput.Open(destination.Path!, record, resume, tally)
            : (destination.Open(terminal, count, shape, () => input.Reading, input.Bandwidth), isWanted);
        using IResultWriter writer = opened;
        var job = new SolveRun(terminal, options, writer, tally)
        {
            Count = count is long all ? shard.SizeIn(all) - tally.Count : null,
            Threads = threads.ThreadCount(parsed),
            CanResume = record is not null,
            Trace = plotPath is null ? null : new(),
            IsForStandardOutput = destination.Path is null && plotPath is null,
            OutputIsScreen = destination.Path is null && terminal.OutputIsScreen,
        };
        ExitCode code = job.Run(first.Where(entry => isWanted(entry.Index)).Concat(Remaining(entries)));
        if (plotPath is not null && job.Last?.Power is not null)
        {
            SolvePlot.Save(plotPath, job.Last, job.Trace!);
        }

        if (destination.Path is not null && count != 1 && terminal.ErrorIsScreen)
        {
            terminal.Say(tally.Summary);
        }

        return code;
    }

    private static IEnumerable<ProblemEntry> Remaining(IEnumerator<ProblemEntry> entries)
    {
        while (entries.MoveNext())
        {
            yield return entries.Current;
        }
    }
}
