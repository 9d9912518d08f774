using System.CommandLine;
using System.Text;
using FastRate.Cli.Flags;
using FastRate.Data.Reading;
using FastRate.Data.Results;

namespace FastRate.Cli.Output;

internal enum ResultFormat
{
    Table,
    Json,
    Csv,
    Npz,
    Mat,
}

/// <summary>The flags that say where results go.</summary>
internal sealed class DestinationFlags(Command command)
{
    public Flag Format { get; } = new(command, "--format", "table|json|csv|npz|mat",
        "json is one object a line. [default: by the output's extension, or table]");

    public Flag Output { get; } = new(command, "--output", "FILE", "Write the results here instead of to standard output.");

    public Destination Read(ParseResult parsed, IEnumerable<string> inputs, ResultFormat fallback = ResultFormat.Table)
    {
        string? path = OutputPaths.Check(Output, parsed, inputs);
        ResultFormat chosen = Format.Value(parsed, ParseFormat) ?? OutputPaths.Extension(path) switch
        {
            ".json" or ".jsonl" or ".ndjson" => ResultFormat.Json,
            ".csv" => ResultFormat.Csv,
            ".npz" => ResultFormat.Npz,
            ".mat" => ResultFormat.Mat,
            ".npy" or ".h5" or ".hdf5" or ".xlsx" or ".tsv" =>
                throw new UsageException($"--output {path}: results can be written as .jsonl, .csv, .npz, .mat or .txt."),
            _ => fallback,
        };
        return path is null && chosen is ResultFormat.Npz or ResultFormat.Mat
            ? throw new UsageException("NPZ and MAT need a file: add --output FILE.")
            : new(path, chosen);
    }

    private static ResultFormat ParseFormat(string text) =>
        text == "jsonl" ? ResultFormat.Json : (ResultFormat)Quantities.OneOf(text, ["table", "json", "csv", "npz", "mat"]);
}

/// <summary>A file, or standard output if the path is null, and its format.</summary>
internal sealed record Destination(string? Path, ResultFormat Format)
{
    public bool HasLines => Format is ResultFormat.Json or ResultFormat.Csv;

    /// <summary>A real file of lines, which can grow as results arrive and be resumed.</summary>
    public bool CanResume => HasLines && Path is not null && !SpecialFile.Is(System.IO.Path.GetFullPath(Path));

    /// <summary>A writer whose file appears only once it is complete.</summary>
    public IResultWriter Open(
        Terminal terminal, long? count, InstanceShape shape, Func<string>? reading, double? bandwidth = null)
    {
        if (Format == ResultFormat.Mat)
        {
            MatOutput.CheckSize(count ?? 0, (long)Math.Max(shape.Slots, 1) * shape.Powers);
        }

        if (Format is ResultFormat.Npz or ResultFormat.Mat)
        {
            return new ColumnWriter(Path!, shape, Format == ResultFormat.Npz ? NumPyOutput.SaveNpz : MatOutput.Save);
        }

        AtomicFile? file = Path is null ? null : new(Path);
        Action<string> print = file is null ? terminal.Print : text => file.Stream.Write(Encoding.UTF8.GetBytes(text));
        ILineFormat lineFormat = Format == ResultFormat.Csv ? new CsvFormat(shape) : new JsonLineFormat();
        IResultWriter writer = HasLines
            ? new LineWriter(file?.Stream ?? terminal.Output, lineFormat)
            : new TableWriter(print, isBatch: count != 1, reading, bandwidth) { NamesObjective = shape.NamesObjective };
        return file is null ? writer : new Committing(writer, file);
    }

    private sealed class Committing(IResultWriter inner, AtomicFile file) : IResultWriter
    {
        public void Write(ResultRow row) => inner.Write(row);

        public void Flush() => inner.Flush();

        public void Complete()
        {
            inner.Complete();
            file.Commit();
        }

        public void Dispose() => file.Dispose();
    }
}
