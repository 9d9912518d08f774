using FastRate.Data.Arrays;
using FastRate.Data.Reading;

namespace FastRate.Data.Layouts;

/// <summary>An array as gain matrices: one if it has two axes, and a batch along its first or last ones if it has more.</summary>
internal sealed class MatrixInstances : ArrayInstances
{
    // The first axis that counts instances; −1 for one matrix.
    private readonly int batchAxis = -1;

    public MatrixInstances(NumericArray array, ReadOptions options)
        : base(array)
    {
        int[] axes = AxesOf(array);
        long[] shape = [.. axes.Select(axis => array.Shape[axis])];
        if (Fit(array) == 0)
        {
            throw Misfit(array.Table is null ? "gains must be square: K × K, N × K × K or K × K × N" : "it must be square");
        }

        if (shape.Length > 2)
        {
            BatchIsLast = !BatchIsFirst(shape, options.BatchAxis);
            batchAxis = axes[BatchIsLast ? 2 : 0];
        }

        long links = shape.Length < 2 ? 1 : BatchIsLast ? shape[0] : shape[^1];
        Begin(array.Length / links / links, links);
    }

    public override string Description =>
        base.Description + (batchAxis < 0 ? "" : $" with the batch axis {(BatchIsLast ? "last" : "first")}");

    /// <summary>2 for a matrix or a batch with one axis, 1 for a batch with more, and 0 for anything else.</summary>
    public static int Fit(NumericArray candidate) => candidate.Length == 0 ? 0
        : AxesOf(candidate).Select(axis => candidate.Shape[axis]).ToArray() switch
        {
            [] or [1] => 2,
            { Length: > 1 } shape when shape[0] == shape[1] || shape[^2] == shape[^1] => shape.Length <= 3 ? 2 : 1,
            _ => 0,
        };

    public override IEnumerable<RawInstance> Read() => Slices.Along(Array, batchAxis)
        .SelectMany(Matrices)
        .Select(values => new RawInstance { Values = values, Links = Links });

    // With more than three axes, those of length 1 do not count.
    private static int[] AxesOf(NumericArray candidate) =>
        [.. Enumerable.Range(0, candidate.Shape.Length).Where(axis => candidate.Shape.Length <= 3 || candidate.Shape[axis] != 1)];

    // A slice still has any further batch axes.
    private IEnumerable<double[]> Matrices(double[] slice)
    {
        int area = Links * Links, count = slice.Length / area;
        return count == 1 ? [slice]
            : !BatchIsLast ? slice.Chunk(area)
            : Enumerable.Range(0, count).Select(
                one => Enumerable.Range(0, area).Select(at => slice[(at * count) + one]).ToArray());
    }

    private bool BatchIsFirst(long[] shape, BatchAxis? chosen)
    {
        (bool canBeFirst, bool canBeLast) = (shape[^2] == shape[^1], shape[0] == shape[1]);
        if (chosen is null && canBeFirst && canBeLast && shape[0] != shape[^1])
        {
            // Each program's users have their habit, and the two readings do not even agree on K.
            (long read, long other) = Array.HasOnlyMatrices ? (shape[0], shape[^1]) : (shape[^1], shape[0]);
            Warnings.Add($"{NameAndShape}, and was read as matrices of {read} links. "
                + $"For matrices of {other}, use --batch-axis {(Array.HasOnlyMatrices ? "first" : "last")}.");
            return !Array.HasOnlyMatrices;
        }

        return chosen switch
        {
            null when canBeFirst && canBeLast && shape[0] > 1 => throw new InvalidDataException(
                $"{NameAndShape}, so either its first or its last axis could count the instances. "
                + "Choose with --batch-axis first or --batch-axis last."),
            null => canBeFirst,
            BatchAxis.First when canBeFirst => true,
            BatchAxis.Last when canBeLast => false,
            _ => throw new InvalidDataException(
                $"{NameAndShape}, so its matrices are square only with --batch-axis {(canBeFirst ? "first" : "last")}."),
        };
    }
}
