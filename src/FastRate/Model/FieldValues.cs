using FastRate.Model.Goals;

namespace FastRate.Model;

/// <summary>What a problem holds of one field: nothing, one number for all links, or one for each.</summary>
internal sealed class FieldValues(Field of)
{
    private double[] values = [];
    private double common = of.Default;
    private int count;

    public ReadOnlySpan<double> Values => count == 1 ? new ReadOnlySpan<double>(in common) : values.AsSpan(0, count);

    public Features Features { get; private set; }

    public double this[int link] => count <= 1 ? common : values[link];

    public static FieldValues[] ForEachField() => Array.ConvertAll(Field.Stored, one => new FieldValues(one));

    public void Set(ReadOnlySpan<double> given, int links, int carriers)
    {
        if (count > 0 || !given.IsEmpty)
        {
            CheckLength(given.Length, links, carriers);
            of.Check(given);
            Store(of.Extent == Extent.One && given is [double only] && only == of.Default ? default : given);
        }
    }

    public void CopyFrom(FieldValues other) => Store(other.Values);

    public void Reserve(int links, int carriers) =>
        Reserve(of.Extent == Extent.One ? 0 : of.Extent == Extent.EachPower ? carriers * links : links);

    /// <summary>The gains may have changed their size since it was set.</summary>
    public void CheckLength(int links, int carriers) => CheckLength(count, links, carriers);

    private void CheckLength(int length, int links, int carriers)
    {
        carriers = of.Extent == Extent.EachPower ? carriers : 1;
        if (length > 1 && length != links && length != carriers * links)
        {
            string more = carriers > 1 ? $", or one for each carrier and link ({carriers} × {links})" : "";
            throw new ArgumentException(
                $"{of.Name} has {length} values, but it needs one, or one for each link ({links}){more}.", of.Name);
        }
    }

    private void Reserve(int length)
    {
        if (length > 1 && values.Length < length)
        {
            Array.Resize(ref values, length);
        }
    }

    private void Store(ReadOnlySpan<double> given)
    {
        Reserve(given.Length);
        given[..(given.Length > 1 ? given.Length : 0)].CopyTo(values);
        (count, common, Features) = (given.Length, given.Length == 1 ? given[0] : of.Default, Features.None);
        for (int at = 0; at < count && Features == Features.None && of.Feature != Features.None; at++)
        {
            Features = this[at] == of.Default ? Features.None
                : of.Unit == Unit.Objective ? Goal.Of((Objective)common).Feature
                : of.Feature;
        }
    }
}
