namespace FastRate.Data.Arrays;

/// <summary>One entry of a sparse matrix, whose place counts from 0.</summary>
internal readonly record struct SparseEntry(double Row, double Column, double Value);

/// <summary>A sparse matrix of MATLAB or Octave. It is filled in when it is first read.</summary>
internal sealed class SparseArray : FlatArray
{
    public const int MostEntries = Problem.MaxLinks * Problem.MaxLinks;

    private readonly Lazy<double[]> dense;

    public SparseArray(string name, string format, long[] shape, Func<IEnumerable<SparseEntry>> load)
        : base(name, format, shape) => (dense, IsColumnMajor, HasOnlyMatrices) = (new(() => Fill(load)), true, true);

    /// <summary>From the row of each entry, where each column's entries start, and the entries.</summary>
    public static IEnumerable<SparseEntry> ByColumns(
        string name, long columns, double[] rows, double[] starts, double[] real, double[]? imaginary = null)
    {
        int entries = Math.Min(Math.Min(rows.Length, real.Length), imaginary?.Length ?? int.MaxValue);
        if (starts.Length != columns + 1 || starts[0] != 0)
        {
            throw Damaged(name);
        }

        for (int column = 0; column < columns; column++)
        {
            if (!(starts[column] <= starts[column + 1] && starts[column + 1] <= entries))
            {
                throw Damaged(name);
            }

            for (int i = (int)starts[column]; i < starts[column + 1]; i++)
            {
                yield return new(
                    rows[i], column, imaginary is null ? real[i] : (real[i] * real[i]) + (imaginary[i] * imaginary[i]));
            }
        }
    }

    protected override void ReadRun(long start, Span<double> values) =>
        dense.Value.AsSpan((int)start, values.Length).CopyTo(values);

    private static InvalidDataException Damaged(string name) =>
        new($"The indices of the sparse matrix {name} are out of range. The file is damaged.");

    private double[] Fill(Func<IEnumerable<SparseEntry>> load)
    {
        double[] values = Length <= MostEntries
            ? new double[(int)Length]
            : throw new InvalidDataException($"The sparse matrix {Name} has more than the limit of {MostEntries:N0} places.");
        foreach ((double row, double column, double value) in load())
        {
            bool isInside = row >= 0 && row < Shape[0] && column >= 0 && column < Shape[1];
            values[isInside ? ((int)column * Shape[0]) + (int)row : throw Damaged(Name)] = value;
        }

        return values;
    }
}
