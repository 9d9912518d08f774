using System.CommandLine;
using System.Text;
using FastRate.Cli.Flags;
using FastRate.Cli.Output;
using FastRate.Cli.Running;
using FastRate.Data;
using FastRate.Data.Reading;
using FastRate.Data.Results;
using FastRate.Model;

namespace FastRate.Cli.Commands;

/// <summary>Writes seeded instances of a standard scenario.</summary>
internal sealed class GenerateCommand : Command
{
    private readonly Terminal terminal;
    private readonly ScenarioFlags scenario;
    private readonly Flag linksFlag, countFlag, output;

    public GenerateCommand(Terminal terminal)
        : base("generate", """
            Draw seeded instances of a standard scenario.

            Example:
              fastrate generate hex --links 7 --count 100 --seed 1 --output cells.jsonl
            """)
    {
        this.terminal = terminal;
        linksFlag = new(this, "--links", "K", "The links in each instance: the users of all cells.") { Required = true };
        countFlag = new(this, "--count", "N", "The number of instances. [default: 1]");
        output = new(this, "--output", "FILE",
            ".jsonl holds whole problems; .npy, .npz and .mat the gains alone; .csv those of one instance. "
            + "[default: JSON Lines to standard output]");
        scenario = new(this);
        SetAction(parsed => (int)Run(parsed));
    }

    private ExitCode Run(ParseResult parsed)
    {
        SeededInstances instances = scenario.Read(parsed);
        int links = linksFlag.Value(parsed, Quantities.Links)!.Value;
        long count = countFlag.Value(parsed, Quantities.Whole(1)) ?? 1;
        string? path =
            OutputPaths.Check(output, parsed, scenario.PathsOf(parsed), ".jsonl", ".json", ".npy", ".npz", ".mat", ".csv");
        string extension = OutputPaths.Extension(path);
        ProblemEntry first = instances.Create(links, 0);
        Problem sample = first.Problem!;
        if (extension == ".csv" && count > 1)
        {
            throw new UsageException("A CSV file holds one matrix. For a batch, write .jsonl, .npy, .npz or .mat.");
        }

        if (extension == ".csv" && sample is { Stations: > 0, HasCarriers: true })
        {
            throw new UsageException("A CSV file cannot hold users × stations on carriers. Write .jsonl, .npy, .npz or .mat.");
        }

        if (extension == ".mat")
        {
            MatOutput.CheckSize(count, sample.Channel.Stored.Length);
        }

        // Without a file there is nothing to finish, so Ctrl-C may end the process as usual.
        CancellationToken interrupt = path is null ? terminal.Cancellation : terminal.CatchInterrupts();
        using AtomicFile? file = path is null ? null : new(path);
        Stream stream = file?.Stream ?? terminal.Output;
        IEnumerable<ProblemEntry> entries =
            Draw(instances, first, count, showsProgress: path is not null, interrupt);
        switch (extension)
        {
            case ".csv":
                IEnumerable<string> lines =
                    sample.Channel.Stored.ToArray().Chunk(sample.Channel.Senders).Select(row => string.Join(',', row) + "\n");
                stream.Write(Encoding.UTF8.GetBytes(string.Concat(lines)));
                break;
            case ".npy" or ".npz" or ".mat":
                file!.WriteSeeking(seeking => SaveArray(seeking, extension, entries, InstanceShape.Of(sample), file.Folder));
                break;
            default:
                SaveLines(
                    stream, entries.TakeWhile((_, index) => path is not null || index % 16 != 15 || !terminal.OutputIsClosed()));
                break;
        }

        file?.Commit();
        if (extension is not ("" or ".jsonl" or ".json"))
        {
            terminal.Say($"{path} holds only the gains. Solve it with {string.Join(' ', FlagsFor(sample, count, extension))}");
        }

        return path is not null && interrupt.IsCancellationRequested ? ExitCode.Interrupted : ExitCode.Success;
    }

    /// <summary>Those that make the gains into the same problems again.</summary>
    private static IEnumerable<string> FlagsFor(Problem sample, long count, string extension)
    {
        foreach (Field field in Field.Stored.Where(field => !sample.Get(field.Id).IsEmpty))
        {
            yield return field.Unit == Unit.Switch ? field.Flag : $"{field.Flag} {field.Spell(sample.Get(field.Id))}";
        }

        if (sample.Stations > 0)
        {
            yield return $"--serving {string.Join(',', sample.Serving.ToArray())}";
        }

        if (!sample.StationPower.IsEmpty)
        {
            yield return $"--station-power {Field.Of(FieldId.StationPower).Spell(sample.StationPower)}";
        }

        foreach (int index in ProblemOutput.OwnBudgets(sample))
        {
            yield return $"--budget {BudgetFlag.Text(sample.GetBudget(index).Links, sample.GetBudget(index).Limit)}";
        }

        foreach (string set in ExclusiveList.Of(sample).Words)
        {
            yield return $"--exclusive {set}";
        }

        if (!sample.RateTable.IsEmpty)
        {
            yield return $"{DiscreteFields.TableFlag} {DiscreteFields.SpellTable([.. sample.RateTable])}";
        }

        if (!sample.PowerLevels.IsEmpty)
        {
            yield return $"{DiscreteFields.LevelsFlag} {DiscreteFields.SpellLevels([.. sample.PowerLevels])}";
        }

        if (sample.HasCarriers)
        {
            yield return extension == ".csv" ? "--carriers --layout stacked" : "--carriers";
        }

        bool countsAlike = count > 1 && count == (sample.HasCarriers ? sample.Carriers : sample.Links);
        if (sample.Stations > 0 ? extension != ".csv" : countsAlike)
        {
            yield return "--batch-axis first";
        }
    }

    private static void SaveLines(Stream stream, IEnumerable<ProblemEntry> entries)
    {
        // The JSON writer flushes its stream after each problem, which should not be a system call.
        using var block = new MemoryStream();
        foreach (ProblemEntry entry in entries)
        {
            ProblemOutput.WriteLine(entry.Problem!.Channel.Stored.Length > 1 << 16 ? stream : block, entry.Name, entry.Problem);
            if (block.Length > 1 << 16)
            {
                block.WriteTo(stream);
                block.SetLength(0);
            }
        }

        block.WriteTo(stream);
    }

    private static void SaveArray(
        Stream stream, string extension, IEnumerable<ProblemEntry> entries, InstanceShape shape, string? folder)
    {
        using var gains = new NumberColumn("gains", folder, [.. shape.PowerAxes, shape.Transmitters]);
        foreach (ProblemEntry entry in entries)
        {
            gains.Add(entry.Problem!.Channel.Stored);
        }

        Action<Stream, IEnumerable<Column>> save = extension switch
        {
            ".npz" => NumPyOutput.SaveNpz,
            ".mat" => MatOutput.Save,
            _ => (file, columns) => NumPyOutput.SaveNpy(file, columns.Single()),
        };
        save(stream, [gains]);
    }

    private IEnumerable<ProblemEntry> Draw(
        SeededInstances instances, ProblemEntry first, long count, bool showsProgress, CancellationToken cancellation)
    {
        using Progress? progress = showsProgress ? new(terminal, count) : null;
        for (long index = 0; index < count && !cancellation.IsCancellationRequested; index++)
        {
            yield return index == 0 ? first : instances.Create(first.Problem!.Links, index);
            progress?.Advance();
        }
    }
}
