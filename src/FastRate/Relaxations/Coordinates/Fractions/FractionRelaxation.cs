using FastRate.Heuristics;
using FastRate.Relaxations.Coordinates.Terms;
using FastRate.Search;

namespace FastRate.Relaxations.Coordinates.Fractions;

/// <summary>
/// The work on one box of an <see cref="EvenNetwork{T}"/>. There each rate depends on next to nothing but its own fraction,
/// however flat the sum rate is. A node holds the lower ends, the upper ends and μ; and then τ⁻, τ⁺ and λ.
/// </summary>
internal unsafe struct FractionRelaxation<T> : IRelaxation
    where T : unmanaged, ILanes<T>
{
    private const int Vectors = 3, Numbers = 3;

    // An error that τ or j is to blame for counts this much, since one cut there helps every link.
    private const double SharedBlame = 2;

    // Where no side has any error, the widest is cut; but none whose width is mostly the margins of its ends.
    private const double TieBreak = 1e-4, Narrowest = 1e-12;

    private readonly Instance<T> instance;
    private readonly LowerBound best;
    private readonly Incumbent<T> incumbent;
    private readonly EvenNetwork<T> network;
    private readonly FractionBox<T> box;
    private readonly FractionTerms<T> terms;
    private readonly FractionBound<T> bound;
    private readonly Vec<T> extra, worth, blame;
    private int cutSide;
    private double cutAt;

    public FractionRelaxation(Workspace<T> workspace, Incumbent<T> incumbent, Arena arena)
    {
        (instance, best, this.incumbent) = (workspace.Instance, workspace.Best, incumbent);
        network = new(instance, arena);
        box = new(instance, network, arena);
        terms = new(instance, network, box, arena);
        bound = new(instance, network, box, terms, arena);
        (extra, worth, blame) = (arena.Vector<T>(), arena.Vector<T>(), arena.Vector<T>());
    }

    public readonly int NodeLength => (Vectors * instance.Stride) + ((Numbers + T.Count - 1) / T.Count * T.Count);

    public readonly int Width => 1;

    public readonly int RootCount => 1;

    private readonly int NoiseSide => instance.Count;

    public readonly void Prepare() => network.Build();

    public readonly void WriteRoot(int index, double* node)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            (box.Lower[k], box.Upper[k], terms.Price[k]) = (0, T.IfLess(0, instance.Limit[k], 1, 0), 0);
        }

        (box.LeastNoise, box.MostNoise, bound.SumPrice) = (network.NoiseAtTotal * instance.Down, 1, 1);
        Store(node);
    }

    [MethodImpl(Hot)]
    public double Bound(double* nodes, Span<double> bounds)
    {
        Load(nodes);
        double found = box.TryNarrow() ? bound.Minimise(best.Cutoff) : double.NegativeInfinity, cutoff = best.Cutoff;
        bounds[0] = found < bounds[0] ? found : bounds[0];
        if (bounds[0] <= cutoff)
        {
            return double.NegativeInfinity;
        }

        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            extra[k] = bound.Point[k] * (network.Noise / box.LeastNoise);
        }

        incumbent.Offer(extra);
        ChooseCut();
        cutSide = Trimming.IsAllRounding(found, bound.Margin, best) ? -1 : cutSide;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            Trimming.Apply(terms, k, bound.Term[k] - ((found - cutoff) * instance.Up), ref box.Lower[k], ref box.Upper[k]);
        }

        return cutoff;
    }

    public readonly int Divide(int index, double* children)
    {
        if (cutSide < 0)
        {
            return 0;
        }

        (int low, int high) = cutSide == NoiseSide
            ? (Vectors * instance.Stride, (Vectors * instance.Stride) + 1)
            : (cutSide, instance.Stride + cutSide);
        Store(children);
        if (!(children[low] < cutAt && cutAt < children[high]))
        {
            return 1;
        }

        Store(children + NodeLength);
        children[high] = children[NodeLength + low] = cutAt;
        return 2;
    }

    private readonly void Load(double* node)
    {
        int stride = instance.Stride;
        new Vec<T>(node).CopyTo(box.Lower, stride);
        new Vec<T>(node + stride).CopyTo(box.Upper, stride);
        new Vec<T>(node + (2 * stride)).CopyTo(terms.Price, stride);
        double* numbers = node + (Vectors * stride);
        (box.LeastNoise, box.MostNoise, bound.SumPrice) = (numbers[0], numbers[1], numbers[2]);
    }

    private readonly void Store(double* node)
    {
        int stride = instance.Stride;
        box.Lower.CopyTo(new(node), stride);
        box.Upper.CopyTo(new(node + stride), stride);
        terms.Price.CopyTo(new(node + (2 * stride)), stride);
        double* numbers = node + (Vectors * stride);
        (numbers[0], numbers[1], numbers[2]) = (box.LeastNoise, box.MostNoise, bound.SumPrice);
    }

    // The bound errs where x̄ is no best response, where j̄ is not at an end, and where x̄ is above what τ⁻ allows.
    [MethodImpl(Hot)]
    private void ChooseCut()
    {
        T ofNoise = 0;
        double noiseWidth = box.MostNoise - box.LeastNoise;
        network.Extra.MultiplyAdd(bound.Point, instance.Zero, extra);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T at = bound.Point[k], heard = T.MultiplyAdd(network.ExtraNoise[k], box.LeastNoise, extra[k]);
            T here = terms.At(k, at, heard), most = terms.Most(k, box.Lower[k], box.Upper[k], heard, out _);
            T ofRate = here - terms.At(k, T.Max(at, network.Ray[k] * (heard + 1)), heard);
            T ofLimit = here - terms.At(k, T.Min(at, network.Limit[k] * box.LeastNoise), heard);
            T ofExtra = T.Max(bound.Term[k] - most, 0) + T.Max(ofRate, 0);
            (worth[k], extra[k]) = (most - here, ofExtra / T.Max(box.Loud[k] - box.Quiet[k], Precision<T>.NarrowChord));
            ofNoise += T.MultiplyAdd(extra[k] * network.ExtraNoise[k], noiseWidth, T.Max(ofLimit, 0));
        }

        network.Transposed.MultiplyAdd(extra, instance.Zero, blame);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T width = box.Upper[k] - box.Lower[k], perWidth = T.MultiplyAdd(blame[k], SharedBlame, TieBreak);
            worth[k] = T.IfLess(Narrowest, width, T.MultiplyAdd(perWidth, width, worth[k]), 0);
        }

        int link = worth.IndexOfLargest(instance.Count);
        double noiseWorth = noiseWidth > Narrowest ? (SharedBlame * T.Sum(ofNoise)) + (TieBreak * noiseWidth) : 0;
        (cutSide, cutAt) = noiseWorth > worth.At(link)
            ? (NoiseSide, Math.Sqrt(box.LeastNoise * box.MostNoise))
            : (worth.At(link) > 0 ? link : -1, (box.Lower.At(link) + box.Upper.At(link)) / 2);
    }
}
