using FastRate.Model.Goals;

namespace FastRate.Data.Results;

/// <summary>The words for methods, statuses and objectives in files and on the command line.</summary>
internal static class Names
{
    private static readonly string[] Methods =
    [
        "auto", "prices", "dc", "local",
        "greedy", "equal", "sir-balancing", "waterfilling", "iterative-waterfilling", "wmmse", "fp", "least-power",
    ];

    private static readonly string[] Statuses =
    [
        "unsolved", "optimal", "timeLimit", "nodeLimit", "cancelled", "precisionLimit",
        "feasible", "notFound", "infeasible", "invalid", "memoryLimit",
    ];

    public static IReadOnlyList<string> AllMethods => Methods;

    public static IReadOnlyList<string> AllObjectives { get; } = Array.ConvertAll(Goal.All, goal => goal.Name);

    public static string Word(this Objective objective) => Goal.Of(objective).Name;

    public static string Word(this Method method) => Methods[(int)method];

    public static string Word(this SolveStatus status) => Statuses[(int)status];

    public static Method ToMethod(string? word) => (Method)Find(Methods, word);

    public static SolveStatus ToStatus(string? word) => (SolveStatus)Find(Statuses, word);

    /// <summary>A result that names none is of a sum rate.</summary>
    public static Objective ToObjective(string? word) =>
        word is null ? Objective.SumRate : FindObjective(word) ?? throw new FormatException("Not a known objective.");

    public static Objective? FindObjective(string word) =>
        Array.FindIndex(Goal.All, goal => goal.Name.Equals(word, StringComparison.OrdinalIgnoreCase)) is >= 0 and int place
            ? (Objective)place
            : null;

    private static int Find(string[] words, string? word) =>
        Array.IndexOf(words, word) is >= 0 and int place ? place : throw new FormatException("Not a known method or status.");
}
