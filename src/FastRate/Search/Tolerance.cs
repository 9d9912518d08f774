namespace FastRate.Search;

/// <summary>A search stops when either gap is met.</summary>
internal readonly record struct Tolerance(double Absolute, double Relative)
{
    [MethodImpl(Inline)]
    public double At(double objective) => double.MaxNative(Absolute, Relative * objective);
}
