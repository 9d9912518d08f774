using System.Diagnostics.CodeAnalysis;

namespace FastRate.Data;

/// <summary>One instance of a file: a problem that is ready to solve, or the reason why there is none.</summary>
public sealed class ProblemEntry
{
    internal ProblemEntry(long index, string? name, Problem? problem, string? error) =>
        (Index, Name, Problem, Error) = (index, name, problem, error);

    /// <summary>Its place in the file, from 0.</summary>
    public long Index { get; }

    /// <summary>The name that the file gives it, if any.</summary>
    public string? Name { get; }

    /// <summary>The problem, unless the instance is bad.</summary>
    public Problem? Problem { get; }

    /// <summary>What is wrong with the instance, and where.</summary>
    public string? Error { get; }

    /// <summary>Whether there is a problem.</summary>
    [MemberNotNullWhen(true, nameof(Problem))]
    [MemberNotNullWhen(false, nameof(Error))]
    public bool IsValid => Problem is not null;

    /// <summary>Its line is a part of a split search, if perhaps a damaged one.</summary>
    internal bool IsPart { get; init; }

    /// <summary>That part, unless the instance is bad.</summary>
    internal Parts.SearchPart? Part { get; init; }
}
