using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace FastRate.Model;

/// <summary>Checks the shape and the values of a gain matrix.</summary>
internal static class GainMatrix
{
    private const string Name = "gains";

    /// <summary>Returns the number of links.</summary>
    public static int Check(ReadOnlySpan<double> gains)
    {
        int links = (int)Math.Sqrt(gains.Length);
        if (links * links != gains.Length)
        {
            throw new ArgumentException($"gains has {gains.Length} values, which is not a square matrix.", Name);
        }

        CheckSize(links);

        // Both are NaN if any gain is.
        if (!(TensorPrimitives.Min(gains) >= 0 && TensorPrimitives.Max(gains) <= double.MaxValue))
        {
            int bad = 0;
            while (gains[bad] >= 0 && double.IsFinite(gains[bad]))
            {
                bad++;
            }

            throw Require.Bad(Name, $"gains[{bad / links}][{bad % links}]", gains[bad], "at least 0");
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

    private static void CheckSize(int links)
    {
        if (links is < 1 or > Problem.MaxLinks)
        {
            throw new ArgumentException($"gains has {links} links, but a problem has from 1 to {Problem.MaxLinks}.", Name);
        }
    }
}
