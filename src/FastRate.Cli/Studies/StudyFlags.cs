using System.CommandLine;
using System.Reflection;
using FastRate.Cli.Flags;
using FastRate.Cli.Output;
using FastRate.Data.Results;

namespace FastRate.Cli.Studies;

/// <summary>The flags that say where a study's table and plot go, or the trials of one that is shared or resumed.</summary>
internal sealed class StudyFlags(Command command, bool canShard = true)
{
    private const string LogExtension = ".jsonl";

    private readonly Flag output = new(command, "--output", "FILE",
        "Also write the table as tidy .csv or .json, with all that is needed to repeat it."
        + (canShard ? " A .jsonl file gets each trial instead, for --resume and merge." : ""));
    private readonly Flag plot = new(command, "--plot", "FILE", "Draw the result, as .png or .svg.");
    private readonly ShardFlags? shardFlags = canShard ? new(command, "instance of the study", LogExtension) : null;

    public StudyOutput Read(ParseResult parsed, SolverOptions options, params string?[] inputs)
    {
        string? path = OutputPaths.Check(output, parsed, inputs, canShard ? [".csv", ".json", LogExtension] : [".csv", ".json"]);
        (Shard? shard, bool resume) = (shardFlags?.Shard(parsed), shardFlags?.Resumes(parsed) == true);
        bool logs = OutputPaths.Extension(path) == LogExtension;
        if (logs ? SpecialFile.Is(Path.GetFullPath(path!)) : resume || shard is not null)
        {
            throw new UsageException($"{(shard is not null ? "--shard" : resume ? "--resume" : "A study's log")} needs "
                + $"--output FILE{LogExtension}, an ordinary file for its trials. Afterwards, merge writes the table.");
        }

        var read = new StudyOutput(
            logs ? null : path, OutputPaths.Check(plot, parsed, inputs, ".png", ".svg"), ProvenanceOf(parsed, options, logs))
        {
            Log = logs ? (path!, shard ?? Shard.Whole, resume) : null,
        };
        read.RefuseInShard(plot, parsed);
        return read;
    }

    private static TidyRow ProvenanceOf(ParseResult parsed, SolverOptions options, bool logs)
    {
        // The command that repeats a merged study is that of one process.
        string[] words = [.. parsed.Tokens.Select(token => token.Value)];
        bool IsOwnFlag(int at) => at >= 0 && words[at] is "--shard" or "--output" or "-o";
        IEnumerable<string> kept =
            words.Where((word, at) => !logs || !(word == "--resume" || IsOwnFlag(at) || IsOwnFlag(at - 1)));
        Assembly library = typeof(Solver).Assembly;
        var provenance = new TidyRow
        {
            ["version"] = library.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion,
            ["command"] = $"fastrate {string.Join(' ', kept.Select(ShellWord))}",
            ["absoluteGap"] = options.Gaps.Absolute,
            ["relativeGap"] = options.Gaps.Relative,
            ["timeLimitSeconds"] = options.TimeLimit?.TotalSeconds,
            ["nodeLimit"] = options.NodeLimit,
            ["seed"] = null,
            ["inputSha256"] = null,
        };
        Machine.Describe([Machine.This], provenance);
        return provenance;
    }

    private static string ShellWord(string word) =>
        word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_./:,=+".Contains(letter))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
