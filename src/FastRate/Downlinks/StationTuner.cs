using System.Numerics.Tensors;

namespace FastRate.Downlinks;

/// <summary>
/// Tunes the shares against each neighbourhood's best powers, as far as they are known: a few points, one a lane, that keep
/// climbing. Scouts anneal again and again, and the points make way for what they find. Nothing is proved here.
/// </summary>
internal sealed unsafe class StationTuner<T, TSingle>(
    StationCarrier whole, StationShares<T> shares, StationCarrier part, Arena arena)
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    private const int Points = 16, Scouts = 16, All = Points + Scouts, Listed = 4;

    // A scout cools over so many rounds of so many sweeps, from this share of a station's worth. A point takes small steps.
    private const int Cycle = 3, ScoutSweeps = 6;
    private const double ScoutHeat = 0.25, PointProgress = 0.85;

    // Two points are twins if no power differs by more than this share, or by more than the floor.
    private const float TwinShare = 0.7f, TwinFloor = 0.003f;

    // The softness of the maximum over the points, in a station's worth, and the step; and what is left of each at the end.
    private const double Softness = 0.03, SoftnessLeft = 0.3, Rate = 0.15, RateLeft = 0.04;

    // Slopes below this share of a station's worth take smaller steps. Points that count for less than the last add none.
    private const double LeastSlope = 1e-4, LeastWeight = 0.02;

    private readonly Annealer<TSingle> annealer = new(arena);
    private readonly NativeBuffer<float> points = arena.Buffer<float>(), profits = arena.Buffer<float>();
    private readonly double[] sent = new double[StationCover.MostMembers];
    private readonly int[] served = new int[StationCover.MostMembers];
    private ulong visits;
    private int round;

    /// <summary>A measure of a round, in units of about a nanosecond.</summary>
    public double RoundWork(int members) => 45.0 * whole.Count * members * (members + 4);

    public void Reset()
    {
        points.Span(whole.Stations * All * StationCover.MostMembers).Clear();
        profits.Span(whole.Stations * All).Clear();
        (round, visits) = (0, 0);
    }

    /// <summary>Writes a neighbourhood's best point.</summary>
    public void TakeBest(int centre, Span<double> power)
    {
        int best = TensorPrimitives.IndexOfMax<float>(Profits(centre));
        for (int place = 0; place < power.Length; place++)
        {
            power[place] = PointsOf(centre, place)[best];
        }
    }

    /// <summary>Puts some powers in place of a neighbourhood's worst point.</summary>
    public void Add(int centre, ReadOnlySpan<double> power)
    {
        int worst = TensorPrimitives.IndexOfMin<float>(Profits(centre)[..Points]);
        Profits(centre)[worst] = float.MaxValue;
        for (int place = 0; place < power.Length; place++)
        {
            PointsOf(centre, place)[worst] = (float)power[place];
        }
    }

    /// <summary>One step of the shares. It returns the bound that the points promised before it.</summary>
    /// <param name="progress">From 0 to 1; the steps shrink.</param>
    /// <param name="size">What a station is usually worth.</param>
    public double Round(double progress, double size)
    {
        double estimate = -shares.Stake * whole.Stations;
        for (int centre = 0; centre < whole.Stations; centre++)
        {
            shares.Write(centre, part);
            Climb(centre, size);
            estimate += AddSlopes(centre, size * Softness * Math.Pow(SoftnessLeft, progress));
        }

        round++;
        shares.Step(Rate * Math.Pow(RateLeft, progress), size * LeastSlope);
        return estimate;
    }

    private Span<float> PointsOf(int centre, int place) =>
        new(points.Data + (((centre * StationCover.MostMembers) + place) * All), All);

    private Span<float> Profits(int centre) => new(profits.Data + (centre * All), All);

    [MethodImpl(Hot)]
    private void Climb(int centre, double size)
    {
        int width = PowerLanes<TSingle>.Width, phase = (round + centre) % Cycle;
        annealer.All.Load(part, width);
        for (int first = 0; first < All; first += width)
        {
            annealer.Begin(Listed, seed: visits++);
            for (int place = 0; place < part.Stations; place++)
            {
                annealer.Few.Power(0, place) = Unsafe.As<float, TSingle>(ref PointsOf(centre, place)[first]);
                annealer.TermsOf(0, place).Cost = Math.Min(part.Users[part.First[place]].Cost / Logarithm.Ln2, 1e30);
            }

            int sweeps = first < Points ? 1 : ScoutSweeps;
            for (int sweep = 0; sweep < sweeps; sweep++)
            {
                (double progress, double heat) =
                    first < Points ? (PointProgress, 0) : ((phase + ((sweep + 1.0) / sweeps)) / Cycle, size * ScoutHeat);
                annealer.Sweep(0, sweep, progress, heat);
            }

            Unsafe.As<float, TSingle>(ref Profits(centre)[first]) = annealer.Profit(0) * Logarithm.Ln2;
            for (int place = 0; place < part.Stations; place++)
            {
                Unsafe.As<float, TSingle>(ref PointsOf(centre, place)[first]) = annealer.Few.Power(0, place);
            }
        }

        for (int scout = Points; scout < All && phase == Cycle - 1; scout++)
        {
            Recruit(centre, scout);
        }
    }

    // A scout takes the place of its twin among the points, or else of the worst; if it is better than that one.
    private void Recruit(int centre, int scout)
    {
        Span<float> profit = Profits(centre);
        int victim = 0;
        for (int other = 0; other < Points; other++)
        {
            bool isTwin = true;
            for (int place = 0; isTwin && place < part.Stations; place++)
            {
                (float a, float b) = (PointsOf(centre, place)[scout], PointsOf(centre, place)[other]);
                isTwin = Math.Abs(a - b) <= (TwinShare * Math.Max(a, b)) + TwinFloor;
            }

            victim = isTwin || profit[other] < profit[victim] ? other : victim;
            if (isTwin)
            {
                break;
            }
        }

        for (int place = 0; place < part.Stations && profit[scout] > profit[victim]; place++)
        {
            PointsOf(centre, place)[victim] = PointsOf(centre, place)[scout];
        }

        profit[victim] = Math.Max(profit[victim], profit[scout]);
    }

    // A soft maximum over the points. It returns their largest profit.
    [MethodImpl(Hot)]
    private double AddSlopes(int centre, double softness)
    {
        Span<float> profit = Profits(centre);
        Span<double> power = sent.AsSpan(0, part.Stations);
        double most = TensorPrimitives.Max<float>(profit), sum = 0;
        foreach (float one in profit)
        {
            sum += Math.Exp((one - most) / softness);
        }

        for (int point = 0; point < All; point++)
        {
            if (Math.Exp((profit[point] - most) / softness) / sum is > LeastWeight and double weight)
            {
                for (int place = 0; place < power.Length; place++)
                {
                    power[place] = PointsOf(centre, place)[point];
                }

                part.Serve(power, served);
                for (int place = 0; place < power.Length; place++)
                {
                    shares.AddSlopes(centre, part, place, served[place], power, weight);
                }
            }
        }

        return most;
    }
}
