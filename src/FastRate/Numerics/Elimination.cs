using System.Numerics.Tensors;

namespace FastRate.Numerics;

/// <summary>
/// Gaussian elimination without pivoting, which is stable for the two kinds of matrix that we solve: M-matrices and
/// positive definite ones. Each row holds its coefficients and then its right-hand side.
/// </summary>
internal static class Elimination
{
    /// <summary>Clears column <paramref name="pivot"/> below the diagonal; false if the pivot is not positive.</summary>
    public static bool TryEliminate(Span<double> rows, int size, int pivot)
    {
        int width = size + 1;
        ReadOnlySpan<double> source = rows.Slice((pivot * width) + pivot, width - pivot);
        if (!(source[0] > 0))
        {
            return false;
        }

        for (int row = pivot + 1; row < size; row++)
        {
            Span<double> target = rows.Slice((row * width) + pivot, width - pivot);
            if (target[0] != 0)
            {
                TensorPrimitives.MultiplyAdd(source[1..], -target[0] / source[0], target[1..], target[1..]);
            }
        }

        return true;
    }

    /// <summary>Solves the eliminated leading block, as large as the solution, with one column as right-hand side.</summary>
    public static void BackSubstitute(ReadOnlySpan<double> rows, int size, int column, Span<double> solution)
    {
        for (int row = solution.Length - 1; row >= 0; row--)
        {
            ReadOnlySpan<double> entries = rows.Slice(row * (size + 1), size + 1);
            double known = TensorPrimitives.Dot(entries[(row + 1)..solution.Length], solution[(row + 1)..]);
            solution[row] = (entries[column] - known) / entries[row];
        }
    }

    public static bool TrySolve(Span<double> rows, Span<double> solution)
    {
        int size = solution.Length;
        for (int pivot = 0; pivot < size; pivot++)
        {
            if (!TryEliminate(rows, size, pivot))
            {
                return false;
            }
        }

        BackSubstitute(rows, size, size, solution);
        return true;
    }
}
