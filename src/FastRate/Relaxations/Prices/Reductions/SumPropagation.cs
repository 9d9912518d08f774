using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Reductions;

/// <summary>
/// A receiver that hears all others about equally measures the sum S of all powers: m (S − p) ≤ I − n ≤ M (S − p), with m and M
/// its least and largest coupling. Through that sum, a cut along one interference narrows all the others.
/// </summary>
internal sealed class SumPropagation<T>(Instance<T> instance, Box<T> box, EvenGains gains, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private readonly Vec<T> least = arena.Vector<T>(), most = arena.Vector<T>();

    public void Prepare()
    {
        least.Fill(1, instance.Stride);
        most.Fill(1, instance.Stride);
        for (int place = 0; place < instance.Count * instance.Nodes; place++)
        {
            least.Set(place, gains.Least[place / instance.Nodes] * instance.Down);
            most.Set(place, gains.Most[place / instance.Nodes] * instance.Up);
        }
    }

    [MethodImpl(Hot)]
    public void Apply()
    {
        T up = instance.Up, down = instance.Down, floor = 0, negatedCeiling = double.NegativeInfinity;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            floor = UnlessPadding(k, T.Max(floor, LeastOfOthers(k) + box.Lower[k]), floor);
            negatedCeiling = UnlessPadding(k, T.Max(negatedCeiling, 0 - (MostOfOthers(k) + box.Upper[k])), negatedCeiling);
        }

        T leastSum = instance.Largest(floor) * down, mostSum = (0 - instance.Largest(negatedCeiling)) * up;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T quiet = T.MultiplyAdd(least[k], T.Max(leastSum - box.Upper[k], 0), instance.Noise[k]) * down;
            T loud = T.MultiplyAdd(most[k], T.Max(mostSum - box.Lower[k], 0), instance.Noise[k]) * up;
            box.Quiet[k] = UnlessPadding(k, T.Max(box.Quiet[k], quiet), box.Quiet[k]);
            box.Loud[k] = UnlessPadding(k, T.Min(box.Loud[k], loud), box.Loud[k]);
            box.Upper[k] = UnlessPadding(k, T.Min(box.Upper[k], (mostSum - LeastOfOthers(k)) * up), 0);
            box.Lower[k] = UnlessPadding(k, T.Max(box.Lower[k], (leastSum - MostOfOthers(k)) * down), 0);
        }
    }

    // The ends of S − p that a receiver's interference allows.
    [MethodImpl(Inline)]
    private T LeastOfOthers(nint k) => T.Max((box.Quiet[k] * instance.Down) - instance.Noise[k], 0) / most[k];

    [MethodImpl(Inline)]
    private T MostOfOthers(nint k) => ((box.Loud[k] * instance.Up) - instance.Noise[k]) / least[k];

    [MethodImpl(Inline)]
    private T UnlessPadding(nint k, T value, T ofPadding) => T.IfLess(0, instance.Limit[k], value, ofPadding);
}
