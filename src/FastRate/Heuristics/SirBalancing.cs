using System.Numerics.Tensors;

namespace FastRate.Heuristics;

/// <summary>
/// The Perron vector of F = g_kl / g_kk with a zero diagonal, scaled until a limit binds. A reducible F has no positive
/// one, so every link also hears a trace of all power, as if noise were vanishing. With no interference at all that
/// gives equal received powers. Links with no direct gain or no power stay off.
/// </summary>
internal sealed class SirBalancing(Clock clock, Arena arena)
{
    private const double Trace = 1e-15;
    private const double Balanced = 1e-12;
    private const int MostInverseSteps = 100;

    // The multiplications before inverse iteration, beside one for every two links, since its steps grow dearer with the size.
    private const int BaseMultiplications = 50;

    // Inverse iteration shifts by this share more than the largest ratio, so that rounding leaves it above the eigenvalue.
    private const double ShiftMargin = 1e-14;

    // A gain counts as at least this share of the strongest, and a product as at most so much, against underflow and overflow.
    private const double WeakestShare = 1e-30, LargestProduct = 1e300;

    private readonly NativeBuffer<double> system = arena.Buffer<double>(), vector = arena.Buffer<double>();
    private double trace;

    public void Allocate(Problem problem, Span<double> power)
    {
        Start(problem, power);
        Span<double> next = vector.Span(problem.Links);

        // Multiplying is cheap and usually enough. The geometric mean keeps it from swinging between two vectors.
        double spread = double.PositiveInfinity;
        for (int step = 0; step < BaseMultiplications + (problem.Links / 2) && spread > Balanced && !clock.Expired; step++)
        {
            spread = Multiply(problem, power, next).Spread;
            TensorPrimitives.Multiply(power, next, next);
            TensorPrimitives.Sqrt(next, power);
            Rescale(power);
        }

        // Noda's inverse iteration converges however close the second eigenvalue is.
        for (int step = 0; step < MostInverseSteps && spread > Balanced; step++)
        {
            (spread, double largest) = Multiply(problem, power, next);
            if (!TryInverseStep(problem, largest * (1 + ShiftMargin), power, next))
            {
                break;
            }

            next.CopyTo(power);
            Rescale(power);
        }

        double load = PowerLimits.Load(problem, power);
        for (int k = 0; k < power.Length; k++)
        {
            load = power[k] > 0 ? Math.Max(load, power[k] / problem.LimitOf(k)) : load;
        }

        if (load > 0)
        {
            TensorPrimitives.Divide(power, load, power);
        }
    }

    private static bool TakesPart(Problem problem, int k) => problem.DirectGain(k) > 0 && problem.LimitOf(k) > 0;

    private static void Rescale(Span<double> power)
    {
        if (TensorPrimitives.Max<double>(power) is > 0 and double largest)
        {
            TensorPrimitives.Divide(power, largest, power);
        }
    }

    private void Start(Problem problem, Span<double> power)
    {
        double weakest = double.PositiveInfinity, strongest = 0;
        for (int k = 0; k < power.Length; k++)
        {
            power[k] = TakesPart(problem, k) ? 1 : 0;
            strongest = Math.Max(strongest, problem.DirectGain(k));
            for (int l = 0; l < power.Length; l++)
            {
                weakest = l != k && problem.Gain(k, l) > 0 ? Math.Min(weakest, problem.Gain(k, l)) : weakest;
            }
        }

        trace = Trace * Math.Max(Math.Min(weakest, strongest), WeakestShare * strongest);
    }

    /// <summary>Returns how far the links' ratios (F p)_k / p_k are from equal, and the largest of them.</summary>
    private (double Spread, double Largest) Multiply(Problem problem, ReadOnlySpan<double> power, Span<double> product)
    {
        double least = double.PositiveInfinity, largest = 0, traceHeard = trace * TensorPrimitives.Sum(power);
        for (int k = 0; k < power.Length; k++)
        {
            product[k] = power[k] > 0
                ? Math.Min((problem.InterferenceAt(k, power) + traceHeard) / problem.DirectGain(k), LargestProduct)
                : 0;
            if (power[k] > 0)
            {
                (least, largest) = (Math.Min(least, product[k] / power[k]), Math.Max(largest, product[k] / power[k]));
            }
        }

        return (largest > 0 ? 1 - (least / largest) : 0, largest);
    }

    // Solves (shift − F) next = power.
    private bool TryInverseStep(Problem problem, double shift, ReadOnlySpan<double> power, Span<double> next)
    {
        int size = power.Length;
        Span<double> rows = system.Span(size * (size + 1));
        for (int k = 0; k < size && !clock.Expired; k++)
        {
            Span<double> row = rows.Slice(k * (size + 1), size + 1);
            double scale = power[k] > 0 ? -1 / problem.DirectGain(k) : 0;
            for (int l = 0; l < size; l++)
            {
                row[l] = (problem.Gain(k, l) + trace) * scale;
            }

            (row[k], row[size]) = (shift + (trace * scale), power[k]);
        }

        for (int pivot = 0; pivot < size; pivot++)
        {
            if (clock.Expired || !Elimination.TryEliminate(rows, size, pivot))
            {
                return false;
            }
        }

        Elimination.BackSubstitute(rows, size, size, next);
        return TensorPrimitives.Min<double>(next) >= 0 && TensorPrimitives.Max<double>(next) is > 0 and <= double.MaxValue;
    }
}
