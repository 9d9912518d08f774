using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FastRate.Numerics;

/// <summary>Sixteen singles.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Singles512(Vector512<float> value) : ILanes<Singles512>
{
    private readonly Vector512<float> value = value;

    public static int Count => 8;

    public static bool IsSingle => true;

    [MethodImpl(Inline)]
    public static unsafe Singles512 Element(void* array, nint index) => new(Vector512.Create(((float*)array)[index]));

    [MethodImpl(Inline)]
    public static unsafe Singles512 MultiplyAddElement(Singles512 a, void* array, nint index, Singles512 c) =>
        new(Vector512.MultiplyAddEstimate(a.value, Vector512.Create(((float*)array)[index]), c.value));

    [MethodImpl(Inline)]
    public static implicit operator Singles512(double value) => new(Vector512.Create((float)value));

    [MethodImpl(Inline)]
    public static Singles512 operator +(Singles512 a, Singles512 b) => new(a.value + b.value);

    [MethodImpl(Inline)]
    public static Singles512 operator -(Singles512 a, Singles512 b) => new(a.value - b.value);

    [MethodImpl(Inline)]
    public static Singles512 operator *(Singles512 a, Singles512 b) => new(a.value * b.value);

    [MethodImpl(Inline)]
    public static Singles512 operator /(Singles512 a, Singles512 b) => new(a.value / b.value);

    [MethodImpl(Inline)]
    public static Singles512 operator &(Singles512 a, Singles512 b) => new(a.value & b.value);

    [MethodImpl(Inline)]
    public static Singles512 MultiplyAdd(Singles512 a, Singles512 b, Singles512 c) =>
        new(Vector512.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static Singles512 Min(Singles512 a, Singles512 b) => new(Vector512.MinNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static Singles512 Max(Singles512 a, Singles512 b) => new(Vector512.MaxNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static Singles512 Abs(Singles512 a) => new(Vector512.Abs(a.value));

    [MethodImpl(Inline)]
    public static Singles512 Sqrt(Singles512 a) => new(Vector512.Sqrt(a.value));

    [MethodImpl(Inline)]
    public static Singles512 Inverse(Singles512 a)
    {
        if (!Avx512F.IsSupported)
        {
            return 1 / a;
        }

        // With e = 1 − a r below 2^−14, 1 / a = r (1 + e) to within e².
        Vector512<float> rough = Avx512F.Reciprocal14(a.value),
            e = Avx512F.FusedMultiplyAddNegated(a.value, rough, Vector512<float>.One);
        return new(Avx512F.FusedMultiplyAdd(rough, e, rough));
    }

    [MethodImpl(Inline)]
    public static Singles512 RoughInverse(Singles512 a) => Avx512F.IsSupported ? new(Avx512F.Reciprocal14(a.value)) : 1 / a;

    [MethodImpl(Inline)]
    public static Singles512 Exp(Singles512 a) => new(Vector512.Exp(a.value));

    [MethodImpl(Inline)]
    public static Singles512 IfLess(Singles512 a, Singles512 b, Singles512 then, Singles512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static bool AnyLess(Singles512 a, Singles512 b) => Vector512.LessThanAny(a.value, b.value);

    [MethodImpl(Inline)]
    public static double Sum(Singles512 a) => Vector512.Sum(a.value);

    [MethodImpl(Inline)]
    public static double Largest(Singles512 a) => throw new NotSupportedException("Singles only ever hold one node a lane.");

    [MethodImpl(Inline)]
    public static void Interleave(Singles512 a, Singles512 b, out Singles512 lower, out Singles512 upper)
    {
        if (!Avx512F.IsSupported)
        {
            Transposition<Singles512>.InterleaveByElements(a, b, out lower, out upper);
            return;
        }

        lower = new(Avx512F.PermuteVar16x32x2(
            a.value, Vector512.Create(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23), b.value));
        upper = new(Avx512F.PermuteVar16x32x2(
            a.value, Vector512.Create(8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31), b.value));
    }

    [MethodImpl(Inline)]
    public static Singles512 AddBits(Singles512 a, Singles512 b) => new((a.value.AsInt32() + b.value.AsInt32()).AsSingle());

    [MethodImpl(Inline)]
    public static Singles512 SubtractBits(Singles512 a, Singles512 b) =>
        new((a.value.AsInt32() - b.value.AsInt32()).AsSingle());

    [MethodImpl(Inline)]
    public static Singles512 ExponentBits(Singles512 a) => new((a.value.AsInt32() >>> 23).AsSingle());
}
