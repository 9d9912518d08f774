using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastRate.Numerics;

namespace FastRate.Benchmarks;

/// <summary>
/// Mixed monotonic programming (Matthiesen et al. 2020) for equal limits of 1, with the same vectors as our solver. The
/// bound on a box is Σ log2(1 + g_kk u_k / (σ + Σ g_kl l_l)), its candidate is its lower corner, the oldest box is split
/// first, and it is halved along its first longest edge. Sum rates are kept as products, so no logarithm is taken, and a
/// box carries its interference, so a child costs one column and not a matrix. For energy efficiency, the bound is divided
/// by what the lower corner draws.
/// </summary>
internal sealed unsafe class MmpBaseline<T> : IDisposable
    where T : unmanaged, ILanes<T>
{
    private readonly NativeBuffer<double> matrix = new(), widths = new();
    private readonly NativeBuffer<double>[] levels = [new(), new()];

    /// <summary>What an objective makes of the products of a box.</summary>
    private interface IJudge
    {
        double Best { get; }

        /// <summary>The products that the two halves of a box must reach.</summary>
        (double Low, double High) Needed(Vec<T> lower, int stride, double half);

        /// <summary>The lower corner of the high half of the last box.</summary>
        void Offer(double product);
    }

    /// <summary>Returns the best objective found, which is within the gap of the optimum, and the number of splits.</summary>
    public (double Objective, long Iterations) Solve(Problem problem, double gap) => problem.Objective == Objective.SumRate
        ? Solve(problem, new OfSumRate(Math.Pow(2, gap)))
        : Solve(problem, new OfEfficiency(gap, problem.Inefficiency[0], problem.Links * problem.CircuitPower[0]));

    [MethodImpl(Compile.Hot)]
    private (double Objective, long Iterations) Solve<TJudge>(Problem problem, TJudge judge)
        where TJudge : struct, IJudge
    {
        int links = problem.Links, stride = (links + T.Count - 1) / T.Count * T.Count, length = 2 * stride;
        Vec<T> width = new(widths.Reserve(stride));
        double* root = levels[0].Reserve(length);
        Load(problem, stride, width, root);
        long count = 1, iterations = 0;

        // Oldest first means level by level, and all boxes of a level have the same widths. A box is l and I(l).
        for (int depth = 0; count > 0; depth++)
        {
            int edge = depth % links;
            double* box = levels[depth & 1].Data, start = levels[~depth & 1].Reserve(2 * count * length), child = start;
            Vec<T> column = new(matrix.Data + (edge * stride)), unit = new(matrix.Data + ((links + edge) * stride));
            T half = width.At(edge) /= 2;
            for (; count > 0; count--, box += length)
            {
                iterations++;
                Vec<T> lower = new(box), interference = new(box + stride);
                T lowBound = 1, highBound = 1, candidate = 1;
                for (nint k = 0; k < stride; k += T.Count)
                {
                    T raised = T.MultiplyAdd(half, unit[k], lower[k]),
                        inverse = 1 / T.MultiplyAdd(half, column[k], interference[k]);
                    lowBound *= 1 + ((lower[k] + width[k]) / interference[k]);
                    highBound *= T.MultiplyAdd(raised + width[k], inverse, 1);
                    candidate *= T.MultiplyAdd(raised, inverse, 1);
                }

                (double low, double high) = judge.Needed(lower, stride, width.At(edge));
                if (Product(lowBound) >= low)
                {
                    new Vec<T>(box).CopyTo(new(child), 2 * stride);
                    child += length;
                }

                if (Product(highBound) >= high)
                {
                    judge.Offer(Product(candidate));
                    for (nint k = 0; k < stride; k += T.Count)
                    {
                        new Vec<T>(child)[k] = T.MultiplyAdd(half, unit[k], lower[k]);
                        new Vec<T>(child + stride)[k] = T.MultiplyAdd(half, column[k], interference[k]);
                    }

                    child += length;
                }
            }

            count = (child - start) / length;
        }

        return (judge.Best, iterations);
    }

    public void Dispose() => Array.ForEach([matrix, widths, .. levels], buffer => buffer.Dispose());

    [MethodImpl(Compile.Inline)]
    private static double Product(T lanes)
    {
        Vector256<double> four = T.Count switch
        {
            8 => Unsafe.BitCast<T, Vector512<double>>(lanes).GetLower() * Unsafe.BitCast<T, Vector512<double>>(lanes).GetUpper(),
            4 => Unsafe.BitCast<T, Vector256<double>>(lanes),
            _ => Vector256.Create(Unsafe.BitCast<T, Vector128<double>>(lanes), Vector128<double>.One),
        };
        Vector128<double> two = four.GetLower() * four.GetUpper();
        return two[0] * two[1];
    }

    // The matrix holds the columns of g_kl / g_kk without the diagonal, and then those of the identity.
    private void Load(Problem problem, int stride, Vec<T> width, double* root)
    {
        int links = problem.Links;
        matrix.Span(2 * links * stride).Clear();
        for (int k = 0; k < stride; k++)
        {
            (width.At(k), root[k], root[stride + k]) = k < links ? (1, 0, problem.NoiseOf[k] / problem.DirectGain(k)) : (0, 0, 1);
            for (int l = 0; l < links && k < links; l++)
            {
                matrix.Data[((k == l ? links + l : l) * stride) + k] = problem.Channel.Into(k, 0)[l] / problem.DirectGain(k);
            }
        }
    }

    private struct OfSumRate(double margin) : IJudge
    {
        private double best = 1;

        public readonly double Best => Math.Log2(best);

        [MethodImpl(Compile.Inline)]
        public readonly (double Low, double High) Needed(Vec<T> lower, int stride, double half) => (best * margin, best * margin);

        [MethodImpl(Compile.Inline)]
        public void Offer(double product) => best = double.MaxNative(best, product);
    }

    // The exponentials are worked out again only when their arguments change, which neighbouring boxes often spare.
    private struct OfEfficiency(double gap, double inefficiency, double circuits) : IJudge
    {
        private (double Spent, double Half) known = (-1, 0);
        private double low, high, better;

        public double Best { readonly get; private set; }

        [MethodImpl(Compile.Inline)]
        public (double Low, double High) Needed(Vec<T> lower, int stride, double half)
        {
            if ((lower.Sum(stride), half) is var now && now != known)
            {
                known = now;
                (low, high) = (double.Exp2((Best + gap) * Drawn(0)), double.Exp2((Best + gap) * Drawn(half)));
                better = double.Exp2(Best * Drawn(half));
            }

            return (low, high);
        }

        [MethodImpl(Compile.Inline)]
        public void Offer(double product)
        {
            if (product > better)
            {
                (Best, known) = (Math.Log2(product) / Drawn(known.Half), (-1, 0));
            }
        }

        private readonly double Drawn(double more) => (inefficiency * (known.Spent + more)) + circuits;
    }
}
