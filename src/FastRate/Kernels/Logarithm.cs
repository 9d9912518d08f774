namespace FastRate.Kernels;

/// <summary>Logarithms that keep their relative accuracy at low SINR, where 1 + x would lose x.</summary>
internal static class Logarithm
{
    public const double Ln2 = 0.6931471805599453;

    private const double TwoTo52 = 4503599627370496;
    private const double HalfOctaveBits = 1.1125369292536007E-308; // 2^51 as an integer
    private const double ExponentMask = double.PositiveInfinity;

    /// <summary>ln(1 + x / y) for x ≥ 0 and a normal y &gt; 0, with one division and a relative error below 2e-15.</summary>
    [MethodImpl(Inline)]
    public static T OfOnePlusRatio<T>(T x, T y)
        where T : unmanaged, ILanes<T>
    {
        // The difference of two bit patterns is the log2 of their ratio, to within 0.09. Round it to e octaves.
        T sum = x + y;
        T octaveBits = T.AddBits(T.SubtractBits(sum, y), HalfOctaveBits) & ExponentMask;
        T octaves = T.AddBits(T.ExponentBits(octaveBits), TwoTo52) - TwoTo52;
        T scaled = T.AddBits(y, octaveBits);

        // What is left is ln(sum / scaled) = 2 atanh(s), with |s| < 0.201. For e = 0 the numerator is exactly x.
        T s = (y - scaled + x) / (sum + scaled);
        T z = s * s, zz = z * z;
        T even = T.MultiplyAdd(zz, 2.0 / 21, 2.0 / 17), odd = T.MultiplyAdd(zz, 2.0 / 19, 2.0 / 15);
        even = T.MultiplyAdd(zz, even, 2.0 / 13);
        odd = T.MultiplyAdd(zz, odd, 2.0 / 11);
        even = T.MultiplyAdd(zz, even, 2.0 / 9);
        odd = T.MultiplyAdd(zz, odd, 2.0 / 7);
        even = T.MultiplyAdd(zz, even, 2.0 / 5);
        odd = T.MultiplyAdd(zz, odd, 2.0 / 3);
        even = T.MultiplyAdd(zz, even, 2.0);
        return T.MultiplyAdd(s, T.MultiplyAdd(z, odd, even), octaves * Ln2);
    }

    /// <summary>ln(1 + x). The framework's LogP1 rounds 1 + x first.</summary>
    public static double OfOnePlus(double x)
    {
        double rounded = 1 + x;
        return rounded == 1 || double.IsInfinity(x) ? x : Math.Log(rounded) * (x / (rounded - 1));
    }

    /// <summary>The SINR that gives a rate in bits: 2^rate − 1, accurate for small rates too.</summary>
    public static double SinrForRate(double rate)
    {
        double half = rate * Ln2 / 2;
        return 2 * Math.Exp(half) * Math.Sinh(half);
    }
}
