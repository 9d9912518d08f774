namespace FastRate.Presolve;

/// <summary>Writes an instance from its source, scaled so that the largest limit and the largest weight are 1.</summary>
internal sealed class Loader<T>(Instance<T> instance) where T : unmanaged, ILanes<T>
{
    private const int TransposeTile = 16;

    // The instance's own numbers tell these, and an instance is one slot. Exclusive sets have become couplings.
    private const Features Settled =
        Features.Basic | Features.Budgets | Features.Caps | Features.TimeSharing | Features.Exclusive | Features.Levels;

    /// <summary>The source's power for a normal power of 1.</summary>
    public double PowerUnit { get; private set; }

    /// <summary>The source's weight for a normal weight of 1.</summary>
    public double WeightUnit { get; private set; }

    /// <summary>Loads all but the matrix. False if that rules the minimum rates out.</summary>
    /// <param name="source">The links.</param>
    /// <param name="rows">How many it will add, whose roundings the costs have to cover.</param>
    /// <param name="scales">False keeps the source's units.</param>
    [MethodImpl(Hot)]
    public bool TryLoadLinks(ISource<T> source, int rows = 0, bool scales = true)
    {
        ReadOnlySpan<NormalLink> links = source.Links;
        (double total, double powerUnit, double weightUnit) = (source.Total, 0, 0);
        (instance.HasMinRates, instance.HasSelf, instance.HasCosts, instance.Refund) = (false, false, false, 0);
        foreach (ref readonly NormalLink link in links)
        {
            (powerUnit, weightUnit) = (Math.Max(powerUnit, link.Limit), Math.Max(weightUnit, link.Weight));
            instance.HasMinRates |= link.Target > 0;
            instance.HasSelf |= link.Self > 0;
            instance.HasCosts |= link.Cost > 0;
        }

        (PowerUnit, WeightUnit) = (powerUnit, weightUnit) = scales ? (powerUnit, weightUnit > 0 ? weightUnit : 1) : (1, 1);
        instance.Resize(links.Length);
        (instance.TotalPower, instance.TotalOnly, instance.Inherited) = (total / powerUnit, true, source.Features & ~Settled);
        instance.PowerCost.Fill(0, instance.Stride);
        double discount = 1 - (Instance<T>.DiscountRoundings * Precision<T>.Rounding(links.Length + rows));
        for (int k = 0; k < links.Length; k++)
        {
            ref readonly NormalLink link = ref links[k];
            bool ownLimit = link.Limit < total;
            instance.TotalOnly &= !ownLimit;
            instance.SetLink(
                k, link.Noise / powerUnit, link.Weight / weightUnit, link.Self, link.Limit / powerUnit, ownLimit, link.Target);
            (instance.Original[k], instance.PowerCost.At(k)) =
                (k, link.Cost > 0 ? link.Cost * discount * powerUnit / weightUnit : 0);
            if (link.MaxSinr < double.PositiveInfinity)
            {
                instance.SetCap(k, link.MaxSinr);
            }
        }

        instance.Pad();
        if (source.Levels is LevelList levels)
        {
            instance.SetLevels(levels);
            for (int k = 0; k < links.Length; k++)
            {
                instance.Full.At(k) = links[k].Full / powerUnit;
            }
        }

        return source.TryComplete();
    }

    /// <summary>It returns false if the clock stopped it, which only a large one looks at.</summary>
    [MethodImpl(Hot)]
    public bool TryLoadMatrix(ISource<T> source, Clock? clock)
    {
        for (int first = 0; first < instance.Stride; first += TransposeTile)
        {
            if (first >= 2 * TransposeTile && clock is { Expired: true })
            {
                return false;
            }

            int last = Math.Min(first + TransposeTile, instance.Stride);
            for (int k = first; k < Math.Min(last, instance.Count); k++)
            {
                Vec<T> row = instance.Transposed.Column(k);
                row[instance.Stride - T.Count] = 0;
                source.WriteHeard(k, row);
            }

            instance.MirrorRows(first, last);
        }

        return true;
    }

    /// <summary>Reads the source's powers as they are, feasible or not. Links beyond their end are off.</summary>
    [MethodImpl(Inline)]
    public void Import(ReadOnlySpan<double> power, Vec<T> normal)
    {
        normal.Fill(0, instance.Stride);
        for (int k = 0; k < instance.Count && instance.Original[k] < power.Length; k++)
        {
            normal.At(k) = power[instance.Original[k]] / PowerUnit;
        }
    }
}
