using System.Numerics.Tensors;

namespace FastRate.Model;

/// <summary>The rates of any powers, from the problem as the user gave it.</summary>
internal static class Evaluation
{
    // Up to this length, a plain loop is quicker than two calls for vectors.
    private const int ShortRow = 4;

    // The diagonal is skipped: taking the signal out of the sum would cancel at high SINR.
    public static double InterferenceAt(this Problem problem, int k, ReadOnlySpan<double> power, int carrier = 0)
    {
        ReadOnlySpan<double> row = problem.Channel.Into(k, carrier);
        if (row.Length > ShortRow && problem.Stations == 0)
        {
            return TensorPrimitives.Dot(row[..k], power[..k]) + TensorPrimitives.Dot(row[(k + 1)..], power[(k + 1)..]);
        }

        // So short a row is not worth compiling the vector code for.
        double sum = 0;
        for (int l = 0; l < problem.Links; l++)
        {
            sum += l == k || power[l] == 0 ? 0 : row[problem.Channel.SenderOf(l)] * power[l];
        }

        return sum;
    }

    /// <summary>The problem's objective. It fills in the rates, unless that span is empty.</summary>
    public static double ValueOf(this Problem problem, ReadOnlySpan<double> power, Span<double> rates) =>
        problem.Objective == Objective.SumRate
            ? problem.SumRate(power, rates)
            : problem.Goal.Evaluate(problem, power, isSchedule: false, rates);

    /// <summary>μ p + c.</summary>
    public static double Consumed(this Problem problem, int k, double spent) =>
        (problem.InefficiencyOf[k] * spent) + problem.CircuitPowerOf[k];

    /// <summary>It is not among the links that are too weak to be given any power.</summary>
    public static bool CanHaveRate(this Problem problem, int k)
    {
        for (int carrier = 0; carrier < problem.Carriers; carrier++)
        {
            double power = problem.LimitAt(k, carrier), heard = problem.NoiseAt(k, carrier);
            if (problem.Levels is LevelList levels)
            {
                double full = problem.FullPowerAt(k, carrier);
                power = levels.Shares[levels.LevelAt(power * (1 + LevelList.Leeway), full)] * full;
            }

            // Self-interference may keep a link below a table's first step.
            heard += problem.Table is null ? 0 : problem.SelfInterferenceOf[k] * power;
            double snr = problem.DirectGain(k, carrier) * power / heard / problem.SinrGap;
            if (problem.RateAt(Math.Min(snr, problem.MaxSinrOf[k])) * Magnitudes.WidestRatio >= 1)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A link's rate over the slots of a schedule.</summary>
    public static double AverageRateOf(this Problem problem, int k, ReadOnlySpan<double> schedule)
    {
        double sum = 0;
        for (int at = 0; at < schedule.Length; at += 1 + problem.PowerCount)
        {
            sum += schedule[at] > 0 ? schedule[at] * problem.RateOf(k, schedule.Slice(at + 1, problem.PowerCount)) : 0;
        }

        return sum;
    }

    public static double SumRate(this Problem problem, ReadOnlySpan<double> power, Span<double> rates)
    {
        double sum = 0;
        if (problem.Stations > 0)
        {
            rates.Clear();
            for (int carrier = 0; carrier < problem.Carriers; carrier++)
            {
                sum += problem.AddRatesOfUsers(carrier, power.Slice(carrier * problem.Links, problem.Links), rates);
            }

            return sum;
        }

        for (int k = 0; k < problem.Links; k++)
        {
            double rate = problem.RateOf(k, power);
            sum += problem.WeightOf[k] * rate;
            if (!rates.IsEmpty)
            {
                rates[k] = rate;
            }
        }

        return sum;
    }

    /// <summary>A link's sum over the carriers.</summary>
    public static double RateOf(this Problem problem, int k, ReadOnlySpan<double> power)
    {
        // Thousands of carriers would otherwise lose more than a minimum rate may miss.
        double sum = 0, lost = 0;
        for (int carrier = 0; carrier < problem.Carriers; carrier++)
        {
            double term = problem.RateOn(carrier, k, power.Slice(carrier * problem.Links, problem.Links)) - lost;
            double next = sum + term;
            (lost, sum) = (double.IsFinite(next) ? next - sum - term : 0, next);
        }

        return sum / problem.Bit();
    }

    /// <summary>In the unit of <see cref="RateAt"/>, from that carrier's powers.</summary>
    public static double RateOn(this Problem problem, int carrier, int k, ReadOnlySpan<double> power) =>
        power[k] == 0 ? 0 : problem.RateAt(problem.SinrOn(carrier, k, power));

    /// <inheritdoc cref="SinrUnder"/>
    public static double SinrOn(this Problem problem, int carrier, int k, ReadOnlySpan<double> power) =>
        power[k] == 0 ? 0 : problem.SinrUnder(problem.InterferenceAt(k, power, carrier), carrier, k, power[k]);

    /// <summary>In nats; but a table's rates are in bits, so that they come back as they were given.</summary>
    [MethodImpl(Inline)]
    public static double RateAt(this Problem problem, double sinr) =>
        problem.Table is StepTable table ? table.RateAt(sinr) : Logarithm.OfOnePlus(sinr);

    /// <summary>What a bit is in that unit.</summary>
    [MethodImpl(Inline)]
    public static double Bit(this Problem problem) => problem.Table is null ? Logarithm.Ln2 : 1;

    /// <summary>
    /// For a problem of stations: adds one carrier's bits to the rates, unless that span is empty, and returns their weighted
    /// sum.
    /// </summary>
    [MethodImpl(Hot)]
    public static double AddRatesOfUsers(this Problem problem, int carrier, ReadOnlySpan<double> power, Span<double> rates)
    {
        Channel channel = problem.Channel;
        Span<double> sent = stackalloc double[channel.Stations];
        sent.Clear();
        for (int k = 0; k < power.Length; k++)
        {
            if (power[k] != 0)
            {
                sent[channel.Serving[k]] += power[k];
            }
        }

        double sum = 0;
        for (int k = 0; k < power.Length; k++)
        {
            if (power[k] != 0)
            {
                int station = channel.Serving[k];
                double all = sent[station];
                sent[station] = power[k] < all / 2 ? all - power[k] : SentToOthers(channel.UsersOf(station), k, power);
                double interference = TensorPrimitives.Dot(channel.Into(k, carrier), sent);
                double bits = problem.RateAt(problem.SinrUnder(interference, carrier, k, power[k])) / problem.Bit();
                (sent[station], sum) = (all, sum + (problem.WeightOf[k] * bits));
                if (!rates.IsEmpty)
                {
                    rates[k] += bits;
                }
            }
        }

        return sum;
    }

    // Taking most of a sum out of it would cancel.
    private static double SentToOthers(ReadOnlySpan<int> users, int k, ReadOnlySpan<double> power)
    {
        double sum = 0;
        foreach (int user in users)
        {
            sum += user == k ? 0 : power[user];
        }

        return sum;
    }

    /// <summary>Over the gap, and at most the cap.</summary>
    [MethodImpl(Inline)]
    private static double SinrUnder(this Problem problem, double interference, int carrier, int k, double power)
    {
        double heard = problem.NoiseAt(k, carrier) + (problem.SelfInterferenceOf[k] * power) + interference;
        double sinr = problem.DirectGain(k, carrier) * power / heard / problem.SinrGap, cap = problem.MaxSinrOf[k];
        return sinr > cap ? cap : sinr;
    }
}
