namespace FastRate.Numerics;

/// <summary>
/// The formulas of one link, for a vector of links: its weighted rate w ln(1 + p / (I + s p)) in nats, the two
/// derivatives of that, and its best power at a price. I is noise plus interference, and s is self-interference.
/// </summary>
[method: MethodImpl(Inline)]
internal readonly struct Links<T>(T weight, T self, bool anySelf)
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Inline)]
    public T Rate(T power, T interference) => weight * Logarithm.OfOnePlusRatio(power, Heard(power, interference));

    /// <summary>The rate at one point less that at another, where the SINR is no higher.</summary>
    [MethodImpl(Inline)]
    public T Loss(T power, T interference, T laterPower, T laterInterference)
    {
        T heard = Heard(power, interference), laterHeard = Heard(laterPower, laterInterference);
        T fall = T.Max((power * laterHeard) - (laterPower * heard), 0);
        return weight * Logarithm.OfOnePlusRatio(fall, heard * (laterHeard + laterPower));
    }

    /// <summary>∂rate/∂p.</summary>
    [MethodImpl(Inline)]
    public T Marginal(T power, T interference) => LeastMarginal(power, interference, interference);

    /// <summary>
    /// Bounds on the marginal rate over an interval of interference. It is w / (I + s p + p), which falls with I,
    /// times I / (I + s p), which rises with it.
    /// </summary>
    [MethodImpl(Inline)]
    public T LeastMarginal(T power, T quiet, T loud) =>
        weight * quiet * T.Inverse(Heard(power, quiet) * (Heard(power, loud) + power));

    /// <inheritdoc cref="LeastMarginal"/>
    [MethodImpl(Inline)]
    public T MostMarginal(T power, T quiet, T loud) => LeastMarginal(power, loud, quiet);

    /// <summary>−∂²rate/∂p², to within a thousandth.</summary>
    [MethodImpl(Inline)]
    public T RoughCurvature(T power, T interference)
    {
        T heard = Heard(power, interference), perAll = T.RoughInverse(heard + power);
        if (!anySelf)
        {
            return weight * perAll * perAll;
        }

        T perHeard = T.RoughInverse(heard);
        return weight * interference * perHeard * perAll * T.MultiplyAdd(self, perHeard + perAll, perAll);
    }

    /// <summary>−∂rate/∂I: what a unit of interference costs this link.</summary>
    [MethodImpl(Inline)]
    public T Harm(T power, T interference) => Harm(power, power, interference);

    /// <summary>
    /// The harm with its two factors at different powers. The first rises with power and the second falls, so the
    /// ends of an interval, taken both ways round, bound the harm over it.
    /// </summary>
    [MethodImpl(Inline)]
    public T Harm(T rising, T falling, T interference) =>
        weight * rising * T.Inverse((Heard(rising, interference) + rising) * Heard(falling, interference));

    /// <summary>The water level w / c at a price c; where power is free, a level above every limit.</summary>
    [MethodImpl(Inline)]
    public T Level(T price) =>
        T.IfLess(Precision<T>.TinyPrice, price, weight * T.Inverse(price), 1 / Precision<T>.TinyPrice);

    /// <summary>The power, before clipping, at which the marginal rate equals the price that gave this level.</summary>
    [MethodImpl(Inline)]
    public T Response(T level, T interference) => Response(level, interference, interference);

    /// <summary>
    /// The response with the interference in its two places given apart: where it is positive, it falls with the
    /// first and rises with the second. With self-interference it is the root of (I + s p)(I + s p + p) = level × I.
    /// </summary>
    [MethodImpl(Inline)]
    public T Response(T level, T falling, T rising)
    {
        T room = level - falling;
        if (!anySelf)
        {
            return room;
        }

        T root = T.Sqrt(T.MultiplyAdd(self * (self + 1), level / rising, 0.25));
        return room / (self + 0.5 + root);
    }

    /// <summary>∂response/∂level at a response.</summary>
    [MethodImpl(Inline)]
    public T ResponseSlope(T power, T interference) =>
        anySelf ? interference / T.MultiplyAdd(self + self, T.MultiplyAdd(self + 1, power, interference), interference) : 1;

    /// <summary>I + s p. Singles are for speed, so they spare the product where they can.</summary>
    [MethodImpl(Inline)]
    public T Heard(T power, T interference) => T.IsSingle && !anySelf ? interference : T.MultiplyAdd(self, power, interference);
}
