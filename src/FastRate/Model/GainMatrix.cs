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

        return FirstInvalid(gains) is >= 0 and int at
            ? throw Require.Bad(Name, $"gains[{at / links}][{at % links}]", gains[at], "at least 0")
            : links;
    }

    /// <inheritdoc cref="Check"/>
    public static int CheckCarriers(ReadOnlySpan<double> gains, int carriers)
    {
        int size = gains.Length / Math.Max(carriers, 1), links = (int)Math.Sqrt(size);
        if (links < 1 || (long)carriers * links * links != gains.Length)
        {
            throw new ArgumentException(
                $"carriers has {gains.Length} values, which are not {carriers} square matrices of one size.", nameof(carriers));
        }

        CheckCarrierSize(carriers, links);
        return FirstInvalid(gains) is >= 0 and int at
            ? throw Require.Bad("carriers", $"carriers[{at / size}][{at % size / links}][{at % links}]", gains[at], "at least 0")
            : links;
    }

    public static void CheckCarrierSize(long carriers, long links)
    {
        string? rule = carriers is < 1 or > Problem.MaxCarriers ? $"a problem has from 1 to {Problem.MaxCarriers} carriers"
            : carriers > 1 && links > Problem.MaxLinksOnCarriers
                ? $"several carriers take up to {Problem.MaxLinksOnCarriers} links"
            : carriers * links * links > Problem.MaxLinks * Problem.MaxLinks
                ? $"a problem has at most {Problem.MaxLinks * Problem.MaxLinks} gains"
            : null;
        if (rule is not null)
        {
            throw new ArgumentException($"carriers is {carriers} × {links} × {links}, but {rule}.", nameof(carriers));
        }
    }

    /// <summary>Returns the number of carriers.</summary>
    public static int CheckStations(ReadOnlySpan<double> gains, int stations, int users)
    {
        int carriers = CheckRows(gains, stations, users);
        CheckStationSize(carriers, users, stations);
        return carriers;
    }

    /// <summary>The same without a limit on the size.</summary>
    public static int CheckRows(ReadOnlySpan<double> gains, int stations, int users)
    {
        long size = (long)stations * users;
        if (stations < 1 || users < 1 || gains.IsEmpty || gains.Length % size != 0)
        {
            throw new ArgumentException(
                $"gains has {gains.Length} values, which are not whole matrices of {users} users × {stations} stations.", Name);
        }

        if (FirstInvalid(gains) is >= 0 and int at)
        {
            string matrix = gains.Length > size ? $"carriers[{at / size}]" : Name;
            throw Require.Bad(Name, $"{matrix}[{at % size / stations}][{at % stations}]", gains[at], "at least 0");
        }

        return (int)(gains.Length / size);
    }

    public static void CheckStationSize(long carriers, long users, long stations)
    {
        string? rule = carriers is < 1 or > Problem.MaxCarriers ? $"a problem has from 1 to {Problem.MaxCarriers} carriers"
            : Math.Max(users, stations) > Problem.MaxLinks ? $"a problem has up to {Problem.MaxLinks} users and as many stations"
            : carriers * users * stations > Problem.MaxStationGains
                ? $"a problem has at most {Problem.MaxStationGains} gains from stations"
            : null;
        if (rule is not null)
        {
            throw new ArgumentException($"gains is {carriers} carriers × {users} users × {stations} stations, but {rule}.", Name);
        }
    }

    public static void CheckServing(ReadOnlySpan<int> serving, int stations)
    {
        if ((stations < 1 ? 0 : serving.IndexOfAnyExceptInRange(0, stations - 1)) is >= 0 and int user)
        {
            throw new ArgumentException(
                $"serving[{user}] is {serving[user]}, but the stations are numbered from 0 to {stations - 1}.", nameof(serving));
        }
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

    /// <summary>
    /// The largest gain; or infinity if any is negative, −0 or not finite, whose bits are larger as whole numbers.
    /// </summary>
    public static double Ceiling(ReadOnlySpan<double> gains) => BitConverter.UInt64BitsToDouble(Math.Min(
        TensorPrimitives.Max(MemoryMarshal.Cast<double, ulong>(gains)),
            BitConverter.DoubleToUInt64Bits(double.PositiveInfinity)));

    private static int FirstInvalid(ReadOnlySpan<double> gains)
    {
        // A few gains are checked one by one sooner than the vector code is compiled.
        for (int at = gains.Length > FewGains && double.IsFinite(Ceiling(gains)) ? gains.Length : 0; at < gains.Length; at++)
        {
            if (!(gains[at] >= 0 && gains[at] <= double.MaxValue))
            {
                return at;
            }
        }

        return -1;
    }

    private static void CheckSize(int links)
    {
        if (links is < 1 or > Problem.MaxLinks)
        {
            throw new ArgumentException($"gains has {links} links, but a problem has from 1 to {Problem.MaxLinks}.", Name);
        }
    }
}
