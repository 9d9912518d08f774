using FastRate.Engine;
using FastRate.Model;
using FastRate.Model.Goals;

namespace FastRate.Data.Results;

/// <summary>The words for methods, statuses and objectives in files and on the command line.</summary>
internal static class Names
{
    private static readonly string[] Statuses =
    [
        "unsolved", "optimal", "timeLimit", "nodeLimit", "cancelled", "precisionLimit",
        "feasible", "notFound", "infeasible", "invalid", "memoryLimit",
    ];

    public static IReadOnlyList<string> AllMethods => Router.MethodNames;

    public static IReadOnlyList<string> AllObjectives { get; } = Array.ConvertAll(Goal.All, goal => goal.Name);

    public static string Word(this Objective objective) => Goal.Of(objective).Name;

    public static string Word(this Method method) => Router.MethodNames[(int)method];

    public static string Word(this SolveStatus status) => Statuses[(int)status];

    /// <summary>A field's values as its flag takes them, and as run records hold them.</summary>
    public static string Spell(this Field field, ReadOnlySpan<double> values) => field.Unit switch
    {
        Unit.Objective => ((Objective)values[0]).Word(),
        Unit.Switch => "set",
        _ => string.Join(
            ',', values.ToArray().Select(value => value.ToString(System.Globalization.CultureInfo.InvariantCulture))),
    };

    public static Method ToMethod(string? word) => (Method)Find(Router.MethodNames, word);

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
