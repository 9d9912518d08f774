using FastRate.Relaxations.Coordinates.Terms;

namespace FastRate.Relaxations.Coordinates.Sinrs;

/// <summary>
/// Intervals of the ratios γ = p / I, and the terms r(γ) − m y of their bound, with y = ln(γ / γ⁻). A link whose γ⁻ is 0 is
/// <i>silent</i>: it has its largest rate, no power, no price and no y.
/// </summary>
internal readonly struct SinrBox<T>(Instance<T> instance, Arena arena) : ITerms<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>An interval below this is not cut, so that no power underflows.</summary>
    public const double LeastRatio = 1e-30;

    // An interval that starts at 0 has no geometric middle.
    private const double ShareFromZero = 0.3;

    /// <summary>γ⁻ and γ⁺.</summary>
    public readonly Vec<T> Lower = arena.Vector<T>(), Upper = arena.Vector<T>();

    /// <summary>m ≥ 0.</summary>
    public readonly Vec<T> Price = arena.Vector<T>();

    [MethodImpl(Inline)]
    public static T Between(T from, T to) => T.IfLess(0, from, T.Sqrt(from * to), to * ShareFromZero);

    [MethodImpl(Inline)]
    public T UnlessSilent(nint k, T value, T ifSilent) => T.IfLess(0, Lower[k], value, ifSilent);

    [MethodImpl(Inline)]
    public T Rate(nint k, T ratio) => instance.LinksAt(k).Rate(ratio, 1);

    /// <summary>∂r/∂y.</summary>
    [MethodImpl(Inline)]
    public T Slope(nint k, T ratio) => ratio * instance.LinksAt(k).Marginal(ratio, 1);

    /// <summary>y, and 0 below γ⁻.</summary>
    [MethodImpl(Inline)]
    public T Height(nint k, T ratio) =>
        Logarithm.OfOnePlusRatio(UnlessSilent(k, T.Max(ratio - Lower[k], 0), 0), UnlessSilent(k, Lower[k], 1));

    [MethodImpl(Hot)]
    public T Term(nint k, T ratio) => Rate(k, ratio) - (Price[k] * Height(k, ratio));

    /// <summary>A rate is convex in y; with self-interference it then turns concave, so a term may have one peak.</summary>
    [MethodImpl(Hot)]
    public T Most(nint k, T from, T to)
    {
        T most = T.Max(Term(k, from), Term(k, to));
        if (!instance.HasSelf)
        {
            return most;
        }

        // The larger root of s (1 + s) γ² − b γ + 1, where the slope is m. Without a root, any point will do.
        T self = instance.Self[k], square = T.Max(self * (self + 1), Precision<T>.Tiny);
        T half = (instance.Weight[k] / T.Max(Price[k], Precision<T>.Tiny) * 0.5) - self - 0.5;
        T peak = (half + T.Sqrt(T.Max((half * half) - square, 0))) / square;
        return T.Max(most, Term(k, T.Min(T.Max(peak, from), to)));
    }
}
