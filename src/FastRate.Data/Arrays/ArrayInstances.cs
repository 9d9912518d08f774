using FastRate.Data.Reading;
using FastRate.Data.Text;

namespace FastRate.Data.Arrays;

/// <summary>An array as gain matrices: one if it has two axes, and a batch along its first or last if it has three.</summary>
internal sealed class ArrayInstances : IInstanceSource
{
    private const int BlockElements = 1 << 18;

    private readonly NumericArray array;
    private readonly int links, batchAxis;
    private readonly bool batchIsFirst = true;
    private readonly long count = 1;

    public ArrayInstances(IReadOnlyList<NumericArray> arrays, ReadOptions options)
    {
        array = ArrayChoice.Choose(arrays, options.Variable, CouldBeGains, "--variable");
        (array as UnreadableArray)?.Open();
        int[] axes = AxesOf(array);
        long[] shape = [.. axes.Select(axis => array.Shape[axis])];
        if (!CouldBeGains(array))
        {
            throw new InvalidDataException($"{NameAndShape}, but gains must be square: K × K, N × K × K or K × K × N.");
        }

        if (shape.Length == 3)
        {
            batchIsFirst = BatchIsFirst(shape, options.BatchAxis);
            (batchAxis, count) = batchIsFirst ? (axes[0], shape[0]) : (axes[2], shape[2]);
        }
        else
        {
            batchAxis = -1;
        }

        long size = shape.Length < 2 ? 1 : shape[1];
        links = size <= Problem.MaxLinks
            ? (int)size
            : throw new InvalidDataException($"{NameAndShape}: {Limits.TooManyLinks(size)}");
        if (array.IsComplex && options.Gains is GainUnit.Db or GainUnit.LossDb)
        {
            throw new InvalidDataException(
                $"{Quoting.Visible(array.Name)} is complex, so it holds amplitudes and cannot be in dB. Leave out --gains.");
        }

        array.Open();
    }

    public string Description =>
        $"{array.Format}, {Quoting.Visible(array.Name)} of {array.ShapeText}"
        + (batchAxis < 0 ? "" : $" with the batch axis {(batchIsFirst ? "first" : "last")}");

    public bool IsComplex => array.IsComplex;

    public (long Count, int Links)? Size => (count, links);

    private string NameAndShape => $"{Quoting.Visible(array.Name)} is {array.ShapeText}";

    public IEnumerable<RawInstance> Read()
    {
        int area = links * links, blockLength = (int)Math.Clamp(BlockElements / area, 1, count);
        var block = new double[blockLength * area];
        bool slowest = batchAxis < 0 || batchIsFirst != array.IsColumnMajor;
        for (long start = 0; start < count; start += blockLength)
        {
            int length = (int)Math.Min(blockLength, count - start);
            array.Read(new(batchAxis, slowest, count, start, length), block.AsSpan(0, length * area));
            (int instanceStep, int elementStep) = slowest ? (area, 1) : (1, length);
            (int rowStep, int columnStep) = array.IsColumnMajor
                ? (elementStep, elementStep * links)
                : (elementStep * links, elementStep);
            for (int instance = 0; instance < length; instance++)
            {
                yield return new() { Values = Gather(block.AsSpan(instance * instanceStep), rowStep, columnStep), Links = links };
            }
        }
    }

    // With more than three axes, those of length 1 do not count.
    private static int[] AxesOf(NumericArray candidate) =>
        [.. Enumerable.Range(0, candidate.Shape.Length).Where(axis => candidate.Shape.Length <= 3 || candidate.Shape[axis] != 1)];

    private static bool CouldBeGains(NumericArray candidate) =>
        candidate.Length > 0 && AxesOf(candidate).Select(axis => candidate.Shape[axis]).ToArray() switch
        {
            [] or [1] => true,
            [long rows, long columns] => rows == columns,
            [long first, long middle, long last] => first == middle || middle == last,
            _ => false,
        };

    private bool BatchIsFirst(long[] shape, BatchAxis? chosen)
    {
        (bool canBeFirst, bool canBeLast) = (shape[1] == shape[2], shape[0] == shape[1]);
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

    private double[] Gather(ReadOnlySpan<double> block, int rowStep, int columnStep)
    {
        var values = new double[links * links];
        for (int row = 0; row < links; row++)
        {
            for (int column = 0; column < links; column++)
            {
                values[(row * links) + column] = block[(row * rowStep) + (column * columnStep)];
            }
        }

        return values;
    }
}
