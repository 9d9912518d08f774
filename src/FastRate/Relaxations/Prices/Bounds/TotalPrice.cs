using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Bounds;

/// <summary>Moves λ towards Σ p̄ = P, in every lane at once, where the total is the only constraint with a price.</summary>
internal sealed class TotalPrice<T>(Instance<T> instance, Box<T> box, Ends<T> ends)
    where T : unmanaged, ILanes<T>
{
    private const int MostSteps = 7;

    /// <summary>Steps at least once, and until no bound gains more than is negligible.</summary>
    [MethodImpl(Hot)]
    public void Adjust(Vec<T> interferenceCost, T negligible)
    {
        T low = -1, high = double.PositiveInfinity;
        for (int step = 0; step < MostSteps; step++)
        {
            if (!T.AnyLess(negligible, Step(interferenceCost, ref low, ref high)))
            {
                return;
            }
        }
    }

    /// <summary>
    /// One Newton step, or a bisection where that leaves the bracket. A link at an end of its interval has no slope
    /// yet, so it counts with that of the chord to its other end. That keeps the step from leaping over it, which is easy
    /// at low SNR. It returns about what the step gained.
    /// </summary>
    [MethodImpl(Hot)]
    private T Step(Vec<T> interferenceCost, ref T low, ref T high)
    {
        T used = 0, slope = 0, chordsUp = 0, chordsDown = 0, price = box.TotalPrice;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            Links<T> links = instance.LinksAt(k);
            T weight = T.Max(instance.Weight[k], Tuning.LeastWeight);
            T level = weight * T.Inverse(T.Max(interferenceCost[k] + price, Precision<T>.Tiny));
            T lower = box.Lower[k], upper = T.IsSingle ? box.Upper[k] : box.QuietMost[k];
            T wanted = links.Response(level, box.Quiet[k]);
            T quiet = T.Min(T.Max(wanted, ends.QuietLeast[k]), upper);
            T loud = T.Min(T.Max(links.Response(level, box.Loud[k]), ends.LoudLeast[k]), T.IsSingle ? upper : box.LoudMost[k]);
            used += T.MultiplyAdd(box.BlendAt(k, instance), loud - quiet, quiet);

            T beyond = wanted - quiet, width = upper - lower;
            T chord = level * width * T.RoughInverse(weight * (width + T.Abs(beyond) + Precision<T>.Tiny))
                * (box.Quiet[k] + quiet) * links.ResponseSlope(quiet, box.Quiet[k]);
            slope += T.IfLess(0, T.Abs(beyond), 0, chord);
            chordsUp = T.IfLess(0, beyond, T.Max(chordsUp, chord), chordsUp);
            chordsDown = T.IfLess(beyond, 0, T.Max(chordsDown, chord), chordsDown);
        }

        // With no link left to respond, there is power to spare, and it is free.
        T excess = instance.Total(used) - instance.TotalPower;
        T fall = instance.Total(slope) + instance.Largest(T.IfLess(0, excess, chordsUp, chordsDown));
        T stepped = price + T.Max(excess / fall, price * -Tuning.MostFallOfPrice);
        stepped = T.IfLess(0, fall, stepped, T.IfLess(excess, 0, 0, price));

        low = T.IfLess(0, excess, price, low);
        high = T.IfLess(excess, 0, price, high);
        T middle = (low + high) * 0.5;
        box.TotalPrice = Precision<T>.AsPrice(T.IfLess(stepped, low, middle, T.IfLess(high, stepped, middle, stepped)));
        return T.Abs(excess * (box.TotalPrice - price));
    }
}
