using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace FastRate.Model;

/// <summary>Checks the shape and the values of a gain matrix.</summary>
internal static class GainMatrix
{
    private const string Name = "gains";
    private const int FewGains = 16;

    /// <summary>Returns the number of links.</summary>
    public static int Check(ReadOnlySpan<double> gains)
    {
        int links = (int)Math.Sqrt(gains.Length);
        if (links * links != gains.Length)
        {
            throw new ArgumentException($"gains has {gains.Length} values, which is not a square matrix.", Name);
        }

        CheckSize(links);

        // A few gains are checked one by one sooner than the vector code is compiled.
        if (gains.Length > FewGains && AreAllValid(gains))
        {
            return links;
        }

        for (int at = 0; at < gains.Length; at++)
        {
            if (!(gains[at] >= 0 && gains[at] <= double.MaxValue))
            {
                throw Require.Bad(Name, $"gains[{at / links}][{at % links}]", gains[at], "at least 0");
            }
        }

        return links;
    }

    public static ReadOnlySpan<double> Flatten(double[,] gains)
    {
        ArgumentNullException.ThrowIfNull(gains);
        if (gains.GetLength(0) != gains.GetLength(1))
        {
            throw new ArgumentException($"gains is {gains.GetLength(0)} × {gains.GetLength(1)}, but it must be square.", Name);
        }

        return MemoryMarshal.CreateReadOnlySpan(
            ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(gains)), gains.Length);
    }

    public static ReadOnlySpan<double> Flatten(double[][] gains)
    {
        ArgumentNullException.ThrowIfNull(gains);
        int links = gains.Length;
        CheckSize(links);
        var flat = new double[links * links];
        for (int k = 0; k < links; k++)
        {
            ReadOnlySpan<double> row = gains[k];
            if (row.Length != links)
            {
                throw new ArgumentException(
                    $"gains must be square, but it has {links} rows and gains[{k}] has {row.Length} values.", Name);
            }

            row.CopyTo(flat.AsSpan(k * links));
        }

        return flat;
    }

    // Both are NaN if any gain is.
    private static bool AreAllValid(ReadOnlySpan<double> gains) =>
        TensorPrimitives.Min(gains) >= 0 && TensorPrimitives.Max(gains) <= double.MaxValue;

    private static void CheckSize(int links)
    {
        if (links is < 1 or > Problem.MaxLinks)
        {
            throw new ArgumentException($"gains has {links} links, but a problem has from 1 to {Problem.MaxLinks}.", Name);
        }
    }
}
