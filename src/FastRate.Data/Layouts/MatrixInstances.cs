using FastRate.Data.Arrays;
using FastRate.Data.Reading;

namespace FastRate.Data.Layouts;

/// <summary>
/// An array as gain matrices: one if it has two axes, and a batch along its first or last ones if it has more. Carriers lie
/// between the matrix and the batch.
/// </summary>
internal sealed class MatrixInstances : ArrayInstances
{
    private readonly ReadOptions options;
    private readonly long[] shape;

    // The first axis that counts instances; −1 for one instance.
    private readonly int batchAxis = -1;

    public MatrixInstances(NumericArray array, ReadOptions options)
        : base(array, options)
    {
        int[] axes = AxesOf(array, options);
        (this.options, shape) = (options, [.. axes.Select(axis => array.Shape[axis])]);
        if (Fit(array, options) == 0)
        {
            throw Misfit(options.HasStations ? "gains must be users × stations"
                : (array.Table is null ? "gains must be square: K × K, N × K × K or K × K × N" : "it must be square")
                    + ", unless --serving makes it users × stations");
        }

        int instanceAxes = options.Carriers ? 3 : 2;
        BatchIsLast = shape.Length > 2 && !BatchIsFirst();
        batchAxis = shape.Length > instanceAxes ? axes[BatchIsLast ? instanceAxes : 0] : -1;
        (long links, long transmitters) = shape.Length < 2 ? (1, 1) : MatrixOf(BatchIsLast);
        long matrices = options.Carriers && shape.Length > 2 ? shape[BatchIsLast ? 2 : ^3] : 1;
        Begin(
            array.Length / matrices / links / transmitters, links, options.Carriers ? matrices : 0,
            options.HasStations ? transmitters : 0);
    }

    public override string Description => base.Description + (shape.Length <= 2 ? ""
        : $" with the {(batchAxis < 0 ? "carriers" : "batch axis")} {(BatchIsLast ? "last" : "first")}");

    /// <summary>2 for an instance or a batch with one axis, 1 for less likely gains, and 0 for anything else.</summary>
    public static int Fit(NumericArray candidate, ReadOptions options) => candidate.Length == 0 ? 0
        : AxesOf(candidate, options).Select(axis => candidate.Shape[axis]).ToArray() switch
        {
            [] or [1] => 2,
            [_] => 0,
            var lengths when !options.HasStations && lengths[0] != lengths[1] && lengths[^2] != lengths[^1] => 0,
            [1, _] or [_, 1] when options.HasStations => 1,
            var lengths => lengths.Length - (options.Carriers ? 1 : 0) is 2 or 3 ? 2 : 1,
        };

    public override IEnumerable<RawInstance> Read() => Slices.Along(Array, batchAxis)
        .SelectMany(Instances)
        .Select(values => new RawInstance { Values = values, Shape = Shape });

    // With more than three axes, those of length 1 do not count, unless one carrier or one station may be meant.
    private static int[] AxesOf(NumericArray candidate, ReadOptions options) =>
    [
        .. Enumerable.Range(0, candidate.Shape.Length).Where(
            axis => candidate.Shape.Length <= 3 || candidate.Shape[axis] != 1 || options.Carriers || options.HasStations),
    ];

    private (long Receivers, long Transmitters) MatrixOf(bool batchIsLast)
    {
        (long rows, long columns) = batchIsLast ? (shape[0], shape[1]) : (shape[^2], shape[^1]);
        return options.Rows == RowMeaning.Receiver ? (rows, columns) : (columns, rows);
    }

    // A slice still has any further batch axes.
    private IEnumerable<double[]> Instances(double[] slice)
    {
        int area = Links * Shape.Transmitters, matrices = Shape.Matrices, count = slice.Length / area / matrices;
        double[] FromLast(int one) =>
            [.. Enumerable.Range(0, area * matrices).Select(at => slice[(((at % area * matrices) + (at / area)) * count) + one])];
        return count == 1 && (matrices == 1 || !BatchIsLast) ? [slice]
            : !BatchIsLast ? slice.Chunk(area * matrices)
            : Enumerable.Range(0, count).Select(FromLast);
    }

    private bool BatchIsFirst()
    {
        if (options.HasStations)
        {
            // Any two axes may be users and stations. Only a list of who serves them can tell which.
            bool Fits(bool last) => options.Serving is { Length: > 1 } serving && serving.Length == MatrixOf(last).Receivers;
            return options.BatchAxis is BatchAxis given ? given == BatchAxis.First
                : Fits(last: false) != Fits(last: true) && options.Links is null ? Fits(last: false)
                : throw Doubt();
        }

        (bool canBeFirst, bool canBeLast) = (shape[^2] == shape[^1], shape[0] == shape[1]);
        if (options.BatchAxis is null && canBeFirst && canBeLast && shape[0] != shape[^1])
        {
            // Each program's users have their habit, and the two readings do not even agree on K.
            (long read, long other) = Array.HasOnlyMatrices ? (shape[0], shape[^1]) : (shape[^1], shape[0]);
            Warnings.Add($"{NameAndShape}, and was read as matrices of {read} links. "
                + $"For matrices of {other}, use --batch-axis {(Array.HasOnlyMatrices ? "first" : "last")}.");
            return !Array.HasOnlyMatrices;
        }

        return options.BatchAxis switch
        {
            null when canBeFirst && canBeLast && shape[0] > 1 => throw Doubt(),
            null => canBeFirst,
            BatchAxis.First when canBeFirst => true,
            BatchAxis.Last when canBeLast => false,
            _ => throw new InvalidDataException(
                $"{NameAndShape}, so its matrices are square only with --batch-axis {(canBeFirst ? "first" : "last")}."),
        };
    }

    private InvalidDataException Doubt() => new(
        $"{NameAndShape}, so either its first or its last axis could count the "
        + $"{(options.Carriers && shape.Length == 3 ? "carriers" : "instances")}. "
        + "Choose with --batch-axis first or --batch-axis last.");
}
