using System.Runtime.InteropServices;
using static System.FormattableString;

namespace FastRate.Model;

/// <summary>A rate table as it was given, and its useful steps in rising order. Step 0 is no rate at all.</summary>
internal sealed class StepTable
{
    /// <summary>An SINR reaches a threshold at this share of it, since a limit may leave no room for more.</summary>
    public const double Reach = 1 - 1e-9;

    /// <summary>A search aims between the two, so it loses nothing that reaches a step, and all that it finds does.</summary>
    public const double Aim = 1 - 5e-10;

    private const string Name = "rateTable";
    private const double Widest = 1e20;

    private readonly List<double> given = [], thresholds = [0], rates = [0];
    private readonly List<int> rows = [-1];

    public ReadOnlySpan<double> Given => CollectionsMarshal.AsSpan(given);

    /// <summary>The highest step.</summary>
    public int Top => rates.Count - 1;

    public ReadOnlySpan<double> Thresholds => CollectionsMarshal.AsSpan(thresholds);

    public ReadOnlySpan<double> Rates => CollectionsMarshal.AsSpan(rates);

    /// <summary>No rate is above scale × log2(1 + SINR / gap), and that curve is the nearest of its kind.</summary>
    public (double Scale, double Gap) Envelope { get; private set; }

    public int RowOf(int step) => rows[step];

    [MethodImpl(Inline)]
    public int StepAt(double sinr, double share = Reach)
    {
        ReadOnlySpan<double> all = Thresholds;
        int step = 0;
        for (int count = all.Length, half; (half = count / 2) > 0; count -= half)
        {
            step += all[step + half] * share <= sinr ? half : 0;
        }

        return step;
    }

    public double RateAt(double sinr) => Rates[StepAt(sinr)];

    /// <summary>The lowest step with at least a rate; one above the top if there is none.</summary>
    public int StepFor(double rate)
    {
        int step = 0;
        while (step <= Top && rates[step] < rate)
        {
            step++;
        }

        return step;
    }

    public void Set(ReadOnlySpan<double> pairs)
    {
        if (pairs.SequenceEqual(Given))
        {
            return;
        }

        Check(pairs);
        CollectionsMarshal.SetCount(given, pairs.Length);
        pairs.CopyTo(CollectionsMarshal.AsSpan(given));
        CollectionsMarshal.SetCount(thresholds, 1);
        CollectionsMarshal.SetCount(rates, 1);
        CollectionsMarshal.SetCount(rows, 1);
        for (int row; (row = NextRow()) >= 0;)
        {
            thresholds.Add(given[2 * row]);
            rates.Add(given[(2 * row) + 1]);
            rows.Add(row);
        }

        Envelope = FitEnvelope();
    }

    private static void Check(ReadOnlySpan<double> pairs)
    {
        if (pairs.Length % 2 != 0 || pairs.Length > 2 * Problem.MaxSteps)
        {
            throw new ArgumentException(
                $"{Name} has {pairs.Length} values, but it needs a threshold and a rate for up to {Problem.MaxSteps} steps.",
                Name);
        }

        for (int row = 0; row < pairs.Length / 2; row++)
        {
            (double threshold, double rate) = (pairs[2 * row], pairs[(2 * row) + 1]);
            if (!(rate == 0 || rate is >= 1 / Widest and <= Widest))
            {
                throw Require.Bad(Name, $"The rate of {Name}[{row}]", rate, Invariant($"from {1 / Widest} to {Widest}, or 0"));
            }

            // A link that is off would reach a threshold of 0.
            if (!(threshold is >= 1 / Widest and <= Widest || (threshold == 0 && rate == 0)))
            {
                throw Require.Bad(
                    Name, $"The threshold of {Name}[{row}]", threshold,
                    Invariant($"from {1 / Widest} to {Widest}; it is a plain ratio, not in dB"));
            }
        }
    }

    // The lowest threshold that gives more than the steps so far; of several, the first with the highest rate.
    private int NextRow()
    {
        int next = -1;
        for (int row = 0; row < given.Count / 2; row++)
        {
            (double threshold, double rate) = (given[2 * row], given[(2 * row) + 1]);
            next = rate > rates[^1]
                && (next < 0 || threshold < given[2 * next] || (threshold == given[2 * next] && rate > given[(2 * next) + 1]))
                ? row
                : next;
        }

        return next;
    }

    private (double, double) FitEnvelope()
    {
        const int QuartersOfOctaves = 48;
        ((double, double) best, double least) = ((0, 1), double.PositiveInfinity);
        for (int quarter = -QuartersOfOctaves; quarter <= QuartersOfOctaves && Top > 0; quarter++)
        {
            (double gap, double scale, double sum) = (Math.Pow(2, quarter / 4.0), 0, 0);
            for (int step = 1; step <= Top; step++)
            {
                double bits = Logarithm.OfOnePlus(thresholds[step] * Reach / gap) / Logarithm.Ln2;
                (scale, sum) = (Math.Max(scale, rates[step] / bits), sum + bits);
            }

            (best, least) = scale * sum < least ? ((scale * (1 + 1e-12), gap), scale * sum) : (best, least);
        }

        return best;
    }
}
