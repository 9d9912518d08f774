using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FastRate.Numerics;

/// <summary>Logarithms that keep their relative accuracy at low SINR, where 1 + x would lose x.</summary>
internal static class Logarithm
{
    public const double Ln2 = 0.6931471805599453, RoughError = 0.001;

    private const double ExponentMask = double.PositiveInfinity;

    /// <summary>ln(1 + x / y) for x ≥ 0 and a normal y &gt; 0, with one inverse and a relative error below 9 ulp.</summary>
    [MethodImpl(Inline)]
    public static T OfOnePlusRatio<T>(T x, T y)
        where T : unmanaged, ILanes<T>
    {
        // As bit patterns: half an octave, and the power of two whose last bit is worth 1.
        T halfOctave = T.IsSingle ? 5.877471754111438E-39 : 1.1125369292536007E-308,
            wholeNumbers = T.IsSingle ? 8388608 : 4503599627370496;

        // The difference of two bit patterns is the log2 of their ratio, to within 0.09. Round it to e octaves.
        T sum = x + y;
        T octaveBits = T.AddBits(T.SubtractBits(sum, y), halfOctave) & ExponentMask;
        T octaves = T.AddBits(T.ExponentBits(octaveBits), wholeNumbers) - wholeNumbers;
        T scaled = T.AddBits(y, octaveBits);

        // What is left is ln(sum / scaled) = 2 atanh(s), with |s| < 0.201. For e = 0 the numerator is exactly x.
        T s = (y - scaled + x) * T.Inverse(sum + scaled);
        T z = s * s, zz = z * z;
        T even = 2.0 / 9, odd = 2.0 / 7;
        if (!T.IsSingle)
        {
            even = T.MultiplyAdd(zz, T.MultiplyAdd(zz, T.MultiplyAdd(zz, 2.0 / 21, 2.0 / 17), 2.0 / 13), even);
            odd = T.MultiplyAdd(zz, T.MultiplyAdd(zz, T.MultiplyAdd(zz, 2.0 / 19, 2.0 / 15), 2.0 / 11), odd);
        }

        even = T.MultiplyAdd(zz, even, 2.0 / 5);
        odd = T.MultiplyAdd(zz, odd, 2.0 / 3);
        even = T.MultiplyAdd(zz, even, 2.0);
        return T.MultiplyAdd(s, T.MultiplyAdd(z, odd, even), octaves * Ln2);
    }

    /// <summary>ln(x / y) for normal x and y above 0.</summary>
    [MethodImpl(Inline)]
    public static T OfRatio<T>(T x, T y)
        where T : unmanaged, ILanes<T>
    {
        T apart = OfOnePlusRatio(T.Abs(x - y), T.Min(x, y));
        return T.IfLess(x, y, 0 - apart, apart);
    }

    /// <summary>log2 x for x ≥ 1, to within <see cref="RoughError"/>, for numbers that no bound depends on.</summary>
    [MethodImpl(Inline)]
    public static T RoughInBits<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        T octaves, rest;
        if (typeof(T) == typeof(Singles512) && Avx512F.IsSupported)
        {
            var singles = Unsafe.BitCast<T, Vector512<float>>(x);
            octaves = Unsafe.BitCast<Vector512<float>, T>(Avx512F.GetExponent(singles));
            rest = Unsafe.BitCast<Vector512<float>, T>(Avx512F.GetMantissa(singles, 0));
        }
        else
        {
            T wholeNumbers = T.IsSingle ? 8388608 : 4503599627370496, octaveBits = T.SubtractBits(x, 1) & ExponentMask;
            (octaves, rest) = (T.AddBits(T.ExponentBits(octaveBits), wholeNumbers) - wholeNumbers, T.SubtractBits(x, octaveBits));
        }

        rest -= 1;
        return T.MultiplyAdd(rest, T.MultiplyAdd(rest, T.MultiplyAdd(rest, 0.15922, -0.582085), 1.422865), octaves);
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
