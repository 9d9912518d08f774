using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FastRate.Numerics;

/// <summary>Eight singles.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Singles256(Vector256<float> value) : ILanes<Singles256>
{
    private readonly Vector256<float> value = value;

    public static int Count => 4;

    public static bool IsSingle => true;

    [MethodImpl(Inline)]
    public static unsafe Singles256 Element(void* array, nint index) => new(Vector256.Create(((float*)array)[index]));

    [MethodImpl(Inline)]
    public static unsafe Singles256 MultiplyAddElement(Singles256 a, void* array, nint index, Singles256 c) =>
        new(Vector256.MultiplyAddEstimate(a.value, Vector256.Create(((float*)array)[index]), c.value));

    [MethodImpl(Inline)]
    public static implicit operator Singles256(double value) => new(Vector256.Create((float)value));

    [MethodImpl(Inline)]
    public static Singles256 operator +(Singles256 a, Singles256 b) => new(a.value + b.value);

    [MethodImpl(Inline)]
    public static Singles256 operator -(Singles256 a, Singles256 b) => new(a.value - b.value);

    [MethodImpl(Inline)]
    public static Singles256 operator *(Singles256 a, Singles256 b) => new(a.value * b.value);

    [MethodImpl(Inline)]
    public static Singles256 operator /(Singles256 a, Singles256 b) => new(a.value / b.value);

    [MethodImpl(Inline)]
    public static Singles256 operator &(Singles256 a, Singles256 b) => new(a.value & b.value);

    [MethodImpl(Inline)]
    public static Singles256 MultiplyAdd(Singles256 a, Singles256 b, Singles256 c) =>
        new(Vector256.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static Singles256 Min(Singles256 a, Singles256 b) => new(Vector256.MinNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static Singles256 Max(Singles256 a, Singles256 b) => new(Vector256.MaxNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static Singles256 Abs(Singles256 a) => new(Vector256.Abs(a.value));

    [MethodImpl(Inline)]
    public static Singles256 Sqrt(Singles256 a) => new(Vector256.Sqrt(a.value));

    [MethodImpl(Inline)]
    public static Singles256 Inverse(Singles256 a) => 1 / a;

    [MethodImpl(Inline)]
    public static Singles256 RoughInverse(Singles256 a) => Avx.IsSupported ? new(Avx.Reciprocal(a.value)) : 1 / a;

    [MethodImpl(Inline)]
    public static Singles256 Exp(Singles256 a) => new(Vector256.Exp(a.value));

    [MethodImpl(Inline)]
    public static Singles256 IfLess(Singles256 a, Singles256 b, Singles256 then, Singles256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static bool AnyLess(Singles256 a, Singles256 b) => Vector256.LessThanAny(a.value, b.value);

    [MethodImpl(Inline)]
    public static double Sum(Singles256 a) => Vector256.Sum(a.value);

    [MethodImpl(Inline)]
    public static double Largest(Singles256 a) => throw new NotSupportedException("Singles only ever hold one node a lane.");

    [MethodImpl(Inline)]
    public static void Interleave(Singles256 a, Singles256 b, out Singles256 lower, out Singles256 upper)
    {
        if (!Avx.IsSupported)
        {
            Transposition<Singles256>.InterleaveByElements(a, b, out lower, out upper);
            return;
        }

        Vector256<float> low = Avx.UnpackLow(a.value, b.value), high = Avx.UnpackHigh(a.value, b.value);
        lower = new(Avx.Permute2x128(low, high, 0x20));
        upper = new(Avx.Permute2x128(low, high, 0x31));
    }

    [MethodImpl(Inline)]
    public static Singles256 AddBits(Singles256 a, Singles256 b) => new((a.value.AsInt32() + b.value.AsInt32()).AsSingle());

    [MethodImpl(Inline)]
    public static Singles256 SubtractBits(Singles256 a, Singles256 b) =>
        new((a.value.AsInt32() - b.value.AsInt32()).AsSingle());

    [MethodImpl(Inline)]
    public static Singles256 ExponentBits(Singles256 a) => new((a.value.AsInt32() >>> 23).AsSingle());
}
