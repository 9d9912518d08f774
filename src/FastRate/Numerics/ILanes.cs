namespace FastRate.Numerics;

/// <summary>
/// A hardware vector of doubles or singles. Formulas are written once against this, and compiled for each width.
/// </summary>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Its size in doubles, which is the step of a loop over memory. Singles have twice as many lanes.</summary>
    static abstract int Count { get; }

    static abstract bool IsSingle { get; }

    static abstract implicit operator T(double value);

    /// <summary>Broadcasts an element of an array that has the type of the lanes.</summary>
    static abstract unsafe T Element(void* array, nint index);

    /// <summary>a × element + c, in a form that the compiler makes one instruction of.</summary>
    static abstract unsafe T MultiplyAddElement(T a, void* array, nint index, T c);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator &(T a, T b);

    /// <summary>a × b + c, fused where the hardware can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>The result for a NaN depends on the hardware, as it does for <see cref="Max"/>.</summary>
    static abstract T Min(T a, T b);

    static abstract T Max(T a, T b);

    static abstract T Abs(T a);

    static abstract T Sqrt(T a);

    /// <summary>
    /// 1 / a for a normal a that is not 0, to within 2 ulp. With AVX-512 it takes a quarter of a division's time.
    /// </summary>
    static abstract T Inverse(T a);

    /// <summary>The same to within 4e-4, for numbers that no bound depends on.</summary>
    static abstract T RoughInverse(T a);

    /// <summary>The framework's, whose error is far inside the margins that we round by.</summary>
    static abstract T Exp(T a);

    /// <summary>a &lt; b ? then : otherwise, lane by lane.</summary>
    static abstract T IfLess(T a, T b, T then, T otherwise);

    static abstract bool AnyLess(T a, T b);

    static abstract double Sum(T a);

    static abstract double Largest(T a);

    /// <summary>a₀ b₀ a₁ b₁ …, which fills two vectors.</summary>
    static abstract void Interleave(T a, T b, out T lower, out T upper);

    /// <summary>Adds the bit patterns as integers.</summary>
    static abstract T AddBits(T a, T b);

    static abstract T SubtractBits(T a, T b);

    /// <summary>Shifts each exponent field down to the lowest bits.</summary>
    static abstract T ExponentBits(T a);
}
