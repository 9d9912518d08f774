using FastRate.Kernels;
using FastRate.Memory;

namespace FastRate.Prices;

/// <summary>A box of powers l ≤ p ≤ u with its prices, and what the steps of the price method work out about it.</summary>
/// <remarks>For a spread instance it is one box a lane. So a number that a box has one of is a vector too.</remarks>
internal sealed class Box<T>(Arena arena)
    where T : unmanaged, ILanes<T>
{
    /// <summary>l and u.</summary>
    public Vec<T> Lower, Upper;

    /// <summary>μ, the price of interference at each receiver; and ν, the price of each minimum rate.</summary>
    public Vec<T> InterferencePrice, RatePrice;

    /// <summary>λ, the price of the total power.</summary>
    public T BudgetPrice;

    /// <summary>1 where the optimum that is looked for spends the total, with no link held by its own limit; else 0.</summary>
    public T SpendsAll;

    /// <summary>Above 0 once a step has found that the box holds no optimum. Its other numbers then mean nothing.</summary>
    public T Emptiness;

    /// <summary>I⁻ and I⁺, the ends of each receiver's interference.</summary>
    public Vec<T> Quiet = arena.Vector<T>(), Loud = arena.Vector<T>();

    /// <summary>c, what a unit of each link's power costs at these prices.</summary>
    public readonly Vec<T> Cost = arena.Vector<T>();

    /// <summary>θ, where the relaxed point's interference lies between the ends.</summary>
    public readonly Vec<T> Blend = arena.Vector<T>();

    /// <summary>p̄, the relaxed point: the best responses at the two ends, blended.</summary>
    public Vec<T> Point = arena.Vector<T>();

    [MethodImpl(Inline)]
    public T Clip(nint k, T power) => T.Min(T.Max(power, Lower[k]), Upper[k]);

    [MethodImpl(Inline)]
    public void EmptyWherePositive(T excess) => Emptiness = T.IfLess(0, excess, 1, Emptiness);
}
