using System.CommandLine;
using FastRate.Cli.Flags;
using FastRate.Cli.Merging;
using FastRate.Cli.Output;
using FastRate.Cli.Running;
using FastRate.Data;
using FastRate.Data.Parts;
using FastRate.Data.Reading;
using FastRate.Data.Results;
using FastRate.Data.Text;

namespace FastRate.Cli.Commands;

/// <summary>Cuts the search of one instance into parts, or the unfinished parts of an earlier split into smaller ones.</summary>
internal sealed class SplitCommand : Command
{
    private readonly Terminal terminal;
    private readonly InputFlags inputFlags;
    private readonly SearchFlags search;
    private readonly Flag partsFlag, output;
    private readonly Option<string[]> after = new("--after")
    {
        HelpName = "RESULTS…",
        Description = "INPUT holds parts: split those again that these results leave unfinished.",
        Arity = ArgumentArity.OneOrMore,
        AllowMultipleArgumentsPerToken = true,
    };

    public SplitCommand(Terminal terminal)
        : base("split", """
            Cut one instance's search into parts that solve takes as a batch, and that merge joins into the one result.
            The limits apply to the first look for good powers.

            Example:
              fastrate generate rayleigh --links 40 --total-power 1 --output hard.jsonl
              fastrate split hard.jsonl --parts 16 --output parts.jsonl
              fastrate solve parts.jsonl --shard 0/2 --output part-0.jsonl --resume
              fastrate solve parts.jsonl --shard 1/2 --output part-1.jsonl --resume
              fastrate merge part-0.jsonl part-1.jsonl
            """)
    {
        this.terminal = terminal;
        partsFlag = new(this, "--parts", "N", "How many to make. A small search gives fewer.") { Required = true };
        output = new(this, "--output", "FILE", "Write the parts here, as .jsonl, instead of to standard output.");
        Options.Add(after);
        inputFlags = new(this);
        search = new(this);
        SetAction(parsed => (int)Run(parsed));
    }

    private ExitCode Run(ParseResult parsed)
    {
        ReadOptions read = inputFlags.Read(parsed);
        SolverOptions options = search.Read(parsed);
        int count = (int)partsFlag.Value(parsed, Quantities.Whole(1, SearchSplitting.MostParts))!.Value;
        string[] results = parsed.GetValue(after) ?? [];
        string? path =
            OutputPaths.Check(output, parsed, [.. inputFlags.PathsOf(parsed), .. results], ".jsonl", ".ndjson", ".json");
        using Input input = inputFlags.Open(parsed, read, terminal, readsTwice: true);
        (long instances, InstanceShape shape) = input.Measure()!.Value;
        if (shape.HasParts != results.Length > 0)
        {
            throw new UsageException(shape.HasParts
                ? $"{input.Name} holds parts. To split the unfinished ones again, name their results with --after."
                : $"--after splits parts again, but {input.Name} holds none. Give the file that split wrote.");
        }

        if (shape.HasParts)
        {
            PartRules.CheckFlags(input, read, options);
            return SplitAgain(input, options, count, StoredShard.LoadAll(results), path);
        }

        ProblemEntry? entry = input.Read().FirstOrDefault();
        input.CheckStart(entry, instances);
        if (instances > 1)
        {
            throw new UsageException($"split cuts the search of one instance, but {input.Name} holds {instances:N0}. "
                + "Add --take 1, or share the batch with solve --shard.");
        }

        CancellationToken interrupt = terminal.CatchInterrupts();
        using var solver = new Solver(entry!.Problem!.Links, options);
        (SolveResult best, SearchPart[] parts) = Splitter.Split(solver, entry.Name, entry.Problem, count, interrupt);
        if (parts.Length == 0 && !interrupt.IsCancellationRequested)
        {
            terminal.Say($"There is nothing to split, for the status is {best.Status.Word()}. {best.Message}");
            return ExitCode.NoAllocation;
        }

        string Summary(int written) => $"Split into {Counting.Of(written, "part")}"
            + (written < count ? ", as the search is too small for more" : "")
            + $". So far the optimum lies between {Wording.Rate(best.Objective)} and {Wording.Bound(best.UpperBound)}.";
        return Write(parts, path, Summary, interrupt);
    }

    private ExitCode SplitAgain(Input input, SolverOptions options, int count, StoredShard[] results, string? path)
    {
        SearchPart sample = PartRules.Sample(input);
        SplitProof proof = PartResults.Read(results, (input.Name, sample), terminal);
        IEnumerable<SearchPart> Unfinished() => input.Read()
            .Select(entry => entry.Part is SearchPart part && proof.Has(part.Label) ? part : throw new UsageException(
                $"{input.Name}: {entry.Error ?? $"instance {entry.Index} is not a part of the same split as the first."}"))
            .Where(part => !proof.Covers(part.Label))
            .DistinctBy(part => (part.Label.Split, part.Label.Index));
        int parents = Unfinished().Count();
        if (parents == 0)
        {
            throw new UsageException($"Every part of {input.Name} is finished, so there is nothing to split. Run merge.");
        }

        CancellationToken interrupt = terminal.CatchInterrupts();
        using var solver = new Solver(sample.Problem.Links, options);
        SearchPart[] ChildrenOf(SearchPart parent, int place)
        {
            proof.Add(parent);
            int wanted = Math.Max(1, (count + parents - 1 - place) / parents);
            SearchPart[] children = Splitter.SplitAgain(solver, parent, wanted, proof.BestPower, interrupt);
            if (children is [SearchPart first, ..])
            {
                proof.Add(first);
            }

            return children.Length > 0 || interrupt.IsCancellationRequested
                ? children
                : throw new UsageException($"Part {parent.Label.Path} could not be split, as no feasible powers were found.");
        }

        return Write(
            Unfinished().TakeWhile(_ => !interrupt.IsCancellationRequested).SelectMany(ChildrenOf), path,
            written => $"Split {Counting.Of(parents, "unfinished part")} into {written:N0}. "
                + "Give merge their results together with the earlier ones.", interrupt);
    }

    private ExitCode Write(IEnumerable<SearchPart> parts, string? path, Func<int, string> summary, CancellationToken interrupt)
    {
        using AtomicFile? file = path is null ? null : new(path);
        int written = 0;
        foreach (SearchPart part in parts.TakeWhile(_ => !interrupt.IsCancellationRequested))
        {
            part.WriteLine(file?.Stream ?? terminal.Output);
            written++;
        }

        if (interrupt.IsCancellationRequested)
        {
            terminal.Say($"Interrupted. {(file is null && written > 0 ? "The parts are incomplete" : "No parts were written")}.");
            return ExitCode.Interrupted;
        }

        file?.Commit();
        terminal.Say(summary(written));
        return ExitCode.Success;
    }
}
