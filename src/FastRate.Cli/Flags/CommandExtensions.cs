using System.CommandLine;

namespace FastRate.Cli.Flags;

/// <summary>Flags that several commands have.</summary>
internal static class CommandExtensions
{
    public static Option<bool> AddSwitch(this Command command, string name, string description)
    {
        var option = new Option<bool>(name) { Description = description, Arity = ArgumentArity.Zero };
        command.Options.Add(option);
        return option;
    }

    public static Flag AddThreads(this Command command) =>
        new(command, "--threads", "N",
            "Threads for one search, or instances at a time in a batch. [default: all cores, or those of the Slurm job]");

    public static Flag AddMethods(this Command command, string fallback) =>
        new(command, "--methods", "A,B,…", $"Any methods that solve takes. [default: {fallback}]");

    public static Method[]? Methods(this Flag methods, ParseResult parsed) =>
        methods.List(parsed, Quantities.Method)?.Distinct().ToArray();

    public static int ThreadCount(this Flag threads, ParseResult parsed) =>
        threads.Value(parsed, Quantities.Threads) ?? Running.Cores.Available;
}
