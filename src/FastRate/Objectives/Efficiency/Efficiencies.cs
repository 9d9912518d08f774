namespace FastRate.Objectives.Efficiency;

/// <summary>Each link's efficiency in normal form: f(p, I) = v r(p, I) / (1 + m p), where the largest v is 1.</summary>
internal sealed class Efficiencies<T>(Instance<T> instance, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // Stands for infinity, but gives no NaN when multiplied by 0.
    private const double Huge = 1e100;

    /// <summary>v and m.</summary>
    public readonly Vec<T> Weight = arena.Vector<T>(), Draw = arena.Vector<T>();

    /// <summary>The user's objective for a normal one of 1.</summary>
    public double Unit { get; private set; }

    public void Load(Consumption<T> consumption, double rateUnit)
    {
        T largest = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            Weight[k] = T.IfLess(0, instance.Weight[k], instance.Weight[k] / consumption.Circuit[k], 0);
            Draw[k] = T.IfLess(0, instance.Weight[k], consumption.PerPower[k] / consumption.Circuit[k], 0);
            largest = T.Max(largest, Weight[k]);
        }

        double unit = T.Largest(largest) > 0 ? T.Largest(largest) : 1;
        Unit = unit * rateUnit;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            Weight[k] /= unit;
        }
    }

    /// <summary>The formulas of v r, without caps.</summary>
    [MethodImpl(Inline)]
    public Links<T> LinksAt(nint k) => new(Weight[k], instance.Self[k], instance.HasSelf);

    /// <summary>1 + m p.</summary>
    [MethodImpl(Inline)]
    public T Drawn(nint k, T power) => T.MultiplyAdd(Draw[k], power, 1);

    /// <summary>f, with any caps.</summary>
    [MethodImpl(Inline)]
    public T At(nint k, T power, T interference) =>
        LinksAt(k).Rate(instance.HasCaps ? T.Min(power, instance.Cap[k] * interference) : power, interference) / Drawn(k, power);

    [MethodImpl(Hot)]
    public double Sum(Vec<T> power, Vec<T> interference)
    {
        T sum = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            sum += At(k, power[k], interference[k]);
        }

        return T.Sum(sum);
    }

    /// <summary>∂f/∂p, without caps.</summary>
    [MethodImpl(Inline)]
    public T Slope(nint k, T power, T interference)
    {
        T inverse = T.Inverse(Drawn(k, power));
        return (LinksAt(k).Marginal(power, interference) - (Draw[k] * LinksAt(k).Rate(power, interference) * inverse)) * inverse;
    }

    /// <summary>−∂²f/∂p² where f rises, and above that where it falls.</summary>
    [MethodImpl(Inline)]
    public T Bend(nint k, T power, T interference)
    {
        T heard = T.MultiplyAdd(instance.Self[k], power, interference);
        T ofRate = LinksAt(k).Marginal(power, interference)
            * ((instance.Self[k] / heard) + ((instance.Self[k] + 1) / (heard + power)));
        return (ofRate + (2 * Draw[k] * T.Max(Slope(k, power, interference), 0))) / Drawn(k, power);
    }

    /// <summary>
    /// A Newton step towards the best response to a cost c, which waterfills at the price m f + c (1 + m p). It also gives f
    /// before the step.
    /// </summary>
    [MethodImpl(Inline)]
    public T Respond(nint k, T power, T interference, T cost, out T value)
    {
        Links<T> links = LinksAt(k);
        T drawn = Drawn(k, power);
        value = links.Rate(power, interference) * T.Inverse(drawn);
        T price = T.Max(T.MultiplyAdd(Draw[k], value, cost * drawn), Precision<T>.Tiny), inverse = T.Inverse(price),
            level = Weight[k] * inverse;
        T response = links.Response(level, interference),
            reach = links.ResponseSlope(T.Max(response, 0), interference) * level * inverse;
        T damping = T.Inverse(T.MultiplyAdd(reach * Draw[k], 2 * T.Max(cost, 0), 1));

        // A link without a weight answers to the sign of its cost.
        return T.IfLess(0, Weight[k], T.MultiplyAdd(response - power, damping, power), 0 - (cost * Huge));
    }
}
