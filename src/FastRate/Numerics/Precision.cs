namespace FastRate.Numerics;

/// <summary>The numbers that differ between doubles and singles. They are constants to the compiler.</summary>
internal static class Precision<T>
    where T : unmanaged, ILanes<T>
{
    public static int Lanes
    {
        [MethodImpl(Inline)]
        get => T.IsSingle ? 2 * T.Count : T.Count;
    }

    /// <summary>Prices below this count as zero. It is below any marginal rate that the accepted inputs can give.</summary>
    public static double TinyPrice
    {
        [MethodImpl(Inline)]
        get => T.IsSingle ? 1e-25 : 1e-160;
    }

    /// <summary>A cost that no link can afford, but whose inverse is still a number.</summary>
    public static double ProhibitiveCost
    {
        [MethodImpl(Inline)]
        get => T.IsSingle ? 1e25 : 1e150;
    }

    /// <summary>Keeps a divisor from 0, and is far below any power or width that matters.</summary>
    public static double Tiny
    {
        [MethodImpl(Inline)]
        get => T.IsSingle ? 1e-15 : 1e-100;
    }

    /// <summary>About the root of the last bit. A chord over a narrower share of an interval is mostly rounding.</summary>
    public static double NarrowChord
    {
        [MethodImpl(Inline)]
        get => T.IsSingle ? 1e-3 : 1e-7;
    }

    /// <summary>An interval narrower than this share of its end is not split.</summary>
    public static double Unsplittable
    {
        [MethodImpl(Inline)]
        get => T.IsSingle ? 1e-5 : 1e-14;
    }

    /// <summary>
    /// A price, or 0 if it is negative or has faded away. Left to fade, it would become subnormal, which is slow.
    /// </summary>
    [MethodImpl(Inline)]
    public static T AsPrice(T price) => T.IfLess(Tiny, price, price, 0);

    /// <summary>A relative error that covers a sum over the links and a few more operations, twice over.</summary>
    public static double Rounding(int links) => (links + 32) * (T.IsSingle ? 1.0 / (1 << 23) : 1.0 / (1L << 52));
}
