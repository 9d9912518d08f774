using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Bounds;

/// <summary>
/// A link that leaves its best responses by Δ takes at least κ Δ² / 2 off the price bound, and all links together can take only
/// its slack. So the powers lie in an ellipsoid, over which a receiver hears far less of a range than over their box.
/// </summary>
/// <remarks>For a spread instance without caps.</remarks>
internal sealed class Ellipsoid<T>(Instance<T> instance, Box<T> box, Ends<T> ends, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // Covers the rough inverses on the way to a radius.
    private const double Roughness = 1.005;

    private readonly Vec<T> centre = box.Scratch[0], radius = box.Scratch[1], heard = box.Scratch[2], reach = box.Scratch[3];
    private readonly Vec<T> mostHeard = arena.Vector<T>();

    /// <summary>Narrows the box, and returns the share that is left of the squared widths of its interferences.</summary>
    [MethodImpl(Hot)]
    public T Apply(T slack)
    {
        // A best response is rounded, so a term may rise a little beyond it.
        T spent = 0;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            spent = T.MultiplyAdd(box.Cost[k], box.Upper[k], spent);
        }

        T allowance = T.MultiplyAdd(spent, 4 * instance.Rounding, slack) * (2 * Roughness), up = instance.Up;
        FitAbove(allowance);
        Hear();
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            mostHeard[k] = (heard[k] + reach[k]) * up;
        }

        FitBelow(allowance);
        Hear();
        return NarrowInterference();
    }

    [MethodImpl(Inline)]
    private void Hear()
    {
        instance.Interference(centre, heard);
        instance.Coupling.NormsOfProducts(radius, reach);
    }

    // The curvature falls with the power, and is convex; so its value a third of the way up serves for the whole way.
    [MethodImpl(Hot)]
    private void FitAbove(T allowance)
    {
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T from = T.Max(ends.QuietPower[k], ends.LoudPower[k]), upper = box.Upper[k];
            T room = T.Max(upper - from, Precision<T>.Tiny), third = T.MultiplyAdd(room, 1.0 / 3, from);
            T perRoom = T.RoughInverse(room) * 2, stiffness = Stiffness(k, box.Quiet[k], from, third, perRoom);
            if (instance.HasSelf)
            {
                stiffness = T.Min(stiffness, Stiffness(k, box.Loud[k], from, third, perRoom));
            }

            T most = Radius(allowance, stiffness), to = (from + most) * instance.Up;
            box.Upper[k] = upper = T.IfLess(to, upper, to, upper);
            SetAxis(k, from, most, room, upper);
        }
    }

    [MethodImpl(Hot)]
    private void FitBelow(T allowance)
    {
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            // A link that its minimum rate holds up would gain from less power, and may have it at less interference.
            T from = T.Min(ends.QuietPower[k], ends.LoudPower[k]), lower = box.Lower[k];
            from = T.IfLess(ends.LoudLeast[k], from, from, lower);
            T room = T.Max(from - lower, Precision<T>.Tiny), perRoom = T.RoughInverse(room) * -2;
            T stiffness = Stiffness(k, box.Loud[k], from, from, perRoom);
            if (instance.HasSelf)
            {
                stiffness = T.Min(stiffness, Stiffness(k, box.Quiet[k], from, from, perRoom));
            }

            T most = Radius(allowance, stiffness), to = (from * instance.Down) - most;
            box.Lower[k] = lower = T.IfLess(lower, to, to, lower);
            SetAxis(k, from, most, room, lower);
        }
    }

    /// <summary>
    /// κ at one end of the interference. Within the room that a link has, the slope at its response counts as curvature too.
    /// Without self-interference, the end whose response is the nearer has the lesser κ.
    /// </summary>
    [MethodImpl(Inline)]
    private T Stiffness(nint k, T interference, T from, T curvedAt, T perRoom)
    {
        Links<T> links = instance.LinksAt(k);
        T steepness = T.Max((box.Cost[k] - links.Marginal(from, interference)) * perRoom, 0);
        return steepness + links.RoughCurvature(curvedAt, interference);
    }

    [MethodImpl(Inline)]
    private static T Radius(T allowance, T stiffness)
    {
        T most = Precision<T>.ProhibitiveCost;
        return T.Sqrt(allowance * T.RoughInverse(T.IfLess(most, stiffness, most, stiffness)));
    }

    // Written so that a link with a NaN counts at the end of its interval.
    [MethodImpl(Inline)]
    private void SetAxis(nint k, T from, T most, T room, T end)
    {
        T leastRoom = most * Tuning.LeastRoomForAxis;
        (centre[k], radius[k]) = (T.IfLess(leastRoom, room, from, end), T.IfLess(leastRoom, room, most, 0));
    }

    [MethodImpl(Hot)]
    private T NarrowInterference()
    {
        T before = 0, after = 0, crossing = 0, up = instance.Up, down = instance.Down;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T quiet = box.Quiet[k], loud = box.Loud[k], perSize = T.RoughInverse(quiet + loud), width = (loud - quiet) * perSize;
            before = T.MultiplyAdd(width, width, before);
            T least = (heard[k] * down) - (reach[k] * up);
            (quiet, loud) = (T.IfLess(quiet, least, least, quiet), T.IfLess(mostHeard[k], loud, mostHeard[k], loud));
            crossing = T.Max(crossing, quiet - loud);
            loud = T.Max(loud, quiet * (1 + Precision<T>.NarrowChord));
            (box.Quiet[k], box.Loud[k], width) = (quiet, loud, (loud - quiet) * T.RoughInverse(quiet + loud));
            after = T.MultiplyAdd(width, width, after);
        }

        box.EmptyWherePositive(crossing);
        return after / before;
    }
}
