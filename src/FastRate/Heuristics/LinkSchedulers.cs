using System.Numerics.Tensors;

namespace FastRate.Heuristics;

/// <summary>
/// The schedulers that switch links on at full power or off, on one carrier. Each offers the links a turn in its own order, and
/// admits those that pass its test. A link that a sum or an exclusive set has no room for is passed over.
/// </summary>
internal sealed unsafe class LinkSchedulers(Headroom headroom, Clock clock, Arena arena)
{
    // The settings that Cui, Shen and Yu compare with: FlashLinQ's 9 dB, ITLinQ's 25 dB, and the exponents.
    private const double FlashRatio = 7.943282347242816, ItMargin = 316.22776601683796, ItExponent = 0.7;
    private const double PlusExponent = 0.9, PlusRelief = 0.1;
    private const int FpRounds = 100;
    private const double FpOnAbove = 0.25;

    // Fading shares are cut off here, before they become subnormal, which is slow.
    private const double LeastShare = 1e-100;

    private readonly NativeBuffer<double> matrix = arena.Buffer<double>();
    private readonly Turn* turns = arena.Zeros<Turn>(arena.MaxLinks);
    private readonly int* admitted = arena.Zeros<int>(arena.MaxLinks);
    private readonly double* full = arena.Zeros<double>(arena.MaxLinks), share = arena.Zeros<double>(arena.MaxLinks);

    // At full power and over the noise: each link's own signal, what it hears of itself, and what of the admitted links.
    private readonly double* signal = arena.Zeros<double>(arena.MaxLinks), self = arena.Zeros<double>(arena.MaxLinks);
    private readonly double* heard = arena.Zeros<double>(arena.MaxLinks);

    // The weakest interference that an admitted link gets from another, and gives to one.
    private readonly double* leastIn = arena.Zeros<double>(arena.MaxLinks), leastOut = arena.Zeros<double>(arena.MaxLinks);
    private readonly double* gain = arena.Zeros<double>(arena.MaxLinks), cost = arena.Zeros<double>(arena.MaxLinks);
    private int links, count;

    public void Allocate(Problem problem, Method method, Span<double> power)
    {
        Load(problem);
        headroom.Reset(problem, power);
        (double best, int bestCount) = (0, 0);
        foreach ((_, int i) in Order(problem, method))
        {
            // The first link is admitted even after the time is up, so that there is an answer.
            if (count > 0 && clock.Expired)
            {
                break;
            }

            if (!(signal[i] > 0 && headroom.Fits(i, full[i]) && headroom.IsFree(problem, i, power)))
            {
                continue;
            }

            double value = method is Method.GreedyLinks or Method.StrongestLinks ? SumRateWith(problem, i) : 0;
            if (method == Method.GreedyLinks ? value > best : Passes(method, i))
            {
                Admit(i);
                headroom.Take(i, power[i] = full[i]);
                (best, bestCount) = value > best ? (value, count) : (best, bestCount);
            }
        }

        for (int at = bestCount; method == Method.StrongestLinks && at < count; at++)
        {
            power[admitted[at]] = 0;
        }
    }

    private static double OrOne(double least) => double.IsFinite(least) ? least : 1;

    // What receiver i hears of transmitter j at full power, over its noise; 0 if they are of one link.
    private double Cross(int i, int j) => matrix.Data[((long)i * links) + j];

    private Span<double> Row(int i) => new(matrix.Data + ((long)i * links), links);

    private void Load(Problem problem)
    {
        (links, count) = (problem.Links, 0);
        matrix.Reserve((long)links * links);
        for (int k = 0; k < links; k++)
        {
            full[k] = Headroom.FullPower(problem, k);
        }

        for (int i = 0; i < links; i++)
        {
            Span<double> row = Row(i);
            ReadOnlySpan<double> gains = problem.Channel.Into(i, 0);
            double noise = problem.NoiseAt(i, 0);
            for (int j = 0; j < links; j++)
            {
                row[j] = gains[problem.Channel.SenderOf(j)] * full[j] / noise;
            }

            (signal[i], self[i], heard[i], row[i]) = (row[i], problem.SelfInterferenceOf[i] * full[i] / noise, 0, 0);
            if (!(Math.Max(TensorPrimitives.Max(row), Math.Max(signal[i], self[i])) <= Magnitudes.WidestRatio))
            {
                throw Magnitudes.OutOfRange($"gains[{i}]");
            }
        }
    }

