using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Reductions;

/// <summary>Narrows the powers to those that can keep every receiver's interference within its interval.</summary>
internal sealed class BackPropagation<T>(Instance<T> instance, Box<T> box)
    where T : unmanaged, ILanes<T>
{
    private readonly Vec<T> perRoom = box.Scratch[2], perReach = box.Scratch[3];

    /// <summary>No link can rise from l by more than fills the room that some receiver has left below I⁺.</summary>
    [MethodImpl(Hot)]
    public void CapPowers(Vec<T> heardAtLower)
    {
        T up = instance.Up, down = instance.Down, least = instance.Rounding;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            perRoom[k] = T.Inverse(T.Max(box.Loud[k] - (heardAtLower[k] * down), heardAtLower[k] * least));
        }

        instance.Transposed.LargestProducts(perRoom, perReach);
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            box.Upper[k] = T.Min(box.Upper[k], (box.Lower[k] + Reach(k)) * up);
        }
    }

    /// <summary>Nor can it fall from u by more than takes some receiver below I⁻.</summary>
    [MethodImpl(Hot)]
    public void LiftPowers(Vec<T> heardAtUpper)
    {
        T up = instance.Up, down = instance.Down, least = instance.Rounding;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            perRoom[k] = T.Inverse(T.Max((heardAtUpper[k] * up) - box.Quiet[k], heardAtUpper[k] * least));
        }

        instance.Transposed.LargestProducts(perRoom, perReach);
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            box.Lower[k] = T.Max(box.Lower[k], (box.Upper[k] - (Reach(k) * up)) * down);
        }
    }

    // No power is above 1, so a reach of 2 cuts nothing.
    [MethodImpl(Inline)]
    private T Reach(nint k) => T.Inverse(T.Max(perReach[k], 0.5));
}
