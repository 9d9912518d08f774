using FastRate.Model;

namespace FastRate.Data.Parts;

/// <summary>Makes the parts of a search, or of one of its parts.</summary>
internal static class Splitter
{
    /// <summary>There are no parts if no powers were found, or it was cancelled. The result then says why.</summary>
    /// <exception cref="ArgumentException">The problem cannot be split; the message names the cause.</exception>
    public static (SolveResult Best, SearchPart[] Parts) Split(
        Solver solver, string? name, Problem problem, int count, CancellationToken cancellation = default)
    {
        (Solution best, IReadOnlyList<PartScope> scopes) = solver.Split(problem, count, [], null, cancellation);
        return (best.Result, Label(name, problem, solver.Options.Gaps, best, scopes, parent: null));
    }

    /// <summary>The children of a part, which start from these powers or better ones; none if it was cancelled.</summary>
    public static SearchPart[] SplitAgain(
        Solver solver, SearchPart part, int count, double[] start, CancellationToken cancellation = default)
    {
        if (part.Label.Generation >= PartLabel.MostGenerations)
        {
            throw new ArgumentException(
                $"Part {part.Label.Path} is of generation {PartLabel.MostGenerations}, which cannot be split again.");
        }

        SolverOptions given = solver.Options;
        solver.Options = part.Adapt(given);
        try
        {
            (Solution best, IReadOnlyList<PartScope> scopes) =
                solver.Split(part.Problem, count, start, part.Scope, cancellation);
            return Label(part.Name, part.Problem, part.Gaps, best, scopes, part.Label);
        }
        finally
        {
            solver.Options = given;
        }
    }

    private static SearchPart[] Label(
        string? name, Problem problem, (double Absolute, double Relative) gaps, Solution best, IReadOnlyList<PartScope> scopes,
        PartLabel? parent)
    {
        // Times are left out, so that the same split made twice has one identity.
        using var sum = new Checksum();
        sum.Add(problem).Add(parent?.Split ?? "").Add(parent?.Index ?? 0, gaps.Absolute, gaps.Relative).Add(best.Power);
        foreach (PartScope scope in scopes)
        {
            sum.Add(scope.Bound, scope.Closed, scope.Boxes.Length);
            Array.ForEach(scope.Boxes, box => sum.Add(box));
        }

        var first = new PartLabel(
            sum.Finish(), 0, scopes.Count, scopes.Select(scope => scope.Bound).Append(0).Max(), best.Result.Nodes,
            best.Result.Elapsed.TotalSeconds, parent);
        return [.. scopes.Select(
            (scope, index) => new SearchPart(name, problem, first with { Index = index }, gaps, best.Power, scope))];
    }
}
