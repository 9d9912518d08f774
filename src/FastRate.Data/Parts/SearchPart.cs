using System.Text.Json;
using FastRate.Data.Results;
using FastRate.Model;

namespace FastRate.Data.Parts;

/// <summary>One part of a split search, with all that it takes to solve it anywhere.</summary>
/// <param name="Name">The instance's.</param>
/// <param name="Problem">The whole problem.</param>
/// <param name="Label">Which part it is.</param>
/// <param name="Gaps">The tolerance of the whole proof.</param>
/// <param name="Power">The best powers known.</param>
/// <param name="Scope">What there is to search.</param>
internal sealed record SearchPart(
    string? Name, Problem Problem, PartLabel Label, (double Absolute, double Relative) Gaps, double[] Power, PartScope Scope)
{
    private const int Version = 1;
    private const string Advice = "Copy the file again, or run split again.";

    /// <summary>From a line's problem and its field part.</summary>
    /// <exception cref="ArgumentException">It is damaged, or of a later format.</exception>
    public static SearchPart Read(string? name, Problem problem, JsonElement field)
    {
        try
        {
            if (field.Deserialize(PartJson.Default.PartVersion)!.Version is > Version and int version)
            {
                throw new ArgumentException($"this part has version {version}, so it needs a newer release of fastrate.");
            }

            StoredPart stored = field.Deserialize(PartJson.Default.StoredPart)!;
            if (stored.Checksum != ChecksumOf(problem, stored) || !stored.Label.IsInRange)
            {
                throw new ArgumentException($"this part is damaged or was edited, for its checksum does not match. {Advice}");
            }

            var scope = new PartScope(PackedBoxes.Unpack(stored.Boxes, problem.Links), stored.Bound, stored.Closed);
            return new(name, problem, stored.Label, (stored.AbsoluteGap, stored.RelativeGap), stored.Power, scope);
        }
        catch (Exception error) when (error is JsonException or InvalidDataException)
        {
            string where = error is JsonException { Path: ['$', _, ..] path } ? $" at part{path[1..]}" : "";
            throw new ArgumentException($"this part is damaged{where}. {Advice}", error);
        }
    }

    public void WriteLine(Stream stream)
    {
        var stored = new StoredPart(
            Version, Label, Gaps.Absolute, Gaps.Relative, Power, Scope.Bound, Scope.Closed, PackedBoxes.Pack(Scope.Boxes), "");
        ProblemOutput.WriteLine(stream, Name, Problem, stored with { Checksum = ChecksumOf(Problem, stored) });
    }

    /// <summary>The options with this part's method and tolerance. They report no progress, which would show its bound.</summary>
    public SolverOptions Adapt(SolverOptions options)
    {
        SolverOptions own = options.Clone();
        (own.Method, own.AbsoluteGap, own.RelativeGap, own.Progress) = (Method.Prices, Gaps.Absolute, Gaps.Relative, null);
        return own;
    }

    /// <summary>The row's status and bound are true of the whole problem. Those of the part are in its own field.</summary>
    public ResultRow Solve(Solver solver, long index, CancellationToken cancellation = default)
    {
        SolverOptions given = solver.Options;
        solver.Options = Adapt(given);
        try
        {
            return RowOf(solver.SolvePart(Problem, Scope, Power, cancellation), index, cancellation.IsCancellationRequested);
        }
        finally
        {
            solver.Options = given;
        }
    }

    /// <summary>A result of the problem with these powers, as yet without a bound.</summary>
    public ResultRow RowWith(double[] power, long index = 0)
    {
        (var rates, var served) = (new double[Problem.Links], new int[Problem.Carriers * Problem.Stations]);
        Problem.FindServed(power, served);
        return new(index, Name, Method.Prices, SolveStatus.Feasible)
        {
            Objective = Problem.Evaluate(power, rates),
            Power = power,
            Rates = rates,
            Served = Problem.Stations > 0 ? served : null,
            Carriers = Reading.InstanceShape.Of(Problem).Carriers,
        };
    }

    private static string ChecksumOf(Problem problem, StoredPart part)
    {
        using var sum = new Checksum();
        return sum.Add(problem).Add(part.Label).Add(part.Version, part.AbsoluteGap, part.RelativeGap, part.Bound, part.Closed)
            .Add(part.Power).AddBytes(part.Boxes).Finish();
    }

    private ResultRow RowOf(Solution solution, long index, bool wasCancelled)
    {
        // A search may be stopped before it has any powers of its own, if there are minimum rates.
        SolveResult result = solution.Result;
        (SolveStatus status, double bound) = result.HasAllocation
            ? (result.Status, result.UpperBound)
            : (wasCancelled ? SolveStatus.Cancelled : SolveStatus.TimeLimit, Scope.Bound);
        bool isFinished = status is SolveStatus.Optimal or SolveStatus.PrecisionLimit;
        ResultRow row = RowWith(result.Objective >= Problem.Evaluate(Power) ? solution.Power : Power, index);
        row = row with
        {
            Status = isFinished ? SolveStatus.Feasible : status,
            UpperBound = isFinished ? null : Math.Max(Label.Root.SplitBound, row.Objective!.Value),
            Nodes = result.Nodes,
            Seconds = result.Elapsed.TotalSeconds,
        };
        return row with { Part = PartOutcome.Of(row, Label, isFinished, bound) };
    }
}
