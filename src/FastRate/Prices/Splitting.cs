using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Prices;

/// <summary>Chooses where to cut a box in two: along the link whose interval is worth the most.</summary>
internal sealed class Splitting<T>(Instance<T> instance, Box<T> box, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // The place of each element, so that a vector can carry it.
    private readonly Vec<T> places = Places(arena);

    /// <summary>What the bound that was used could gain from each link's interval.</summary>
    public readonly Vec<T> Worth = arena.Vector<T>();

    /// <summary>Below the middle, because rates bend the most at low power.</summary>
    [MethodImpl(Inline)]
    public static double Between(double lower, double upper, double share) =>
        double.MaxNative(lower + (share * (upper - lower)), Math.Sqrt(lower * upper));

    /// <summary>
    /// The place in the box's vectors of the link to split, and its worth; −1 if all are as narrow as the arithmetic
    /// allows. It is taken out, so that the next call gives the next best.
    /// </summary>
    [MethodImpl(Hot)]
    public T Choose(out T itsWorth)
    {
        T most = 0, chosen = -1;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            chosen = T.IfLess(most, Worth[k], places[k], chosen);
            most = T.IfLess(most, Worth[k], Worth[k], most);
        }

        itsWorth = instance.Largest(most);
        chosen = instance.Largest(T.IfLess(most, itsWorth, -1, chosen));
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            Worth[k] = T.IfLess(0, T.Abs(places[k] - chosen), Worth[k], 0);
        }

        return chosen;
    }

    [MethodImpl(Hot)]
    public void DropNarrowLinks()
    {
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T narrow = T.MultiplyAdd(box.Upper[k], Precision<T>.Unsplittable, Precision<T>.Tiny);
            Worth[k] = T.IfLess(narrow, box.Upper[k] - box.Lower[k], Worth[k], 0);
        }
    }

    private static Vec<T> Places(Arena arena)
    {
        Vec<T> places = arena.Vector<T>();
        for (int at = 0; at < arena.MaxStride / T.Count * Precision<T>.Lanes; at++)
        {
            places.Set(at, at);
        }

        return places;
    }
}
