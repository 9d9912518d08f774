using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FastRate.Numerics;

/// <summary>Eight doubles.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> value = value;

    public static int Count => 8;

    public static bool IsSingle => false;

    [MethodImpl(Inline)]
    public static unsafe Lanes512 Element(void* array, nint index) => ((double*)array)[index];

    [MethodImpl(Inline)]
    public static unsafe Lanes512 MultiplyAddElement(Lanes512 a, void* array, nint index, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a.value, Vector512.Create(((double*)array)[index]), c.value));

    [MethodImpl(Inline)]
    public static implicit operator Lanes512(double value) => new(Vector512.Create(value));

    [MethodImpl(Inline)]
    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.value + b.value);

    [MethodImpl(Inline)]
    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.value - b.value);

    [MethodImpl(Inline)]
    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.value * b.value);

    [MethodImpl(Inline)]
    public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a.value / b.value);

    [MethodImpl(Inline)]
    public static Lanes512 operator &(Lanes512 a, Lanes512 b) => new(a.value & b.value);

    [MethodImpl(Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static Lanes512 Min(Lanes512 a, Lanes512 b) => new(Vector512.MinNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static Lanes512 Max(Lanes512 a, Lanes512 b) => new(Vector512.MaxNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static Lanes512 Abs(Lanes512 a) => new(Vector512.Abs(a.value));

    [MethodImpl(Inline)]
    public static Lanes512 Sqrt(Lanes512 a) => new(Vector512.Sqrt(a.value));

    [MethodImpl(Inline)]
    public static Lanes512 Inverse(Lanes512 a)
    {
        if (!Avx512F.IsSupported)
        {
            return 1 / a;
        }

        // With e = 1 − a r below 2^−14, 1 / a = r (1 + e) (1 + e²) to within e⁴.
        Vector512<double> rough = Avx512F.Reciprocal14(a.value),
            e = Avx512F.FusedMultiplyAddNegated(a.value, rough, Vector512<double>.One);
        Vector512<double> better = Avx512F.FusedMultiplyAdd(rough, e, rough);
        return new(Avx512F.FusedMultiplyAdd(better, e * e, better));
    }

    [MethodImpl(Inline)]
    public static Lanes512 RoughInverse(Lanes512 a) => Avx512F.IsSupported ? new(Avx512F.Reciprocal14(a.value)) : 1 / a;

    [MethodImpl(Inline)]
    public static Lanes512 Exp(Lanes512 a) => new(Vector512.Exp(a.value));

    [MethodImpl(Inline)]
    public static Lanes512 IfLess(Lanes512 a, Lanes512 b, Lanes512 then, Lanes512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static bool AnyLess(Lanes512 a, Lanes512 b) => Vector512.LessThanAny(a.value, b.value);

    [MethodImpl(Inline)]
    public static double Sum(Lanes512 a) => Lanes256.Sum(new(a.value.GetLower() + a.value.GetUpper()));

    [MethodImpl(Inline)]
    public static double Largest(Lanes512 a) =>
        Lanes256.Largest(new(Vector256.MaxNative(a.value.GetLower(), a.value.GetUpper())));

    [MethodImpl(Inline)]
    public static void Interleave(Lanes512 a, Lanes512 b, out Lanes512 lower, out Lanes512 upper)
    {
        if (!Avx512F.IsSupported)
        {
            Transposition<Lanes512>.InterleaveByElements(a, b, out lower, out upper);
            return;
        }

        lower = new(Avx512F.PermuteVar8x64x2(a.value, Vector512.Create(0, 8, 1, 9, 2, 10, 3, 11), b.value));
        upper = new(Avx512F.PermuteVar8x64x2(a.value, Vector512.Create(4, 12, 5, 13, 6, 14, 7, 15), b.value));
    }

    [MethodImpl(Inline)]
    public static Lanes512 AddBits(Lanes512 a, Lanes512 b) => new((a.value.AsInt64() + b.value.AsInt64()).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes512 SubtractBits(Lanes512 a, Lanes512 b) =>
        new((a.value.AsInt64() - b.value.AsInt64()).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes512 ExponentBits(Lanes512 a) => new((a.value.AsInt64() >>> 52).AsDouble());
}
