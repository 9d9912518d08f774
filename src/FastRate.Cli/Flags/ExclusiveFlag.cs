using System.CommandLine;
using FastRate.Data;
using FastRate.Data.Reading;
using FastRate.Model;

namespace FastRate.Cli.Flags;

/// <summary>--exclusive LINKS or --exclusive stations, which may be repeated.</summary>
internal sealed class ExclusiveFlag : Option<string[]>
{
    public ExclusiveFlag(Command command)
        : base("--exclusive")
    {
        HelpName = "stations|LINK,…";
        Description = "At most one of these links, or of each station's users, has power on a carrier. Repeat it for more. "
            + "It replaces the file's.";
        command.Options.Add(this);
    }

    public ReadOptions AddTo(ReadOptions options, ParseResult parsed)
    {
        int[]?[] sets = Array.ConvertAll(parsed.GetValue(this) ?? [], Parse);
        int[][] listed = [.. sets.OfType<int[]>()];
        return options with { Exclusive = listed is [] ? null : listed, ExclusiveStations = listed.Length < sets.Length };
    }

    private int[]? Parse(string text)
    {
        try
        {
            if (text is [char first, ..] && char.IsLetter(first))
            {
                Quantities.OneOf(text, [ExclusiveList.Stations]);
                return null;
            }

            int[] links = [.. text.Trim('[', ']').Split(',', StringSplitOptions.TrimEntries).Select(Quantities.Place)];
            return links.CountBy(link => link).FirstOrDefault(link => link.Value > 1) is { Value: > 1, Key: int twice }
                ? throw new FormatException($"it names link {twice} a second time.")
                : links;
        }
        catch (FormatException error)
        {
            throw new UsageException($"{Name} {text}: {error.Reason()}");
        }
    }
}
