using System.Globalization;
using FastRate.Cli.Flags;
using FastRate.Data;
using FastRate.Data.Reading;
using FastRate.Data.Results;
using FastRate.Model;

namespace FastRate.Cli.Running;

/// <summary>
/// A JSON Lines or CSV file that grows as a batch runs, with the record beside it that lets the run be resumed.
/// </summary>
internal static class ResumableOutput
{
    // Several times what the runner lets wait for its turn. More come only from an edited file, and must not fill the memory.
    private const int MostAhead = 200_000;

    /// <summary>The flags that change results, in a form that does not depend on how they were spelled.</summary>
    public static SortedDictionary<string, string> SettingsOf(
        ReadOptions read, SolverOptions solve, params (string Flag, object? Value)[] others)
    {
        static string? List<TItem>(TItem[]? values, char between = ',') =>
            values is null ? null : string.Join(between, values);
        (string Flag, object? Value)[] settings =
        [
            .. Field.All.Where(field => read.Given[field.Id] is not null)
                .Select(field => (field.Flag, (object?)field.Spell(read.Given[field.Id]))),
            ("--gains", read.Gains == default ? null : read.Gains),
            ("--rows", read.Rows == default ? null : read.Rows), ("--batch-axis", read.BatchAxis), ("--variable", read.Variable),
            ("--links", read.Links), ("--take", read.Take), ("--method", solve.Method == default ? null : solve.Method.Word()),
            ("--abs-gap", solve.AbsoluteGap), ("--rel-gap", solve.RelativeGap), ("--time-limit", solve.TimeLimit?.TotalSeconds),
            ("--node-limit", solve.NodeLimit), ("--paper-settings", solve.PaperSettings ? "set" : null),
            ("--layout", read.ChosenLayout == default ? null : read.ChosenLayout), ("--columns", read.Columns),
            ("--serving", read.StrongestServes ? "strongest" : List(read.Serving)),
            ("--budget", List(read.Budgets?.Select(budget => BudgetFlag.Text(budget.Links, budget.Limit)).ToArray(), ' ')),
            ("--exclusive", List(read.Sets?.Words.ToArray(), ' ')), ("--carriers", read.Carriers ? "set" : null),
            (DiscreteFields.TableFlag, read.RateTable is null ? null : DiscreteFields.SpellTable(read.RateTable)),
            (DiscreteFields.LevelsFlag, read.PowerLevels is null ? null : DiscreteFields.SpellLevels(read.PowerLevels)),
            ("--seed", solve.Seed == 0 || others.Any(other => other.Flag == "--seed") ? null : solve.Seed),
            .. read.Sources?.Select(source => (FieldNames.Called(source.Key)!.Flag, (object?)OfSource(source.Value))) ?? [],
            .. others,
        ];
        Dictionary<string, string> given = settings
            .Where(setting => setting.Value is not null)
            .ToDictionary(setting => setting.Flag, setting => Convert.ToString(setting.Value, CultureInfo.InvariantCulture)!);
        return new(given, StringComparer.Ordinal);
    }

    /// <summary>Opens the file. When resuming, it keeps the finished results, and adds them to the tally.</summary>
    /// <returns>The writer, and which instances have no result yet.</returns>
    public static (IResultWriter Writer, Func<long, bool> IsWanted) Open(string path, RunRecord run, bool resume, Tally tally)
    {
        Queue<ResultRow> ahead = [];
        bool goesOn = resume && HasEarlierRun(path, run), dropsServed = false;

        // A run keeps the fields with which it began.
        if (goesOn && run.Stations > 0 && RunRecord.Load(path) is { Stations: 0 } earlier)
        {
            (run, dropsServed) = (earlier, true);
        }

        long kept = goesOn ? FindEndOfFinished(path, run, tally, ahead) : 0;
        long next = run.Shard.InstanceAt(tally.Count - ahead.Count);
        HashSet<long> done = [.. ahead.Select(row => row.Index)];
        var lines = new LineWriter(Claim(path, run, kept), run.LineFormat, writesHeader: kept == 0);
        var writer = new GapFillingWriter(dropsServed ? new ServedDroppingWriter(lines) : lines, ahead);
        return (writer, index => index >= next && !done.Contains(index));
    }

    /// <summary>Locks the file, cuts it to the bytes that are kept, and saves its record.</summary>
    public static FileStream Claim(string path, RunRecord run, long kept)
    {
        var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, bufferSize: 0);
        try
        {
            if (!RunLock.TryClaim(file))
            {
                throw new UsageException($"Another run is writing {path}.");
            }

            // In this order, a kill between the two cannot leave old results under a new record.
            file.SetLength(kept);
            file.Position = kept;
            run.Save(path);
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Like the input, another file counts by its content and not by its name.</summary>
    public static string Fingerprint(string path, string? array)
    {
        using var file = new InputFile(InputFile.OpenRead(path));
        return file.CanSeek
            ? $"file:{file.Fingerprint()}{(array is null ? "" : $":{array}")}"
            : throw new UsageException($"{path} is a pipe, but a run that can be resumed needs a file.");
    }

    /// <summary>False if there is nothing to resume. It stops if the file is from another run.</summary>
    public static bool HasEarlierRun(string path, RunRecord run)
    {
        if (new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            return false;
        }

        const string Advice = "Leave out --resume to start again, or choose another --output.";
        RunRecord earlier = RunRecord.Load(path)
            ?? throw new UsageException(
                $"Cannot resume {path}: {path}{RunRecord.Suffix}, which says what it holds, is missing. {Advice}");
        string? difference = earlier.DifferenceFrom(run)
            ?? (earlier.Shard != run.Shard ? $"it holds shard {earlier.Shard}, not {run.Shard}" : null)
            ?? (earlier.Format != run.Format ? $"its format is {earlier.Format}" : null);
        return difference is null
            ? true
            : throw new UsageException($"Cannot resume {path}, which is from a different run: {difference}. {Advice}");
    }

    private static string OfSource(string source) =>
        FieldSources.FileOf(source) is var (path, array) ? Fingerprint(path, array) : source;

    private static long FindEndOfFinished(string path, RunRecord run, Tally tally, Queue<ResultRow> ahead)
    {
        using FileStream file = File.OpenRead(path);
        (long kept, long last, bool inTurn) = (0, -1, true);
        foreach ((ResultRow? row, long end) in StoredRun.Whole(file, run).TakeWhile(_ => ahead.Count < MostAhead))
        {
            inTurn &= row is null || StoredRun.IsNext(row, run, tally.Count);
            kept = inTurn ? end : kept;
            if (row is { Status: not SolveStatus.Cancelled } && row.Index > last && row.Index < run.Instances
                && run.Shard.Has(row.Index))
            {
                last = row.Index;
                tally.Add(row);
                (inTurn ? null : ahead)?.Enqueue(row);
            }
        }

        return kept;
    }
}
