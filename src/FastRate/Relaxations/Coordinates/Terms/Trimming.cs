using FastRate.Search;

namespace FastRate.Relaxations.Coordinates.Terms;

/// <summary>The links' terms of a bound, each a function of one coordinate.</summary>
internal interface ITerms<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>A point that about halves an interval.</summary>
    static abstract T Between(T from, T to);

    /// <summary>The largest value of each term on a part of its interval.</summary>
    T Most(nint k, T from, T to);
}

/// <summary>Cuts off the ends of intervals on which a link's own term has fallen by more than the bound has to spare.</summary>
internal static class Trimming
{
    // Each halves the doubt about where an end lies. More save fewer nodes than they cost.
    private const int Halvings = 5;

    /// <summary>Whether only a margin that is wider than the tolerance keeps a node open. No cut cures that.</summary>
    public static bool IsAllRounding(double bound, double margin, LowerBound best) =>
        bound - best.Cutoff < margin && margin > best.Cutoff - best.Value;

    /// <summary>Narrows the intervals of the lanes that start at link <paramref name="k"/>. A NaN cuts nothing.</summary>
    [MethodImpl(Hot)]
    public static void Apply<T, TTerms>(in TTerms terms, nint k, T needed, ref T lower, ref T upper)
        where T : unmanaged, ILanes<T>
        where TTerms : struct, ITerms<T>
    {
        (T from, T to) = (lower, upper);
        for (int step = T.AnyLess(terms.Most(k, from, from), needed) ? 0 : Halvings; step < Halvings; step++)
        {
            T middle = TTerms.Between(from, to), most = terms.Most(k, from, middle);
            (from, to) = (T.IfLess(most, needed, middle, from), T.IfLess(most, needed, to, middle));
        }

        (T least, to) = (from, upper);
        for (int step = T.AnyLess(terms.Most(k, to, to), needed) ? 0 : Halvings; step < Halvings; step++)
        {
            T middle = TTerms.Between(from, to), most = terms.Most(k, middle, to);
            (from, to) = (T.IfLess(most, needed, from, middle), T.IfLess(most, needed, middle, to));
        }

        (lower, upper) = (least, to);
    }
}
