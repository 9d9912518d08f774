using FastRate.Responses;

namespace FastRate.Heuristics;

/// <summary>
/// How links at their caps take part in a climb. Such a link answers more interference with more power, so what harms it is
/// the cost of that power.
/// </summary>
internal sealed class CappedLinks<T>(Instance<T> instance, Box<T> box, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private const double Near = 1 - 1e-6;

    // Links at their caps hear each other, so following takes a few rounds.
    private const int Rounds = 3;

    private readonly Vec<T> most = arena.Vector<T>(), follows = arena.Vector<T>(), fullHarm = arena.Vector<T>();

    // What the prices of budgets added to each cost at the last step.
    private readonly Vec<T> surcharge = arena.Vector<T>();

    public void Begin()
    {
        box.QuietMost = box.LoudMost = most;
        surcharge.Fill(0, instance.Stride);
    }

    /// <summary>Keeps the responses under the caps, and corrects the harms and costs.</summary>
    [MethodImpl(Hot)]
    public void Correct(Vec<T> power, Vec<T> harm, Vec<T> cost)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T enough = instance.Cap[k] * box.Quiet[k];
            most[k] = box.Clip(k, enough);
            follows[k] = T.IfLess(enough * Near, power[k], T.IfLess(enough, instance.Limit[k] * Near, 1, 0), 0);
            fullHarm[k] = T.IfLess(enough, power[k] * Near, 0, harm[k]);
            harm[k] = T.IfLess(0, follows[k], 0, fullHarm[k]);
        }

        // Their costs depend on each other's harms.
        for (int round = 0; round < 2; round++)
        {
            instance.Transposed.MultiplyAdd(harm, instance.PowerCost, cost);
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                harm[k] = T.IfLess(0, follows[k], T.Min(fullHarm[k], instance.Cap[k] * (cost[k] + surcharge[k])), harm[k]);
            }
        }

        instance.Transposed.MultiplyAdd(harm, instance.PowerCost, cost);
    }

    /// <summary>Called after a response within constraints.</summary>
    public void NotePrices(Vec<T> cost)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            surcharge[k] = T.Max(box.Cost[k] - cost[k], 0);
        }
    }

    /// <summary>Keeps the links that stay at their caps there, after the others have moved.</summary>
    [MethodImpl(Hot)]
    public void Follow(Vec<T> power, Vec<T> interference)
    {
        for (int round = 0; round < Rounds; round++)
        {
            instance.Interference(power, interference);
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                T stays = T.IfLess(most[k] * Near, box.Point[k], follows[k], 0);
                power[k] = T.IfLess(0, stays, box.Clip(k, instance.Cap[k] * interference[k]), power[k]);
            }
        }
    }
}
