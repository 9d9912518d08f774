using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastRate.Kernels;
using FastRate.Memory;

namespace FastRate.Benchmarks;

/// <summary>
/// Mixed monotonic programming (Matthiesen et al. 2020) for equal limits of 1, with the same vectors as our solver. The
/// bound on a box is Σ log2(1 + g_kk u_k / (σ + Σ g_kl l_l)), its candidate is its lower corner, the oldest box is split
/// first, and it is halved along its first longest edge. Sum rates are kept as products, so no logarithm is taken, and a
/// box carries its interference, so a child costs one column and not a matrix.
/// </summary>
internal sealed unsafe class MmpBaseline<T> : IDisposable
    where T : unmanaged, ILanes<T>
{
    private readonly NativeBuffer<double> matrix = new(), widths = new();
    private readonly NativeBuffer<double>[] levels = [new(), new()];

    /// <summary>Returns the best sum rate found, which is within the gap of the optimum, and the number of splits.</summary>
    [MethodImpl(Compile.Hot)]
    public (double SumRate, long Iterations) Solve(Problem problem, double gap)
    {
        int links = problem.Links, stride = (links + T.Count - 1) / T.Count * T.Count, length = 2 * stride;
        Vec<T> width = new(widths.Reserve(stride));
        double* root = levels[0].Reserve(length);
        Load(problem, stride, width, root);
        double margin = Math.Pow(2, gap), best = 1;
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

                double low = Product(lowBound), high = Product(highBound);
                if (low >= best * margin)
                {
                    new Vec<T>(box).CopyTo(new(child), 2 * stride);
                    child += length;
                }

                if (high >= best * margin)
                {
                    best = double.MaxNative(best, Product(candidate));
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

        return (Math.Log2(best), iterations);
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
                matrix.Data[((k == l ? links + l : l) * stride) + k] = problem.GainsInto(k)[l] / problem.DirectGain(k);
            }
        }
    }
}
