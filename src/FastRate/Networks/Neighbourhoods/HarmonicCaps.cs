namespace FastRate.Networks.Neighbourhoods;

/// <summary>
/// Caps as neighbourhoods see them. A capped SINR is p / max(I, p / κ), which is at most p / (θ I + (1 − θ) p / κ) for any θ
/// from 0 to 1. That is the SINR of a link with no cap, which hears the share θ of its interference and some more of itself.
/// </summary>
internal sealed unsafe class HarmonicCaps<T>(Network<T> network, Partners<T> partners, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // θ moves by its odds, so it could leave neither 0 nor 1. Even the last bit below 1 matters: it keeps a link that is alone
    // in a neighbourhood from an SINR that no cap allows.
    private const double LeastKept = 1e-3, FirstKept = 0.5, MostKept = 1 - 1e-5;

    // Added to the running means of the slope and of its square, to keep them from becoming subnormal.
    private const double MeanFloor = 1e-20, SquareFloor = 1e-14;

    // Keeps the tuning's singles in range.
    private const double MostSelf = 1e12;

    private readonly Vec<T> kept = arena.Vector<T>(), means = arena.Vector<T>(), squares = arena.Vector<T>();

    public bool Any => network.HasCaps;

    public void Reset()
    {
        for (int link = 0; Any && link < network.Instance.Count; link++)
        {
            (means.At(link), squares.At(link)) = (0, 0);
            Set(link, FirstKept);
        }
    }

    /// <summary>A link's θ, and its self-interference with that θ, both rounded down.</summary>
    [MethodImpl(Inline)]
    public (double Kept, double Self) Of(int link)
    {
        double self = network.Instance.Self.At(link), theta = Any ? kept.At(link) : 1;
        return theta < 1 ? (theta * network.Instance.Down, SelfAt(link, theta) * network.Instance.Down) : (1, self);
    }

    /// <summary>Writes each member's θ, and its self-interference over θ, since the whole row is multiplied by that.</summary>
    [MethodImpl(Hot)]
    public void Write(Block block, float* rowFactors)
    {
        for (int k = 0; k < block.Size; k++)
        {
            double theta = kept.At(block.Members[k]);
            rowFactors[k] = (float)theta;
            block.Amounts[block.SelfAt(k)] = (float)Math.Min(SelfAt(block.Members[k], theta) / theta, MostSelf);
        }
    }

    /// <summary>Adds how a neighbourhood's optimum rises with each member's ln θ to the ledger's sums.</summary>
    /// <param name="block">The neighbourhood.</param>
    /// <param name="weighed">Its shares times their gradients.</param>
    /// <param name="sums">By account.</param>
    [MethodImpl(Hot)]
    public void AddSlopes(Block block, float* weighed, float* sums)
    {
        for (int k = 0; k < block.Size; k++)
        {
            int link = block.Members[k];
            float all = weighed[(Block.Noise * block.Height) + k];
            for (int l = 0; l < block.Size; l++)
            {
                all += weighed[((Block.FirstCoupling + l) * block.Height) + k];
            }

            // All that it hears grows with θ, but for the cap's part.
            double perCap = network.InverseCap.At(link);
            double ofCap = perCap > 0 ? perCap / SelfAt(link, kept.At(link)) : 0;
            sums[partners.CapAccountOf(link)] += all - (float)(weighed[block.SelfAt(k)] * ofCap);
        }
    }

    /// <summary>Takes one of Adam's steps on the logarithm of each θ's odds.</summary>
    /// <param name="totals">The ledger's, with the slopes.</param>
    /// <param name="rate">The size of a step.</param>
    [MethodImpl(Hot)]
    public void Move(float* totals, double rate)
    {
        for (int link = 0; link < network.Instance.Count; link++)
        {
            // The slope in ln θ fades with θ, and Adam's steps would fade with it.
            double slope = totals[partners.CapAccountOf(link)] / kept.At(link);
            ref double mean = ref means.At(link), square = ref squares.At(link);
            mean = (Defaults.MeanMemory * mean) + ((1 - Defaults.MeanMemory) * slope) + MeanFloor;
            square = (Defaults.SquareMemory * square) + ((1 - Defaults.SquareMemory) * slope * slope) + SquareFloor;
            double step = rate * Math.Clamp(mean / Math.Sqrt(square), -1, 1), theta = kept.At(link);
            Set(link, theta * (1 - (step * (1 - theta))));
        }
    }

    /// <summary>Sets a link's θ. Written so that a NaN becomes the most.</summary>
    public void Set(int link, double theta) =>
        kept.At(link) = network.InverseCap.At(link) == 0 ? 1 : theta < MostKept ? Math.Max(theta, LeastKept) : MostKept;

    [MethodImpl(Inline)]
    private double SelfAt(int link, double theta) =>
        (theta * network.Instance.Self.At(link)) + ((1 - theta) * network.InverseCap.At(link));
}
