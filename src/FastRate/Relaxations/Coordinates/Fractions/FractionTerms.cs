using FastRate.Relaxations.Coordinates.Terms;

namespace FastRate.Relaxations.Coordinates.Fractions;

/// <summary>
/// The terms r(x, j) − c x + μ j of the bound in fractions. Each is convex in j, so it is largest at an end of that. In x it is
/// concave and then convex, so it is largest at its one peak or at the upper end.
/// </summary>
internal readonly struct FractionTerms<T>(Instance<T> instance, EvenNetwork<T> network, FractionBox<T> box, Arena arena)
    : ITerms<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>μ ≥ 0, and c.</summary>
    public readonly Vec<T> Price = arena.Vector<T>(), Cost = arena.Vector<T>();

    [MethodImpl(Inline)]
    public static T Between(T from, T to) => (from + to) * 0.5;

    [MethodImpl(Inline)]
    public T Heard(nint k, T fraction, T extra) => network.Level[k] * (1 - fraction + extra);

    [MethodImpl(Inline)]
    public T At(nint k, T fraction, T extra) =>
        T.MultiplyAdd(Price[k], extra, instance.LinksAt(k).Rate(fraction, Heard(k, fraction, extra))) - (Cost[k] * fraction);

    /// <summary>The largest term at one j, and the x that gives it.</summary>
    [MethodImpl(Hot)]
    public T Most(nint k, T from, T to, T extra, out T response)
    {
        // The link's own power leaves less for the others, which acts as a self-interference of s − α.
        T heard = network.Level[k] * (extra + 1), self = instance.Self[k] - network.Level[k];
        T level = instance.Weight[k] / T.Max(Cost[k], Precision<T>.Tiny);
        T root = T.Sqrt(T.Max(T.MultiplyAdd(self * (self + 1), level / heard, 0.25), 0));
        T peak = T.IfLess(-0.5, self, T.Min(T.Max((level - heard) / (self + 0.5 + root), from), to), from);
        T atPeak = At(k, peak, extra), atEnd = At(k, to, extra);
        response = T.IfLess(atPeak, atEnd, to, peak);
        return T.Max(atPeak, atEnd);
    }

    [MethodImpl(Inline)]
    public T Most(nint k, T from, T to) =>
        T.Max(Most(k, from, to, box.Quiet[k], out _), Most(k, from, to, box.Loud[k], out _));
}
