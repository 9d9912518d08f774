using System.Runtime.Intrinsics;

namespace FastRate.Numerics;

/// <summary>Two doubles.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Lanes128(Vector128<double> value) : ILanes<Lanes128>
{
    private readonly Vector128<double> value = value;

    public static int Count => 2;

    public static bool IsSingle => false;

    [MethodImpl(Inline)]
    public static unsafe Lanes128 Element(void* array, nint index) => ((double*)array)[index];

    [MethodImpl(Inline)]
    public static unsafe Lanes128 MultiplyAddElement(Lanes128 a, void* array, nint index, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a.value, Vector128.Create(((double*)array)[index]), c.value));

    [MethodImpl(Inline)]
    public static implicit operator Lanes128(double value) => new(Vector128.Create(value));

    [MethodImpl(Inline)]
    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.value + b.value);

    [MethodImpl(Inline)]
    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.value - b.value);

    [MethodImpl(Inline)]
    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.value * b.value);

    [MethodImpl(Inline)]
    public static Lanes128 operator /(Lanes128 a, Lanes128 b) => new(a.value / b.value);

    [MethodImpl(Inline)]
    public static Lanes128 operator &(Lanes128 a, Lanes128 b) => new(a.value & b.value);

    [MethodImpl(Inline)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static Lanes128 Min(Lanes128 a, Lanes128 b) => new(Vector128.MinNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static Lanes128 Max(Lanes128 a, Lanes128 b) => new(Vector128.MaxNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static Lanes128 Abs(Lanes128 a) => new(Vector128.Abs(a.value));

    [MethodImpl(Inline)]
    public static Lanes128 Sqrt(Lanes128 a) => new(Vector128.Sqrt(a.value));

    [MethodImpl(Inline)]
    public static Lanes128 Inverse(Lanes128 a) => 1 / a;

    [MethodImpl(Inline)]
    public static Lanes128 RoughInverse(Lanes128 a) => 1 / a;

    [MethodImpl(Inline)]
    public static Lanes128 Exp(Lanes128 a) => new(Vector128.Exp(a.value));

    [MethodImpl(Inline)]
    public static Lanes128 IfLess(Lanes128 a, Lanes128 b, Lanes128 then, Lanes128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static bool AnyLess(Lanes128 a, Lanes128 b) => Vector128.LessThanAny(a.value, b.value);

    [MethodImpl(Inline)]
    public static double Sum(Lanes128 a) => Vector128.Sum(a.value);

    [MethodImpl(Inline)]
    public static double Largest(Lanes128 a) => double.MaxNative(a.value[0], a.value[1]);

    [MethodImpl(Inline)]
    public static void Interleave(Lanes128 a, Lanes128 b, out Lanes128 lower, out Lanes128 upper)
    {
        lower = new(a.value.WithElement(1, b.value[0]));
        upper = new(b.value.WithElement(0, a.value[1]));
    }

    [MethodImpl(Inline)]
    public static Lanes128 AddBits(Lanes128 a, Lanes128 b) => new((a.value.AsInt64() + b.value.AsInt64()).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes128 SubtractBits(Lanes128 a, Lanes128 b) =>
        new((a.value.AsInt64() - b.value.AsInt64()).AsDouble());

    [MethodImpl(Inline)]
    public static Lanes128 ExponentBits(Lanes128 a) => new((a.value.AsInt64() >>> 52).AsDouble());
}
