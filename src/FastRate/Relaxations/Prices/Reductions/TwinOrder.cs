using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Reductions;

/// <summary>Holds a box to the order of twins.</summary>
internal sealed class TwinOrder<T>(Instance<T> instance, Box<T> box)
    where T : unmanaged, ILanes<T>
{
    /// <summary>Upper ends pass down the order, and lower ends up; for the interference it is the other way round.</summary>
    [MethodImpl(Hot)]
    public void Apply(ReadOnlySpan<Twins.Pair> pairs)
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
