namespace FastRate.Relaxations.Prices.Bounds;

/// <summary>What the price bound knows of each link at the two ends of its interference.</summary>
internal sealed class Ends<T>(Arena arena)
    where T : unmanaged, ILanes<T>
{
    /// <summary>The least power that the link may answer with: l, unless it follows the ray of its minimum rate.</summary>
    public Vec<T> QuietLeast, LoudLeast;

    /// <summary>Its best response.</summary>
    public readonly Vec<T> QuietPower = arena.Vector<T>(), LoudPower = arena.Vector<T>();

    /// <summary>Its term of the bound there.</summary>
    public readonly Vec<T> QuietTerm = arena.Vector<T>(), LoudTerm = arena.Vector<T>();

    /// <summary>The interference from which on that term is convex, and its value there: I⁻, unless a cap makes a kink.</summary>
    public Vec<T> ChordStart, ChordStartTerm;

    [MethodImpl(Inline)]
    public T Blended(nint k, T blend) => T.MultiplyAdd(blend, LoudPower[k] - QuietPower[k], QuietPower[k]);
}
