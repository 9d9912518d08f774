using FastRate.Data;
using FastRate.Data.Results;
using FastRate.Engine;

namespace FastRate.Cli.Running;

/// <summary>The methods that a command runs: those that take every problem. A method that the user named must.</summary>
internal sealed class MethodChoice
{
    private const string LeftOut = "Left out, because they do not take this problem";

    private readonly List<Method> leftOut = [];

    /// <param name="wanted">In the order in which they are shown.</param>
    /// <param name="areNamed">By the user, so one that is refused is an error.</param>
    /// <param name="entries">One of each kind at least.</param>
    /// <param name="resumed">The record of a study that goes on. What it left out stays out, even if it would now run.</param>
    public MethodChoice(Method[] wanted, bool areNamed, IEnumerable<ProblemEntry> entries, RunRecord? resumed = null)
    {
        if (!areNamed && resumed?.Study?.GetRawText().Contains(LeftOut, StringComparison.Ordinal) == true)
        {
            string[] ran = resumed.Settings.GetValueOrDefault("--methods", "").Split(',');
            leftOut.AddRange(wanted.Where(method => !ran.Contains(method.Word())));
        }

        foreach (ProblemEntry entry in entries.Where(entry => entry.IsValid))
        {
            foreach (Method method in wanted.Except(leftOut).ToArray())
            {
                if (Router.Refusal(entry.Problem!.Features, method) is string refusal)
                {
                    leftOut.Add(areNamed
                        ? throw new UsageException((entry.Index > 0 ? $"instance {entry.Index}: " : "") + refusal)
                        : method);
                }
            }
        }

        Methods = [.. wanted.Except(leftOut)];
    }

    public Method[] Methods { get; }

    /// <summary>A line to put under a table; empty if all methods run.</summary>
    public string Note => leftOut.Count == 0 ? ""
        : $"{LeftOut}: {string.Join(", ", leftOut.Select(method => method.Word()))}.\n";

    /// <summary>Stops unless the methods take the problems.</summary>
    public static Method[] Require(Method[] named, IEnumerable<ProblemEntry> entries) =>
        new MethodChoice(named, areNamed: true, entries).Methods;
}
