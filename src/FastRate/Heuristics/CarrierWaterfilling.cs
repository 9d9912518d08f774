namespace FastRate.Heuristics;

/// <summary>
/// Waterfilling over carriers: p = level − floor, within the limit on a carrier and the cap. A link's level is its weight times a
/// common one that spends the total, unless its own maxPower is spent before.
/// </summary>
internal sealed unsafe class CarrierWaterfilling(Spectrum spectrum, Clock clock, Arena arena)
{
    private const int MostRounds = 100;
    private const double Settled = 1e-10;

    private readonly NativeBuffer<double> floors = arena.Buffer<double>();
    private readonly double* ownLevel = arena.Zeros<double>(arena.MaxLinks);

    /// <summary>Over the noise alone; or the links in turn, each over what it hears, until nothing moves.</summary>
    public void Allocate(Problem problem, Span<double> power, bool iterates)
    {
        floors.Reserve(spectrum.PowerCount);
        power.Clear();
        for (int k = 0; k < spectrum.Links; k++)
        {
            Listen(problem, k, power);
        }

        for (int round = 0; round < MostRounds; round++)
        {
            double common = LevelFor(problem.Total, link: null), moved = 0;
            for (int k = 0; k < spectrum.Links; k++)
            {
                if (iterates && !clock.Expired)
                {
                    Listen(problem, k, power);
                }

                for (int carrier = 0; carrier < spectrum.Carriers; carrier++)
                {
                    ref double own = ref spectrum.On(carrier, power)[k];
                    double filled = Depth(carrier, k, LevelOf(k, common));
                    (moved, own) = (filled == own ? moved : Math.Max(moved, Math.Abs(filled - own) / spectrum.Limit[k]), filled);
                }
            }

            if (!iterates || moved <= Settled || clock.Expired)
            {
                return;
            }
        }
    }

    private void Listen(Problem problem, int k, Span<double> power)
    {
        for (int carrier = 0; carrier < spectrum.Carriers; carrier++)
        {
            ReadOnlySpan<double> sent = spectrum.On(carrier, power);
            floors.Data[(k * spectrum.Carriers) + carrier] = spectrum.Noise(carrier, k) + (spectrum.Self(carrier, k) * sent[k])
                + (spectrum.Loss(carrier, k) * problem.InterferenceAt(k, sent, carrier));
        }

        ownLevel[k] = LevelFor(problem.MaxPowerOf[k], k);
    }

    private double LevelOf(int k, double common) =>
        spectrum.Weight[k] > 0 ? Math.Min(ownLevel[k], spectrum.Weight[k] * common) : 0;

    [MethodImpl(Inline)]
    private double Depth(int carrier, int k, double level)
    {
        double floor = floors.Data[(k * spectrum.Carriers) + carrier];
        double most =
            spectrum.Loss(carrier, k) > 0 ? double.MinNative(spectrum.LimitAt(carrier, k), spectrum.MaxSinr(k) * floor) : 0;
        return double.MinNative(double.MaxNative(level - floor, 0), most);
    }

    /// <summary>The highest level of one link, or the highest common one, that spends no more than a limit.</summary>
    private double LevelFor(double limit, int? link)
    {
        if (double.IsInfinity(limit) || Spent(double.PositiveInfinity, link) <= limit)
        {
            return double.PositiveInfinity;
        }

        // Positive numbers are in the order of their bits, so this needs no first guess.
        (long low, long high) = (0, BitConverter.DoubleToInt64Bits(double.PositiveInfinity));
        while (high - low > 1)
        {
            long middle = low + ((high - low) / 2);
            (low, high) = Spent(BitConverter.Int64BitsToDouble(middle), link) <= limit ? (middle, high) : (low, middle);
        }

        return BitConverter.Int64BitsToDouble(low);
    }

    [MethodImpl(Hot)]
    private double Spent(double level, int? link)
    {
        double sum = 0;
        for (int k = link ?? 0; k <= (link ?? spectrum.Links - 1); k++)
        {
            double own = link is null ? LevelOf(k, level) : level;
            for (int carrier = 0; carrier < spectrum.Carriers; carrier++)
            {
                sum += Depth(carrier, k, own);
            }
        }

        return sum;
    }
}
