namespace FastRate.Heuristics;

/// <summary>WMMSE and FP are one iteration, and differ in when they stop: at a gain in bits, or after so many rounds.</summary>
internal readonly record struct Rounds(double LeastGain, int Most)
{
    public static Rounds Of(Method method) => method switch
    {
        Method.Wmmse => new(1e-3, 100),
        Method.Fp => new(1e-6, 1000),
        _ => default,
    };
}
