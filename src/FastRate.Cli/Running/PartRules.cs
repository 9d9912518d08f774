using FastRate.Cli.Output;
using FastRate.Data;
using FastRate.Data.Parts;

namespace FastRate.Cli.Running;

/// <summary>What a command may do with the parts of a split search.</summary>
internal static class PartRules
{
    private static readonly string[] Harmless = ["--take", "--time-limit", "--node-limit"];

    /// <summary>Stops at a flag that would change a part's problem, gaps or method.</summary>
    public static void CheckFlags(Input input, ReadOptions read, SolverOptions options)
    {
        IEnumerable<string> given = ResumableOutput.SettingsOf(read, options).Keys.Except(Harmless);
        if (given.FirstOrDefault(flag => flag != "--method" || options.Method != Method.Prices) is string refused)
        {
            throw new UsageException($"{input.Name} holds parts of a split search, "
                + $"which have their own problem, gaps and method. Leave out {refused}.");
        }
    }

    /// <summary>Stops at an output that has no place for a part's own bound, or would show it as the problem's.</summary>
    public static void CheckOutputs(Input input, Destination destination, string? plotPath)
    {
        if (plotPath is not null || destination.Format is ResultFormat.Npz or ResultFormat.Mat)
        {
            throw new UsageException($"{input.Name} holds parts of a split search, " + (plotPath is null
                ? "whose results must be JSON Lines or CSV. Afterwards, merge can write the one result as NPZ or MAT."
                : "which --plot cannot draw."));
        }
    }

    /// <summary>The first part that is not damaged.</summary>
    public static SearchPart Sample(Input input) =>
        input.Read().Select(entry => entry.Part).FirstOrDefault(part => part is not null)
        ?? throw new UsageException($"{input.Name}: {input.Read().First(entry => entry.IsPart).Error}");
}
