namespace FastRate.Data.Text;

/// <summary>Collects numbers in nested lists, and throws a <see cref="FormatException"/> unless they form a box.</summary>
internal sealed class NestedNumbers
{
    private const int MostAxes = 5;

    private readonly List<double> values = [];
    private readonly long[] counts = new long[MostAxes], lengths = new long[MostAxes];
    private string name = "";
    private int depth, axes;
    private bool isLong;

    public bool IsOpen => depth > 0;

    public long[] Shape => lengths[..Math.Max(axes, 0)];

    /// <summary>Where the next item goes, such as gains[1][2].</summary>
    public string Position => name + string.Concat(counts.Take(depth).Select(count => $"[{count}]"));

    /// <param name="fieldName">For messages.</param>
    /// <param name="mayBeLong">A list of it may count instances, and not only links.</param>
    public void Start(string fieldName, bool mayBeLong)
    {
        (name, depth, axes, isLong) = (fieldName, 0, -1, mayBeLong);
        values.Clear();
        Array.Clear(lengths);
    }

    public void Open()
    {
        if (depth == MostAxes || depth == axes)
        {
            throw new FormatException(depth == axes
                ? $"{Position} is a list, but it must be a number."
                : $"{name} has lists nested more than {MostAxes} deep.");
        }

        counts[depth++] = 0;
    }

    public void Add(double value)
    {
        if (axes >= 0 && axes != depth)
        {
            throw new FormatException($"{Position} is a number, but it must be a list.");
        }

        axes = depth;
        values.Add(value);
        CountItem();
    }

    public void Close()
    {
        long count = counts[--depth];
        if (count == 0 || (lengths[depth] > 0 && lengths[depth] != count))
        {
            throw new FormatException(count == 0
                ? $"{Position} is empty."
                : $"{Position} has {Counting.Of(count, "value")}, but the lists before it have {lengths[depth]}.");
        }

        lengths[depth] = count;
        CountItem();
    }

    public double[] ToArray() => [.. values];

    // In a matrix no list is longer than the limit on links. A batch is bounded by the size of its text.
    private void CountItem()
    {
        if (depth > 0 && ++counts[depth - 1] > Problem.MaxLinks && axes < 3 && !isLong)
        {
            throw new FormatException($"{name} has more than the limit of {Problem.MaxLinks} links.");
        }
    }
}
