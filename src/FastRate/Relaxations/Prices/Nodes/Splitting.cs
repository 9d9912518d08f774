using FastRate.Relaxations.Prices.Bounds;
using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;
using FastRate.Search;

namespace FastRate.Relaxations.Prices.Nodes;

/// <summary>
/// Chooses the sides along which to cut each box. The sides are the powers and then the interferences, and the place of one
/// is counted in elements from the box's first power.
/// </summary>
internal sealed unsafe class Splitting<T>(Instance<T> instance, Box<T> box, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // A further cut must be worth this share of the first.
    private const double Comparable = 0.5;

    private readonly T firstPlaces = LaneNumbers();
    private readonly Vec<T> cuts = arena.Doubles<T>(IRelaxation.MostChildren * T.Count);

    /// <summary>What the bound could gain from cutting each side.</summary>
    public readonly Vec<T> PowerWorth = box.Scratch[0], InterferenceWorth = box.Scratch[1];

    /// <summary>Below the middle, because rates bend the most at low power.</summary>
    [MethodImpl(Inline)]
    public static double BetweenPowers(double lower, double upper, double share) =>
        double.MaxNative(lower + (share * (upper - lower)), Math.Sqrt(lower * upper));

    /// <summary>A share of the way up to the geometric mean.</summary>
    [MethodImpl(Inline)]
    public static double BetweenInterferences(double quiet, double loud, double share) =>
        quiet + (share * (Math.Sqrt(quiet * loud) - quiet));

    /// <summary>The place of one of a box's cuts; −1 after its last.</summary>
    [MethodImpl(Inline)]
    public int PlaceOf(int cut, int lane) => double.ConvertToIntegerNative<int>(cuts.Get((cut * Precision<T>.Lanes) + lane));

    /// <summary>
    /// Chooses the side that is worth the most, and returns its place: −1 if all are as narrow as the arithmetic allows. The
    /// loud side of a cut mostly needs another, so those are made at once until their worth makes up the distance.
    /// </summary>
    [MethodImpl(Hot)]
    public T Choose(in BoundSettings settings, T distance)
    {
        T powerPlace = ChoosePower(out T powerWorth), worth = 0, place = -1;
        if (settings.InterferenceShare > 0)
        {
            DropNarrowInterferences();
            place = ChooseInterference(-1, out worth);
            if (settings.ChordTrust > 0)
            {
                T explained = instance.Total(InterferenceWorth) * settings.ChordTrust;
                powerWorth *= T.IfLess(explained, distance, 1, Tuning.SpanWorthBesideChords);
            }
        }

        cuts[0] = T.IfLess(powerWorth, worth, place, powerPlace);
        T least = worth * Comparable;
        distance = T.IfLess(powerWorth, worth, distance - worth, 0);
        int cut = 1;
        for (; cut < settings.MostCuts && T.AnyLess(0, distance); cut++, distance -= worth)
        {
            place = ChooseInterference(place, out worth);
            distance = T.IfLess(least, worth, distance, 0);
            cuts[cut * T.Count] = T.IfLess(0, distance, place, -1);
        }

        cuts[cut * T.Count] = -1;
        return cuts[0];
    }

    private static T LaneNumbers()
    {
        T numbers = 0;
        for (int lane = 0; lane < Precision<T>.Lanes; lane++)
        {
            new Vec<T>((double*)&numbers).Set(lane, lane);
        }

        return numbers;
    }

    [MethodImpl(Inline)]
    private T ChoosePower(out T itsWorth)
    {
        T most = 0, chosen = -1, place = firstPlaces;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count, place += Precision<T>.Lanes)
        {
            T narrow = T.MultiplyAdd(box.Upper[k], Precision<T>.Unsplittable, Precision<T>.Tiny);
            T worth = T.IfLess(narrow, box.Upper[k] - box.Lower[k], PowerWorth[k], 0);
            chosen = T.IfLess(most, worth, place, chosen);
            most = T.Max(worth, most);
        }

        itsWorth = instance.Largest(most);
        return instance.Largest(T.IfLess(most, itsWorth, -1, chosen));
    }

    /// <summary>Takes out the one that was chosen last.</summary>
    [MethodImpl(Hot)]
    private T ChooseInterference(T last, out T itsWorth)
    {
        T most = 0, chosen = -1, place = firstPlaces + (instance.Stride / T.Count * Precision<T>.Lanes);
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count, place += Precision<T>.Lanes)
        {
            T worth = InterferenceWorth[k] = T.IfLess(0, T.Abs(place - last), InterferenceWorth[k], 0);
            chosen = T.IfLess(most, worth, place, chosen);
            most = T.Max(worth, most);
        }

        itsWorth = instance.Largest(most);
        return instance.Largest(T.IfLess(most, itsWorth, -1, chosen));
    }

    // Propagation widens an interval to a narrow chord, so cutting one that is not much wider would never end. The
    // comparison with 0 drops a NaN.
    [MethodImpl(Inline)]
    private void DropNarrowInterferences()
    {
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T worth = T.IfLess(0, InterferenceWorth[k], InterferenceWorth[k], 0);
            InterferenceWorth[k] = T.IfLess(box.Quiet[k] * (1 + (4 * Precision<T>.NarrowChord)), box.Loud[k], worth, 0);
        }
    }
}
