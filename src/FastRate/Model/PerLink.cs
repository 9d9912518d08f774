namespace FastRate.Model;

/// <summary>A field of the problem that holds nothing, one number for all links, or one for each.</summary>
internal sealed class PerLink(string name, double fallback, bool allowsZero = true)
{
    private double[] values = [];
    private int count;

    public ReadOnlySpan<double> Values => values.AsSpan(0, count);

    public double this[int link] => count == 0 ? fallback : values[count == 1 ? 0 : link];

    public void Set(ReadOnlySpan<double> given, int links, int carriers = 1)
    {
        CheckLength(given.Length, links, carriers);
        Require.EachAtLeastZero(given, name, allowsZero);
        Store(given);
    }

    public void CopyFrom(PerLink other) => Store(other.Values);

    public void Reserve(int links)
    {
        if (values.Length < links)
        {
            Array.Resize(ref values, links);
        }
    }

    public void CheckLength(int length, int links, int carriers = 1)
    {
        if (length > 1 && length != links && length != carriers * links)
        {
            string more = carriers > 1 ? $", or one for each carrier and link ({carriers} × {links})" : "";
            throw new ArgumentException(
                $"{name} has {length} values, but it needs one, or one for each link ({links}){more}.", name);
        }
    }

    private void Store(ReadOnlySpan<double> given)
    {
        Reserve(given.Length);
        given.CopyTo(values);
        count = given.Length;
    }
}
