namespace FastRate.Data.Arrays;

/// <summary>The row of each entry, where each column's entries start, and the entries.</summary>
internal sealed record SparseParts(double[] Rows, double[] ColumnStarts, double[] Real, double[]? Imaginary = null);

/// <summary>A MATLAB sparse matrix. It has two axes, so it is only ever read whole.</summary>
internal sealed class SparseArray(string name, string format, long[] shape, Func<SparseParts> load)
    : NumericArray(name, format, shape)
{
    public const int MostEntries = Problem.MaxLinks * Problem.MaxLinks;

    public override void Read(Slab slab, Span<double> values)
    {
        (double[] rows, double[] starts, double[] real, double[]? imaginary) = load();
        int entries = Math.Min(Math.Min(rows.Length, real.Length), imaginary?.Length ?? int.MaxValue);
        var damaged = new InvalidDataException($"The indices of the sparse matrix {Name} are out of range. The file is damaged.");
        if (starts.Length != Shape[1] + 1 || starts[0] != 0)
        {
            throw damaged;
        }

        values.Clear();
        for (int column = 0; column < Shape[1]; column++)
        {
            if (!(starts[column] <= starts[column + 1] && starts[column + 1] <= entries))
            {
                throw damaged;
            }

            for (int i = (int)starts[column]; i < starts[column + 1]; i++)
            {
                int row = rows[i] >= 0 && rows[i] < Shape[0] ? (int)rows[i] : throw damaged;
                values[(column * (int)Shape[0]) + row] = imaginary is null
                    ? real[i]
                    : (real[i] * real[i]) + (imaginary[i] * imaginary[i]);
            }
        }
    }
}
