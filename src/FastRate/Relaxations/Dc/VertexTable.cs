using System.Numerics.Tensors;
using FastRate.Numerics.Highs;

namespace FastRate.Relaxations.Dc;

/// <summary>
/// A node's linear program, as affine functions given by their values at the vertices: estimates, which lie above the
/// sum rate, and constraints, which are at least 0 where the powers are feasible. An average of estimates plus any
/// multiples of constraints is again above the sum rate, and largest at a vertex. HiGHS only proposes the multiples.
/// </summary>
internal sealed unsafe class VertexTable(Arena arena)
{
    // The program may break its constraints at this cost. So it always has a solution, and an empty node gets a very
    // low bound in the same way as any other.
    private const double Penalty = 1e5;
    private const double LargestEntry = 1e9;

    // A row is scaled as if it had at least this size, so that the factor stays finite.
    private const double LeastRowSize = 1e-200;

    // Multiples of the estimates that add up to less than this are too small to divide by.
    private const double LeastTotal = 1e-100;

    private readonly NativeBuffer<double> values = arena.Buffer<double>(), multiples = arena.Buffer<double>();
    private readonly NativeBuffer<double> scratch = arena.Buffer<double>(), shares = arena.Buffer<double>();
    private int vertices, constraints, estimates;

    /// <summary>The program's solution, as a share of each vertex; the centre if it has none.</summary>
    public ReadOnlySpan<double> Shares => shares.Span(vertices);

    public void Reset(int vertexCount)
    {
        (vertices, constraints, estimates) = (vertexCount, 0, 0);
        shares.Span(vertices).Fill(1.0 / vertices);
    }

    /// <summary>Adds a constraint, rounded up, before any estimate. False if it holds nowhere on the simplex.</summary>
    public bool TryAddConstraint(ReadOnlySpan<double> slack)
    {
        double least = TensorPrimitives.Min(slack), most = TensorPrimitives.Max(slack);
        if (least < 0)
        {
            // A power of two, so that scaling is exact.
            TensorPrimitives.Multiply(
                slack, Math.ScaleB(1.0, -Math.ILogB(Math.Max(Math.Max(most, -least), LeastRowSize))), AppendRow());
            constraints++;
        }

        return !(most < 0);
    }

    /// <summary>Returns a new estimate, for the caller to fill in, rounded up.</summary>
    public Span<double> AddEstimate()
    {
        Span<double> row = AppendRow();
        estimates++;
        return row;
    }

    /// <summary>Whether an estimate has a part in the last program's bound.</summary>
    public bool Binds(int estimate) => multiples.Span(constraints + estimates)[constraints + estimate] > 0;

    /// <summary>
    /// Solves the program around a level, in a unit that suits the node. It returns a bound, or +∞ if HiGHS failed.
    /// </summary>
    public double Solve(LinearProgram program, double level, double unit)
    {
        Describe(program, level, unit);
        Span<double> found = multiples.Span(constraints + estimates);
        if (!program.TrySolve())
        {
            found.Clear();
            return double.PositiveInfinity;
        }

        for (int row = 0; row < found.Length; row++)
        {
            found[row] = program.Dual[row] > 0 ? program.Dual[row] * (row < constraints ? unit : 1) : 0;
        }

        for (int vertex = 0; vertex < vertices; vertex++)
        {
            shares.Data[vertex] = program.Primal[vertex] > 0 ? Math.Min(program.Primal[vertex], 1) : 0;
        }

        return Certify(found);
    }

    /// <summary>The bound that any multiples ≥ 0 of the rows prove, constraints first; +∞ if they prove none.</summary>
    [MethodImpl(Hot)]
    public double Certify(ReadOnlySpan<double> multiple)
    {
        double total = TensorPrimitives.Sum(multiple[constraints..]), bound = double.NegativeInfinity;
        double rounding = (multiple.Length + 8) * Math.ScaleB(1.0, -51);
        for (int vertex = 0; vertex < vertices; vertex++)
        {
            double sum = 0, size = 0;
            for (int row = 0; row < multiple.Length; row++)
            {
                double term = multiple[row] * values.Data[((long)row * vertices) + vertex];
                sum += term;
                size += Math.Abs(term);
            }

            bound = Math.Max(bound, (sum + (rounding * size)) / total);
        }

        return total > LeastTotal && double.IsFinite(total) && !double.IsNaN(bound) ? bound : double.PositiveInfinity;
    }

    // Maximise t − Penalty × s over the shares λ, with t ≤ each estimate, each constraint ≥ −s, and Σ λ = 1.
    private void Describe(LinearProgram program, double level, double unit)
    {
        program.Clear();
        for (int vertex = 0; vertex < vertices; vertex++)
        {
            program.AddColumn(0, 0, double.PositiveInfinity);
        }

        program.AddColumn(1, double.NegativeInfinity, double.PositiveInfinity);
        if (constraints > 0)
        {
            program.AddColumn(-Penalty, 0, double.PositiveInfinity);
        }

        Span<double> coefficients = scratch.Span(vertices + 2);
        for (int row = 0; row < constraints + estimates; row++)
        {
            bool isConstraint = row < constraints;
            for (int vertex = 0; vertex < vertices; vertex++)
            {
                double value = values.Data[((long)row * vertices) + vertex];
                coefficients[vertex] = isConstraint ? -value : Math.Clamp((level - value) / unit, -LargestEntry, LargestEntry);
            }

            (coefficients[vertices], coefficients[vertices + 1]) = isConstraint ? (0, -1) : (1, 0);
            program.AddRow(coefficients, double.NegativeInfinity, 0);
        }

        coefficients.Fill(1);
        program.AddRow(coefficients[..vertices], 1, 1);
    }

    private Span<double> AppendRow()
    {
        long start = (long)(constraints + estimates) * vertices;
        return new(values.Reserve(start + vertices) + start, vertices);
    }
}