    private Span<Turn> Order(Problem problem, Method method)
    {
        if (method == Method.Fplinq)
        {
            RunFp(problem);
        }

        for (int k = 0; k < links; k++)
        {
            double priority = method switch
            {
                Method.Fplinq => share[k],
                Method.GreedyLinks => WeightedRate(problem, k, 0),
                Method.StrongestLinks => problem.DirectGain(k),
                _ => problem.WeightOf[k],
            };
            turns[k] = new(priority, k);
        }

        var order = new Span<Turn>(turns, links);
        order.Sort();
        return order;
    }

    // Closed-form fractional programming on shares of full power. As published, it knows of no SINR gap.
    [MethodImpl(Hot)]
    private void RunFp(Problem problem)
    {
        Span<double> shares = new(share, links), costs = new(cost, links);
        double heaviest = problem.Weights.IsEmpty ? 1 : Math.Max(TensorPrimitives.Max(problem.Weights), double.Epsilon);
        shares.Fill(1);
        for (int round = 0; round < FpRounds && !clock.Expired; round++)
        {
            costs.Clear();
            for (int i = 0; i < links; i++)
            {
                double noise = 1 + (self[i] * share[i]) + TensorPrimitives.Dot(Row(i), shares), wanted = signal[i] * share[i];
                double weight = problem.WeightOf[i] / heaviest, harm = weight * wanted / noise / (noise + wanted);
                TensorPrimitives.MultiplyAdd(Row(i), harm, costs, costs);
                cost[i] += harm * (signal[i] + self[i]);
                gain[i] = weight * signal[i] * Math.Sqrt(share[i]) / noise;
            }

            for (int i = 0; i < links; i++)
            {
                double amplitude = gain[i] > 0 ? Math.Min(gain[i] / cost[i], 1) : 0;
                share[i] = amplitude * amplitude < LeastShare ? 0 : amplitude * amplitude;
            }
        }
    }

    private bool Passes(Method method, int i)
    {
        double most = method switch
        {
            Method.Itlinq => ItMargin * Math.Pow(signal[i], ItExponent),
            Method.ItlinqPlus => Math.Pow(signal[i], PlusExponent),
            _ => 0,
        };
        bool passes = method switch
        {
            Method.Fplinq => share[i] > FpOnAbove,
            Method.Flashlinq => signal[i] > FlashRatio * heard[i],
            _ => true,
        };
        for (int at = 0; passes && at < count; at++)
        {
            int j = admitted[at];
            passes = method switch
            {
                Method.Flashlinq => signal[j] > FlashRatio * Cross(j, i),
                Method.Itlinq => Math.Max(Cross(i, j), Cross(j, i)) <= most,
                Method.ItlinqPlus => Cross(j, i) <= most * Math.Pow(OrOne(leastIn[j]), PlusRelief)
                    && Cross(i, j) <= most * Math.Pow(OrOne(leastOut[j]), PlusRelief),
                _ => true,
            };
        }

        return passes;
    }

    private void Admit(int i)
    {
        leastIn[i] = leastOut[i] = double.PositiveInfinity;
        foreach (int j in new Span<int>(admitted, count))
        {
            (leastIn[i], leastOut[i]) = (Math.Min(leastIn[i], Cross(i, j)), Math.Min(leastOut[i], Cross(j, i)));
            (leastIn[j], leastOut[j]) = (Math.Min(leastIn[j], Cross(j, i)), Math.Min(leastOut[j], Cross(i, j)));
        }

        for (int k = 0; k < links; k++)
        {
            heard[k] += Cross(k, i);
        }

        admitted[count++] = i;
    }

    private double SumRateWith(Problem problem, int i)
    {
        double sum = 0;
        foreach (int j in new Span<int>(admitted, count))
        {
            sum += WeightedRate(problem, j, heard[j] + Cross(j, i));
        }

        return sum + WeightedRate(problem, i, heard[i]);
    }

    private double WeightedRate(Problem problem, int k, double interference) => problem.WeightOf[k]
        * problem.RateAt(Math.Min(signal[k] / (1 + self[k] + interference) / problem.SinrGap, problem.MaxSinrOf[k]));

    /// <summary>The highest priority comes first, and among equals the lowest link.</summary>
    private readonly record struct Turn(double Priority, int Link) : IComparable<Turn>
    {
        public int CompareTo(Turn other) => Priority == other.Priority ? Link - other.Link : other.Priority.CompareTo(Priority);
    }
}
