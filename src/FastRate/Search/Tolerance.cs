namespace FastRate.Search;

/// <summary>A search stops when either gap is met.</summary>
internal readonly record struct Tolerance(double Absolute, double Relative)
{
    [MethodImpl(Inline)]
    public double At(double objective) => double.MaxNative(Absolute, Relative * objective);

    /// <summary>For an objective of either sign, with a little room for the roundings of what is reported.</summary>
    public double Within(double objective) => double.IsFinite(objective) ? 0.999 * At(Math.Abs(objective)) : 0;
}
