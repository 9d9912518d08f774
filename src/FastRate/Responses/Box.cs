namespace FastRate.Responses;

/// <summary>
/// The powers l ≤ p ≤ u at which the interference is I⁻ ≤ n + A p ≤ I⁺, with their prices and what the steps of the price
/// method work out about them.
/// </summary>
/// <remarks>For a spread instance it is one box a lane. So a number that a box has one of is a vector too.</remarks>
internal sealed unsafe class Box<T>(Arena arena)
    where T : unmanaged, ILanes<T>
{
    /// <summary>θ where nothing better is known. Only constraints with prices gain from working it out.</summary>
    public const double UsualBlend = 0.3;

    /// <summary>l and u.</summary>
    public Vec<T> Lower, Upper;

    /// <summary>The most that a link answers with at each end of its interference: u, unless a cap comes first.</summary>
    public Vec<T> QuietMost, LoudMost;

    /// <summary>The price of each of the instance's rows.</summary>
    public double* RowPrice;

    /// <summary>μ, the price of interference at each receiver; and ν, the price of each minimum rate.</summary>
    public Vec<T> InterferencePrice, RatePrice;

    /// <summary>λ, the price of the total power.</summary>
    public T TotalPrice;

    /// <summary>1 where the optimum that is looked for spends the total, with no link held by its own limit; else 0.</summary>
    public T SpendsAll;

    /// <summary>Above 0 once a step has found that the box holds no optimum. Its other numbers then mean nothing.</summary>
    public T Emptiness;

    /// <summary>I⁻ and I⁺.</summary>
    public Vec<T> Quiet = arena.Vector<T>(), Loud = arena.Vector<T>();

    /// <summary>c, what a unit of each link's power costs at these prices.</summary>
    public readonly Vec<T> Cost = arena.Vector<T>();

    /// <summary>θ, where the relaxed point's interference lies between the ends.</summary>
    public readonly Vec<T> Blend = arena.Vector<T>();

    /// <summary>p̄, the relaxed point: the best responses at the two ends, blended.</summary>
    public Vec<T> Point = arena.Vector<T>();

    /// <summary>Room that any step may use while it runs. Sharing it keeps the steps within the first-level cache.</summary>
    public readonly Vec<T>[] Scratch = [arena.Vector<T>(), arena.Vector<T>(), arena.Vector<T>(), arena.Vector<T>()];

    [MethodImpl(Inline)]
    public T BlendAt(nint k, Instance<T> instance) =>
        (T.IsSingle ? instance.HasMinRates : instance.HasConstraints) ? Blend[k] : UsualBlend;

    [MethodImpl(Inline)]
    public T Clip(nint k, T power) => T.Min(T.Max(power, Lower[k]), Upper[k]);

    [MethodImpl(Inline)]
    public void EmptyWherePositive(T excess) => Emptiness = T.IfLess(0, excess, 1, Emptiness);
}
