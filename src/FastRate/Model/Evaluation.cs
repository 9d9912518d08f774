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
        ReadOnlySpan<double> row = problem.GainsInto(k, carrier);
        if (row.Length > ShortRow)
        {
            return TensorPrimitives.Dot(row[..k], power[..k]) + TensorPrimitives.Dot(row[(k + 1)..], power[(k + 1)..]);
        }

        // So short a row is not worth compiling the vector code for.
        double sum = 0;
        for (int l = 0; l < row.Length; l++)
        {
            sum += l == k ? 0 : row[l] * power[l];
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
            double snr = problem.DirectGain(k, carrier) * problem.LimitOf(k) / problem.NoiseAt(k, carrier) / problem.SinrGap;
            if (Math.Min(snr, problem.MaxSinrOf[k]) * Magnitudes.WidestRatio >= 1)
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

        return sum / Logarithm.Ln2;
    }

    /// <summary>In nats, from that carrier's powers.</summary>
    public static double RateOn(this Problem problem, int carrier, int k, ReadOnlySpan<double> power)
    {
        if (power[k] == 0)
        {
            return 0;
        }

        double heard = problem.NoiseAt(k, carrier) + (problem.SelfInterferenceOf[k] * power[k])
            + problem.InterferenceAt(k, power, carrier);
        double sinr = problem.DirectGain(k, carrier) * power[k] / heard / problem.SinrGap, cap = problem.MaxSinrOf[k];
        return Logarithm.OfOnePlus(sinr > cap ? cap : sinr);
    }
}
