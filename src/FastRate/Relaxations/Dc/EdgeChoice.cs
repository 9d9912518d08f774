namespace FastRate.Relaxations.Dc;

/// <summary>Chooses the edge of a simplex to split.</summary>
internal sealed class EdgeChoice<T>(Instance<T> instance, Simplex<T> simplex)
    where T : unmanaged, ILanes<T>
{
    // Splitting is the only cure for the error in g, while cuts also cure the error in f.
    private const double SignalShare = 0.05;

    // Every vertex counts a little, so that every edge is split in the end.
    private const double LeastShare = 0.1;

    // A link with next to no weight counts as having this much, so that its edges are split too.
    private const double LeastWeight = 1e-3;

    // A half would split at the geometric mean of what is heard. Receivers lean different ways, so it stops short of that.
    private const double Leaning = 0.35;

    /// <summary>The paper's rule: the longest edge, at its middle.</summary>
    [MethodImpl(Hot)]
    public Edge Longest()
    {
        Edge edge = default;
        double longest = 0;
        for (int a = 0; a < simplex.VertexCount; a++)
        {
            for (int b = a + 1; b < simplex.VertexCount; b++)
            {
                T squares = 0;
                for (nint k = 0; k < instance.Stride; k += T.Count)
                {
                    T difference = simplex[a][k] - simplex[b][k];
                    squares = T.MultiplyAdd(difference, difference, squares);
                }

                (edge, longest) = T.Sum(squares) > longest ? (new(a, b), T.Sum(squares)) : (edge, longest);
            }
        }

        return edge;
    }

    /// <summary>
    /// The longest edge as the receivers hear it, in decibels, with a preference for the vertices that the program's
    /// solution lies between. At high SNR the error is all within a sliver at the faces, which plain length cannot see.
    /// </summary>
    [MethodImpl(Hot)]
    public Edge MostBent(ReadOnlySpan<double> shares)
    {
        Edge edge = default;
        double most = 0;
        for (int a = 0; a < simplex.VertexCount; a++)
        {
            for (int b = a + 1; b < simplex.VertexCount; b++)
            {
                T bend = 0, lean = 0;
                for (nint k = 0; k < instance.Stride; k += T.Count)
                {
                    T atA = instance.Noise[k] + simplex.Unwanted(a, k), atB = instance.Noise[k] + simplex.Unwanted(b, k);
                    T unwanted = LogRatio(atA, atB), all = LogRatio(atA + simplex[a][k], atB + simplex[b][k]);
                    T weight = T.Max(instance.Weight[k], LeastWeight);
                    T squares = weight * unwanted * unwanted, allSquares = weight * SignalShare * all * all;
                    bend += squares + allSquares;
                    lean += (squares * unwanted) + (allSquares * all);
                }

                double score = T.Sum(bend) * (shares[a] + LeastShare) * (shares[b] + LeastShare);
                if (score > most)
                {
                    // Towards the quieter end, nearly as far as the geometric mean of what is heard.
                    double ratio = Math.Exp(T.Sum(lean) / T.Sum(bend) * Leaning);
                    (edge, most) = (new(a, b, 1 / (1 + ratio), ratio / (1 + ratio)), score);
                }
            }
        }

        return edge;
    }

    [MethodImpl(Inline)]
    private static T LogRatio(T x, T y) => Logarithm.OfOnePlusRatio(T.Abs(x - y), T.Min(x, y)) * T.IfLess(x, y, -1, 1);
}
