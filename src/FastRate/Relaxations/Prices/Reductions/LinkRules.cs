using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Reductions;

/// <summary>
/// Holds a box to what the tables know of particular links: the order of twins, and the two states of a switch.
/// </summary>
internal sealed class LinkRules<T>(Instance<T> instance, Box<T> box)
    where T : unmanaged, ILanes<T>
{
    /// <summary>Upper ends pass down the order, and lower ends up; for the interference it is the other way round.</summary>
    [MethodImpl(Hot)]
    public void OrderTwins(ReadOnlySpan<Twins.Pair> pairs)
    {
        for (int index = 0; index < pairs.Length; index++)
        {
            (Twins.Pair down, Twins.Pair up) = (pairs[index], pairs[^(index + 1)]);
            T inverse = down.Likeness < 1 ? instance.Up / down.Likeness : 1;
            T likeness = up.Likeness < 1 ? up.Likeness * instance.Down : 1;
            Set(box.Upper, down.Worse, T.Min(Of(box.Upper, down.Worse), Of(box.Upper, down.Better) * inverse));
            Set(box.Lower, up.Better, T.Max(Of(box.Lower, up.Better), Of(box.Lower, up.Worse) * likeness));
            Set(box.Quiet, down.Worse, T.Max(Of(box.Quiet, down.Worse), Of(box.Quiet, down.Better)));
            Set(box.Loud, up.Better, T.Min(Of(box.Loud, up.Better), Of(box.Loud, up.Worse)));
        }
    }

    /// <summary>A switch that is not off is at its limit, and the other way round.</summary>
    [MethodImpl(Hot)]
    public void SetSwitches(ReadOnlySpan<int> links)
    {
        foreach (int link in links)
        {
            (T lower, T upper, T limit) = (Of(box.Lower, link), Of(box.Upper, link), Of(instance.Limit, link));
            Set(box.Lower, link, T.IfLess(0, lower, limit, 0));
            Set(box.Upper, link, T.IfLess(upper, limit, 0, limit));
        }
    }

    /// <summary>One link's number for each node.</summary>
    [MethodImpl(Inline)]
    private T Of(Vec<T> values, int link) => instance.Nodes > 1 ? values[link * T.Count] : values.At(link);

    [MethodImpl(Inline)]
    private void Set(Vec<T> values, int link, T value)
    {
        if (instance.Nodes > 1)
        {
            values[link * T.Count] = value;
        }
        else
        {
            values.At(link) = T.Largest(value);
        }
    }
}
