namespace FastRate.Relaxations.Coordinates.Sinrs;

/// <summary>
/// About the least concave function of y above each rate: a line from γ⁻, and from where that touches the rate, the rate itself.
/// It only steers the prices.
/// </summary>
internal sealed class Envelope<T>(Instance<T> instance, SinrBox<T> box, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // The line's slope is off by the square of what these leave.
    private const int Halvings = 6;

    private readonly Vec<T> start = arena.Vector<T>(), slope = arena.Vector<T>(), touch = arena.Vector<T>();

    [MethodImpl(Hot)]
    public void Fit()
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T from = box.Lower[k], to = box.Upper[k], least = box.Rate(k, from);
            for (int step = 0; instance.HasSelf && step < Halvings; step++)
            {
                T middle = SinrBox<T>.Between(from, to), rise = box.Rate(k, middle) - least;
                T alongTangent = box.Slope(k, middle) * box.Height(k, middle);
                (from, to) = (T.IfLess(rise, alongTangent, middle, from), T.IfLess(rise, alongTangent, to, middle));
            }

            start[k] = box.UnlessSilent(k, least, box.Rate(k, box.Upper[k]));
            slope[k] = box.UnlessSilent(k, (box.Rate(k, to) - least) / T.Max(box.Height(k, to), Precision<T>.Tiny), 0);
            touch[k] = box.UnlessSilent(k, to, double.PositiveInfinity);
        }
    }

    [MethodImpl(Inline)]
    public T Value(nint k, T ratio, T height)
    {
        T line = T.MultiplyAdd(slope[k], height, start[k]);
        return T.AnyLess(touch[k], ratio) ? T.IfLess(touch[k], ratio, box.Rate(k, ratio), line) : line;
    }

    [MethodImpl(Inline)]
    public T Slope(nint k, T ratio) => T.IfLess(touch[k], ratio, box.Slope(k, ratio), slope[k]);

    /// <summary>−∂²/∂y².</summary>
    [MethodImpl(Inline)]
    public T Bend(nint k, T ratio)
    {
        T own = instance.Self[k] * ratio, all = own + ratio;
        return T.IfLess(touch[k], ratio, box.Slope(k, ratio) * T.Max((own * all) - 1, 0) / ((own + 1) * (all + 1)), 0);
    }
}
