using System.CommandLine;
using FastRate.Model;

namespace FastRate.Cli.Flags;

/// <summary>A flag that takes one word. Parsing it ourselves lets every error name the flag and say what it takes.</summary>
internal sealed class Flag : Option<string>
{
    public Flag(Command command, string name, string placeholder, string description)
        : base(name, name == "--output" ? ["-o"] : [])
    {
        (HelpName, Description) = (placeholder, description);
        command.Options.Add(this);
    }

    public string? Text(ParseResult parsed) => parsed.GetValue(this);

    public TValue? Value<TValue>(ParseResult parsed, Func<string, TValue> parse)
        where TValue : struct => Text(parsed) is string text ? Convert(text, parse) : null;

    public TValue[]? List<TValue>(ParseResult parsed, Func<string, TValue> parse) =>
        Text(parsed)?.Trim('[', ']').Split(',', StringSplitOptions.TrimEntries).Select(item => Convert(item, parse)).ToArray();

    public TValue Convert<TValue>(string text, Func<string, TValue> parse)
    {
        try
        {
            return parse(text);
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            throw new UsageException($"{Name} {text}: {error.Reason()}");
        }
    }
}
