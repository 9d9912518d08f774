namespace FastRate.Relaxations.Coordinates.Fractions;

/// <summary>
/// With a price λ ≥ 0 on Σ x = 1 − τ and prices μ ≥ 0 on j = e τ + F x, a fraction costs c = λ + Fᵀ μ, and
/// B = λ − (λ + μ·e) τ⁻ + Σ max (r − c x + μ j). It holds for any prices.
/// </summary>
internal sealed class FractionBound<T>(
    Instance<T> instance, EvenNetwork<T> network, FractionBox<T> box, FractionTerms<T> terms, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // Each moves μ to where the two ends of j tie, and then searches along λ. More save fewer nodes than they cost.
    private const int Rounds = 3;

    // That search first moves λ by this share, and by so much more each time until it has passed the least.
    private const double FirstStride = 0.02, Growth = 4;

    // It ends once no λ could take more than this share off the bound's distance from the cutoff.
    private const double CloseEnough = 0.05;
    private const int MostSteps = 20;

    private readonly Vec<T> caused = arena.Vector<T>(), lead = arena.Vector<T>();
    private readonly Vec<T> response = arena.Vector<T>(), whenCheap = arena.Vector<T>(), whenDear = arena.Vector<T>();

    /// <summary>Each link's largest term; and x̄, a blend of its responses with which the fractions add up.</summary>
    public readonly Vec<T> Term = arena.Vector<T>(), Point = arena.Vector<T>();

    /// <summary>λ.</summary>
    public double SumPrice { get; set; }

    /// <summary>How much of the last bound is allowance for rounding.</summary>
    public double Margin { get; private set; }

    /// <summary>Improves the prices, and returns the bound at the last ones.</summary>
    [MethodImpl(Hot)]
    public double Minimise(double cutoff)
    {
        network.Transposed.MultiplyAdd(terms.Price, instance.Zero, caused);
        double bound = Evaluate(SumPrice, out _);
        for (int round = 0; round < Rounds && !(bound <= cutoff); round++)
        {
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                T toTie = lead[k] / T.Max(box.Loud[k] - box.Quiet[k], Precision<T>.NarrowChord);
                terms.Price[k] = Precision<T>.AsPrice(terms.Price[k] + toTie);
            }

            network.Transposed.MultiplyAdd(terms.Price, instance.Zero, caused);
            bound = MinimiseAlongSum(cutoff);
        }

        return bound;
    }

    // B is convex in λ, and often has a kink at its least. So the next try is where the tangents on the two sides meet.
    [MethodImpl(Hot)]
    private double MinimiseAlongSum(double cutoff)
    {
        (Tangent cheap, Tangent dear, double stride, double bound) = (default, default, FirstStride, 0);
        for (int step = 1; ; step++, stride *= Growth)
        {
            bound = Evaluate(SumPrice, out double slope);
            (slope < 0 ? ref cheap : ref dear) = new(SumPrice, bound, slope, IsKnown: true);
            response.CopyTo(slope < 0 ? whenCheap : whenDear, instance.Stride);
            double next = !dear.IsKnown ? Math.Max(SumPrice * (1 + stride), stride)
                : !cheap.IsKnown ? SumPrice * Math.Max(1 - stride, 0)
                : (dear.At(0) - cheap.At(0)) / (cheap.Slope - dear.Slope);
            bool isClose = cheap.IsKnown && dear.IsKnown && bound - cheap.At(next) <= CloseEnough * (bound - cutoff);
            if (bound <= cutoff || isClose || step == MostSteps || next == SumPrice || !(next >= 0))
            {
                break;
            }

            SumPrice = next;
        }

        T blend = !cheap.IsKnown ? 0 : !dear.IsKnown ? 1 : dear.Slope / (dear.Slope - cheap.Slope);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            Point[k] = T.MultiplyAdd(blend, whenCheap[k] - whenDear[k], whenDear[k]);
        }

        return bound;
    }

    [MethodImpl(Hot)]
    private double Evaluate(double sumPrice, out double slope)
    {
        T sum = 0, size = 0, used = 0, noisePrice = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T cost = terms.Cost[k] = (caused[k] + sumPrice) * instance.Down, lower = box.Lower[k], upper = box.Upper[k];
            T whenQuiet = terms.Most(k, lower, upper, box.Quiet[k], out T atQuiet);
            T whenLoud = terms.Most(k, lower, upper, box.Loud[k], out T atLoud);
            T term = Term[k] = T.Max(whenQuiet, whenLoud);
            used += response[k] = T.IfLess(whenQuiet, whenLoud, atLoud, atQuiet);
            (sum, lead[k]) = (sum + term, whenQuiet - whenLoud);
            size += T.Abs(term) + (cost * upper * 2) + (terms.Price[k] * box.Loud[k]);
            noisePrice = T.MultiplyAdd(terms.Price[k], network.ExtraNoise[k], noisePrice);
        }

        double paid = (sumPrice + T.Sum(noisePrice)) * box.LeastNoise;
        (slope, Margin) = (1 - box.LeastNoise - T.Sum(used), (T.Sum(size) + sumPrice + paid) * instance.Rounding);
        return T.Sum(sum) + sumPrice - paid + Margin;
    }

    private readonly record struct Tangent(double Price, double Bound, double Slope, bool IsKnown)
    {
        public double At(double price) => Bound + (Slope * (price - Price));
    }
}
