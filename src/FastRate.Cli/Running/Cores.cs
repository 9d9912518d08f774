using System.Globalization;
using System.Text.RegularExpressions;

namespace FastRate.Cli.Running;

/// <summary>The cores that this process may use.</summary>
internal static partial class Cores
{
    public static int Available { get; } = Given(Environment.ProcessorCount, Environment.GetEnvironmentVariable);

    /// <summary>The runtime sees affinity and quotas. A Slurm that sets neither tells a job's cores only in variables.</summary>
    public static int Given(int visible, Func<string, string?> variable)
    {
        static int? Count(string? text) =>
            int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int count) && count > 0 ? count : null;

        // Tasks that srun starts share their node's cores. The list reads like 4(x2),3.
        int tasks = variable("SLURM_STEP_TASKS_PER_NODE") is string list
            ? Repeats().Replace(list, "").Split(',').Max(Count) ?? 1
            : 1;
        int? granted = Count(variable("SLURM_CPUS_PER_TASK")) ?? (Count(variable("SLURM_CPUS_ON_NODE")) / tasks);
        return Math.Clamp(granted ?? visible, 1, visible);
    }

    [GeneratedRegex(@"\(x\d+\)")]
    private static partial Regex Repeats();
}
