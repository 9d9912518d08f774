using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FastRate.Numerics;

/// <summary>Four doubles.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Lanes256(Vector256<double> value) : ILanes<Lanes256>
{
    private readonly Vector256<double> value = value;

    public static int Count => 4;

    public static bool IsSingle => false;

    [MethodImpl(Inline)]
    public static unsafe Lanes256 Element(void* array, nint index) => ((double*)array)[index];

    [MethodImpl(Inline)]
    public static unsafe Lanes256 MultiplyAddElement(Lanes256 a, void* array, nint index, Lanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a.value, Vector256.Create(((double*)array)[index]), c.value));

    [MethodImpl(Inline)]
    public static implicit operator Lanes256(double value) => new(Vector256.Create(value));

    [MethodImpl(Inline)]
    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.value + b.value);

    [MethodImpl(Inline)]
    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.value - b.value);

    [MethodImpl(Inline)]
    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.value * b.value);

    [MethodImpl(Inline)]
    public static Lanes256 operator /(Lanes256 a, Lanes256 b) => new(a.value / b.value);

    [MethodImpl(Inline)]
    public static Lanes256 operator &(Lanes256 a, Lanes256 b) => new(a.value & b.value);

    [MethodImpl(Inline)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static Lanes256 Min(Lanes256 a, Lanes256 b) => new(Vector256.MinNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static Lanes256 Max(Lanes256 a, Lanes256 b) => new(Vector256.MaxNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static Lanes256 Abs(Lanes256 a) => new(Vector256.Abs(a.value));

    [MethodImpl(Inline)]
    public static Lanes256 Sqrt(Lanes256 a) => new(Vector256.Sqrt(a.value));

    [MethodImpl(Inline)]
    public static Lanes256 Inverse(Lanes256 a) => 1 / a;

    [MethodImpl(Inline)]
    public static Lanes256 RoughInverse(Lanes256 a) => 1 / a;

    [MethodImpl(Inline)]
    public static Lanes256 Exp(Lanes256 a) => new(Vector256.Exp(a.value));

    [MethodImpl(Inline)]
    public static Lanes256 IfLess(Lanes256 a, Lanes256 b, Lanes256 then, Lanes256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static bool AnyLess(Lanes256 a, Lanes256 b) => Vector256.LessThanAny(a.value, b.value);

    [MethodImpl(Inline)]
    public static double Sum(Lanes256 a) => Lanes128.Sum(new(a.value.GetLower() + a.value.GetUpper()));

    [MethodImpl(Inline)]
    public static double Largest(Lanes256 a) =>
        Lanes128.Largest(new(Vector128.MaxNative(a.value.GetLower(), a.value.GetUpper())));

    [MethodImpl(Inline)]
    public static void Interleave(Lanes256 a, Lanes256 b, out Lanes256 lower, out Lanes256 upper)
    {
        if (!Avx.IsSupported)
        {
            Transposition<Lanes256>.InterleaveByElements(a, b, out lower, out upper);
            return;
        }

        Vector256<double> low = Avx.UnpackLow(a.value, b.value), high = Avx.UnpackHigh(a.value, b.value);
        lower = new(Avx.Permute2x128(low, high, 0x20));
        upper = new(Avx.Permute2x128(low, high, 0x31));
    }

    [MethodImpl(Inline)]
    public static Lanes256 AddBits(Lanes256 a, Lanes256 b) => new((a.value.AsInt64() + b.value.AsInt64()).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes256 SubtractBits(Lanes256 a, Lanes256 b) =>
        new((a.value.AsInt64() - b.value.AsInt64()).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes256 ExponentBits(Lanes256 a) => new((a.value.AsInt64() >>> 52).AsDouble());
}
