using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Reductions;

/// <summary>Narrows a box by p ≥ y + M t, which does at once what p ≥ γ I would do in endless rounds.</summary>
internal sealed class SlackPropagation<T>(Instance<T> instance, Box<T> box, SlackMap map, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private readonly Vec<T> leastSlack = box.Scratch[0], needed = box.Scratch[1];
    private readonly Vec<T> perRoom = box.Scratch[2], perReach = box.Scratch[3];
    private readonly Vec<T> least = arena.Vector<T>();

    public void Prepare()
    {
        least.Fill(0, instance.Stride);
        for (int place = 0; place < instance.Count * instance.Nodes; place++)
        {
            least.At(place) = map.Least[place / instance.Nodes];
        }
    }

    [MethodImpl(Hot)]
    public void Apply()
    {
        T up = instance.Up, down = instance.Down;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            leastSlack[k] = T.Max(box.Lower[k] - (instance.Target[k] * box.Loud[k] * up), 0) * down;
        }

        map.Reach(instance).MultiplyAdd(leastSlack, least, needed);
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            box.Lower[k] = T.Max(box.Lower[k], needed[k] * down);
            T leastRoom = T.MultiplyAdd(needed[k], instance.Rounding, Precision<T>.Tiny);
            perRoom[k] = T.Inverse(T.Max(box.Upper[k] - (needed[k] * down), leastRoom));
        }

        // No slack is above 1, so a reach of 2 cuts nothing.
        map.Transposed(instance).LargestProducts(perRoom, perReach);
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T target = instance.Target[k], most = (leastSlack[k] + T.Inverse(T.Max(perReach[k], 0.5))) * up;
            box.Upper[k] = T.Min(box.Upper[k], T.MultiplyAdd(target, box.Loud[k], most) * up);
            T heard = ((box.Lower[k] * down) - most) * T.Inverse(T.Max(target, Precision<T>.Tiny)) * down;
            box.Quiet[k] = T.IfLess(0, target, T.Max(box.Quiet[k], heard), box.Quiet[k]);
        }
    }
}
