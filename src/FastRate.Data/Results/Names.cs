namespace FastRate.Data.Results;

/// <summary>The words for methods and statuses in files and on the command line.</summary>
internal static class Names
{
    private static readonly string[] Methods =
    [
        "auto", "prices", "dc", "local",
        "greedy", "equal", "sir-balancing", "waterfilling", "iterative-waterfilling", "wmmse", "fp",
    ];

    private static readonly string[] Statuses =
    [
        "unsolved", "optimal", "timeLimit", "nodeLimit", "cancelled", "precisionLimit",
        "feasible", "notFound", "infeasible", "invalid", "memoryLimit",
    ];

    public static IReadOnlyList<string> AllMethods => Methods;

    public static string Word(this Method method) => Methods[(int)method];

    public static string Word(this SolveStatus status) => Statuses[(int)status];

    public static Method ToMethod(string? word) => (Method)Find(Methods, word);

    public static SolveStatus ToStatus(string? word) => (SolveStatus)Find(Statuses, word);

    private static int Find(string[] words, string? word) =>
        Array.IndexOf(words, word) is >= 0 and int place ? place : throw new FormatException("Not a known method or status.");
}
