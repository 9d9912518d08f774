using System.CommandLine;
using FastRate.Data;
using FastRate.Model;

namespace FastRate.Cli.Flags;

/// <summary>--budget LINKS:POWER, which may be repeated.</summary>
internal sealed class BudgetFlag : Option<string[]>
{
    public BudgetFlag(Command command)
        : base("--budget")
    {
        HelpName = "LINK,…:POWER";
        Description = "A limit on the sum of some links' powers, such as 0,2:30dBm. Repeat it for more. It replaces the file's.";
        command.Options.Add(this);
    }

    /// <summary>As the flag takes it, in watts.</summary>
    public static string Text(ReadOnlySpan<int> links, double limit) => $"{string.Join(',', links.ToArray())}:{limit}";

    public BudgetDefinition[]? Read(ParseResult parsed)
    {
        var all = new BudgetList();
        BudgetDefinition Checked(string text)
        {
            try
            {
                BudgetDefinition budget = Parse(text);
                all.Add(budget.Links, budget.Limit, [], Problem.MaxLinks);
                return budget;
            }
            catch (Exception error) when (error is FormatException or ArgumentException)
            {
                throw new UsageException($"{Name} {text}: {error.Reason()}");
            }
        }

        return parsed.GetValue(this) is [_, ..] texts ? Array.ConvertAll(texts, Checked) : null;
    }

    private static BudgetDefinition Parse(string text) =>
        text.Split(':', StringSplitOptions.TrimEntries) is [string links, string limit]
            ? new() { Links = [.. links.Trim('[', ']').Split(',').Select(Quantities.Place)], Limit = Quantities.Power(limit) }
            : throw new FormatException("expected links, a colon and a power, such as 0,2:30dBm.");
}
