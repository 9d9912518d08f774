namespace FastRate.Kernels;

/// <summary>A hardware vector of doubles. Formulas are written once against this, and compiled for each width.</summary>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    static abstract implicit operator T(double value);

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

    /// <summary>a &lt; b ? then : otherwise, lane by lane.</summary>
    static abstract T IfLess(T a, T b, T then, T otherwise);

    static abstract bool AnyLess(T a, T b);

    static abstract double Sum(T a);

    static abstract double Largest(T a);

    /// <summary>Adds the bit patterns as integers.</summary>
    static abstract T AddBits(T a, T b);

    static abstract T SubtractBits(T a, T b);

    /// <summary>Shifts each exponent field down to the lowest bits.</summary>
    static abstract T ExponentBits(T a);
}
