using System.CommandLine;
using FastRate.Cli.Commands;
using FastRate.Model;

namespace FastRate.Cli;

internal enum ExitCode
{
    Success = 0,
    Failure = 1,
    BadInput = 2,
    NoAllocation = 3,
    Interrupted = 130,
}

/// <summary>A mistake in the command line or the input, with a message that says how to mend it.</summary>
internal sealed class UsageException(string message) : Exception(message);

/// <summary>Parses the command line, runs the command, and turns errors into a message and an exit code.</summary>
internal static class App
{
    public static int Run(string[] args, Terminal terminal)
    {
        var root = new RootCommand("Finds the provably best transmit powers for wireless links that interfere with each other.")
        {
            new SolveCommand(terminal),
            new SplitCommand(terminal),
            new MergeCommand(terminal),
            new GenerateCommand(terminal),
            new CompareCommand(terminal),
            new SweepCommand(terminal),
            new ScaleCommand(terminal),
            new RegionCommand(terminal),
        };
        ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Errors.Count > 0)
            {
                string command = parsed.CommandResult.Command == root ? "" : $" {parsed.CommandResult.Command.Name}";
                throw new UsageException($"{DescribeMistake(parsed, args)} See 'fastrate{command} --help'.");
            }

            using var help = new StringWriter();
            int exitCode = parsed.Invoke(new() { EnableDefaultExceptionHandler = false, Output = help });
            terminal.Print(help.ToString());
            return exitCode;
        }
        catch (Exception error) when (ExitCodeOf(error) is ExitCode code)
        {
            terminal.Say($"error: {error.Reason()}");
            return (int)code;
        }
    }

    private static ExitCode? ExitCodeOf(Exception error) => error switch
    {
        UsageException or ArgumentException or InvalidDataException => ExitCode.BadInput,
        FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException => ExitCode.BadInput,
        IOException or DllNotFoundException or NotSupportedException or OutOfMemoryException => ExitCode.Failure,
        _ => null,
    };

    // The parser takes a mistyped flag for an argument, and then complains of whatever follows it.
    private static string DescribeMistake(ParseResult parsed, string[] args)
    {
        string[] known = [.. parsed.CommandResult.Command.Options.Select(option => option.Name).Append("--help")];
        string? unknown = args
            .Select(word => word.Split('=')[0])
            .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal) && !known.Contains(word));
        return unknown is not null && parsed.CommandResult != parsed.RootCommandResult
            ? $"{unknown} is not a flag of this command.{Data.Text.Spelling.Suggest(unknown, known)}"
            : parsed.Errors[^1].Message;
    }
}
