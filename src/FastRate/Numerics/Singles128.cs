using System.Runtime.Intrinsics;

namespace FastRate.Numerics;

/// <summary>Four singles.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Singles128(Vector128<float> value) : ILanes<Singles128>
{
    private readonly Vector128<float> value = value;

    public static int Count => 2;

    public static bool IsSingle => true;

    [MethodImpl(Inline)]
    public static unsafe Singles128 Element(void* array, nint index) => new(Vector128.Create(((float*)array)[index]));

    [MethodImpl(Inline)]
    public static unsafe Singles128 MultiplyAddElement(Singles128 a, void* array, nint index, Singles128 c) =>
        new(Vector128.MultiplyAddEstimate(a.value, Vector128.Create(((float*)array)[index]), c.value));

    [MethodImpl(Inline)]
    public static implicit operator Singles128(double value) => new(Vector128.Create((float)value));

    [MethodImpl(Inline)]
    public static Singles128 operator +(Singles128 a, Singles128 b) => new(a.value + b.value);

    [MethodImpl(Inline)]
    public static Singles128 operator -(Singles128 a, Singles128 b) => new(a.value - b.value);

    [MethodImpl(Inline)]
    public static Singles128 operator *(Singles128 a, Singles128 b) => new(a.value * b.value);

    [MethodImpl(Inline)]
    public static Singles128 operator /(Singles128 a, Singles128 b) => new(a.value / b.value);

    [MethodImpl(Inline)]
    public static Singles128 operator &(Singles128 a, Singles128 b) => new(a.value & b.value);

    [MethodImpl(Inline)]
    public static Singles128 MultiplyAdd(Singles128 a, Singles128 b, Singles128 c) =>
        new(Vector128.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static Singles128 Min(Singles128 a, Singles128 b) => new(Vector128.MinNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static Singles128 Max(Singles128 a, Singles128 b) => new(Vector128.MaxNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static Singles128 Abs(Singles128 a) => new(Vector128.Abs(a.value));

    [MethodImpl(Inline)]
    public static Singles128 Sqrt(Singles128 a) => new(Vector128.Sqrt(a.value));

    [MethodImpl(Inline)]
    public static Singles128 Inverse(Singles128 a) => 1 / a;

    [MethodImpl(Inline)]
    public static Singles128 RoughInverse(Singles128 a) => 1 / a;

    [MethodImpl(Inline)]
    public static Singles128 Exp(Singles128 a) => new(Vector128.Exp(a.value));

    [MethodImpl(Inline)]
    public static Singles128 IfLess(Singles128 a, Singles128 b, Singles128 then, Singles128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static bool AnyLess(Singles128 a, Singles128 b) => Vector128.LessThanAny(a.value, b.value);

    [MethodImpl(Inline)]
    public static double Sum(Singles128 a) => Vector128.Sum(a.value);

    [MethodImpl(Inline)]
    public static double Largest(Singles128 a) => throw new NotSupportedException("Singles only ever hold one node a lane.");

    [MethodImpl(Inline)]
    public static void Interleave(Singles128 a, Singles128 b, out Singles128 lower, out Singles128 upper)
    {
        Vector128<float> odd = Vector128.Create(0, -1, 0, -1).AsSingle();
        Vector128<int> low = Vector128.Create(0, 0, 1, 1), high = Vector128.Create(2, 2, 3, 3);
        lower = new(Vector128.ConditionalSelect(odd, Vector128.Shuffle(b.value, low), Vector128.Shuffle(a.value, low)));
        upper = new(Vector128.ConditionalSelect(odd, Vector128.Shuffle(b.value, high), Vector128.Shuffle(a.value, high)));
    }

    [MethodImpl(Inline)]
    public static Singles128 AddBits(Singles128 a, Singles128 b) => new((a.value.AsInt32() + b.value.AsInt32()).AsSingle());

    [MethodImpl(Inline)]
    public static Singles128 SubtractBits(Singles128 a, Singles128 b) =>
        new((a.value.AsInt32() - b.value.AsInt32()).AsSingle());

    [MethodImpl(Inline)]
    public static Singles128 ExponentBits(Singles128 a) => new((a.value.AsInt32() >>> 23).AsSingle());
}
