namespace FastRate.Model;

/// <summary>
/// A problem in normal form, which every method reads: r_k = w_k ln(1 + p_k / (I_k + s_k p_k)) with I = n + A p. The
/// largest limit and the largest weight are 1, and links that cannot matter are left out. A padding lane is a link
/// with no weight and no power.
/// </summary>
/// <remarks>
/// Its vectors usually hold one link a lane. In a spread copy they hold one link a vector, so that each lane can work on a
/// node of its own. The same loops serve both; only sums and maxima over the links need to know.
/// </remarks>
internal sealed unsafe class Instance<T>(Arena arena)
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// Margins for rounding are shares of the bound, which costs can make far smaller than the rates. Costs that are lower by
    /// more than any of those margins make up for that: by this share in singles, and by so many roundings in doubles.
    /// </summary>
    public const double SinglesDiscount = 1.0 / (1 << 18), DiscountRoundings = 16;

    // A target's slack is well above the rounding of its powers, and accepted powers may miss it by a few such slacks.
    private const int SlackRoundings = 64, AcceptedSlacks = 3;

    private readonly NativeBuffer<double> coupling = arena.Buffer<double>(), transposed = arena.Buffer<double>();

    /// <summary>The problem's number for each link that is kept.</summary>
    public readonly int[] Original = new int[arena.MaxLinks];

    public readonly Vec<T> Noise = arena.Vector<T>(), Weight = arena.Vector<T>(), Self = arena.Vector<T>();

    /// <summary>The most that each link can have, under both kinds of limit; and its inverse, or 0 in padding.</summary>
    public readonly Vec<T> Limit = arena.Vector<T>(), InverseLimit = arena.Vector<T>();

    /// <summary>The limit where it is below the total, and otherwise infinity.</summary>
    public readonly Vec<T> OwnLimit = arena.Vector<T>();

    /// <summary>γ: a minimum rate reads p_k ≥ γ_k I_k. It is rounded down, and 0 for a link without one.</summary>
    public readonly Vec<T> Target = arena.Vector<T>();

    /// <summary>c ≥ 0: the objective is Σ r_k − c·p, and <see cref="Refund"/>.</summary>
    public readonly Vec<T> PowerCost = arena.Vector<T>();

    /// <summary>
    /// κ: a rate rises no more from p_k = κ_k I_k on; and that rate. Both are infinite for a link without a cap.
    /// </summary>
    public readonly Vec<T> Cap = arena.Vector<T>(), CapRate = arena.Vector<T>();

    /// <summary>What each link's <see cref="Levels"/> are shares of. Without those, it holds anything.</summary>
    public readonly Vec<T> Full = arena.Vector<T>();

    public readonly BudgetRows<T> Rows = new(arena);

    public readonly Vec<T> Zero = arena.Vector<T>();

    /// <summary>A, whose column l is what transmitter l causes; and Aᵀ, whose column k is what receiver k hears.</summary>
    public Matrix<T> Coupling, Transposed;

    public int Count { get; private set; }

    /// <summary>The features of its source that none of its numbers show.</summary>
    public Features Inherited { get; set; }

    public Features Features =>
        Inherited | (HasTotal ? Features.Total : 0) | (HasMinRates ? Features.MinRates : 0) | (HasRows ? Features.Budgets : 0)
        | (HasSelf ? Features.SelfInterference : 0) | (HasCaps ? Features.Caps : 0) | (HasCosts ? Features.Costs : 0)
        | (Refund != 0 ? Features.Refund : 0) | (HasLevels ? Features.Levels : 0);

    /// <summary>The doubles in a vector of all links.</summary>
    public int Stride { get; private set; }

    /// <summary>The nodes that share a vector: 1, or all lanes in a spread copy. Node i's link k is at k × Nodes + i.</summary>
    public int Nodes { get; private set; } = 1;

    /// <summary>The limit on Σ p; infinite if there is none, or if the links' own limits imply it.</summary>
    public double TotalPower { get; set; }

    public bool HasTotal
    {
        [MethodImpl(Inline)]
        get => TotalPower < double.PositiveInfinity;
    }

    /// <summary>No link has a limit of its own, so some optimum spends the whole budget.</summary>
    public bool TotalOnly { get; set; }

    public bool HasMinRates { get; set; }

    public bool HasSelf { get; set; }

    public bool HasCosts { get; set; }

    /// <summary>Without it, <see cref="Cap"/> and <see cref="CapRate"/> hold anything.</summary>
    public bool HasCaps { get; private set; }

    /// <summary>Null if powers may have any value. Otherwise each limit is the highest level that its link can use.</summary>
    public LevelList? Levels { get; private set; }

    /// <summary>0 without levels, and 1 for on or off.</summary>
    public int TopLevel { get; private set; }

    public bool HasLevels
    {
        [MethodImpl(Inline)]
        get => TopLevel > 0;
    }

    public bool HasRows
    {
        [MethodImpl(Inline)]
        get => Rows.Count > 0;
    }

    /// <summary>There are constraints on several links beside the total, whose prices have to move together.</summary>
    public bool HasConstraints
    {
        [MethodImpl(Inline)]
        get => HasMinRates || HasRows;
    }

    /// <summary>
    /// What the least powers that meet the minimum rates cost. It is refunded, which keeps the best objective from being
    /// negative.
    /// </summary>
    public double Refund { get; set; }

    /// <inheritdoc cref="Precision{T}.Rounding"/>
    public double Rounding { get; private set; }

    public double Up { get; private set; }

    public double Down { get; private set; }

    /// <summary>The share by which the least powers aim below γ, so that rounding cannot hide on which side they fall.</summary>
    public double TargetSlack => SlackRoundings * Rounding;

    /// <summary>The share of γ that accepted powers must reach. It costs a rate less than 3e-10 bit.</summary>
    public double Accepted => 1 - (AcceptedSlacks * TargetSlack);

    public void Resize(int count)
    {
        Count = count;
        Stride = (count + T.Count - 1) / T.Count * T.Count;
        (HasCaps, Levels, TopLevel) = (false, null, 0);
        Rows.Clear(Stride);
        SetRounding();
        Coupling = MatrixIn(coupling);
        Transposed = MatrixIn(transposed);
    }

    [MethodImpl(Inline)]
    public void SetLink(int k, double noise, double weight, double self, double limit, bool ownLimit, double target)
    {
        Noise.At(k) = noise;
        Weight.At(k) = weight;
        Self.At(k) = self;
        Limit.At(k) = limit;
        InverseLimit.At(k) = limit > 0 ? 1 / limit : 0;
        OwnLimit.At(k) = ownLimit ? limit : double.PositiveInfinity;
        Target.At(k) = target;
    }

    /// <summary>Caps the SINR of a link that has been set, unless it cannot get that far.</summary>
    public void SetCap(int k, double sinr)
    {
        double headroom = Math.FusedMultiplyAdd(-sinr, Self.At(k), 1);
        if (!(sinr * Noise.At(k) < Limit.At(k) * headroom))
        {
            return;
        }

        if (!HasCaps)
        {
            HasCaps = true;
            Cap.Fill(double.PositiveInfinity, Stride);
            CapRate.Fill(double.PositiveInfinity, Stride);
        }

        (Cap.At(k), CapRate.At(k)) = (sinr / headroom, Weight.At(k) * Logarithm.OfOnePlus(sinr));
    }

    /// <summary>Called once the links are set, and before <see cref="Full"/> is. No optimum need then spend a total.</summary>
    public void SetLevels(LevelList levels)
    {
        (Levels, TopLevel, TotalOnly) = (levels, levels.Top, false);
        Full.Fill(0, Stride);
    }

    /// <summary>The inverse of <see cref="SetCap"/>.</summary>
    public double MaxSinrOf(int k) => HasCaps ? 1 / ((1 / Cap.At(k)) + Self.At(k)) : double.PositiveInfinity;

    /// <summary>
    /// Called once all rows are there. One that counts every link alike becomes the total, which is far quicker.
    /// </summary>
    public void SettleRows()
    {
        for (int row = Rows.Count - 1; row >= 0; row--)
        {
            if (!Rows[row].First(Count).ContainsAnyExcept(Rows[row].At(0)))
            {
                LowerTotal(1 / Rows[row].At(0));
                Rows.RemoveAt(row);
            }
        }

        TotalOnly &= !HasRows && !HasLevels;
        SetRounding();
    }

    /// <summary>Takes the other links out. <see cref="Original"/> follows.</summary>
    public void KeepOnly(ReadOnlySpan<bool> kept)
    {
        (Matrix<T> before, int count) = (Transposed, kept.Count(true));
        (Count, Stride) = (count, (count + T.Count - 1) / T.Count * T.Count);
        Rows.KeepOnly(kept, Stride);
        for (int k = 0, place = 0; k < kept.Length; k++)
        {
            if (kept[k])
            {
                Original[place] = Original[k];
                before.Column(k).Gather(kept, new(transposed.Data + (place++ * Stride)), 0, Stride);
            }
        }

        (Coupling, Transposed) = (MatrixIn(coupling), MatrixIn(transposed));
        foreach (Vec<T> field in (ReadOnlySpan<Vec<T>>)[Noise, Weight, Self, Limit, InverseLimit, OwnLimit, Target, PowerCost])
        {
            field.Gather(kept, field, 0, Stride);
        }

        foreach (Vec<T> field in HasCaps ? [Cap, CapRate] : (ReadOnlySpan<Vec<T>>)[])
        {
            field.Gather(kept, field, double.PositiveInfinity, Stride);
        }

        Pad();
        MirrorRows(0, Stride);
    }

    /// <summary>Fills the lanes after the last link, and their rows of the matrix.</summary>
    [MethodImpl(Inline)]
    public void Pad()
    {
        for (int k = Count; k < Stride; k++)
        {
            SetLink(k, noise: 1, weight: 0, self: 0, limit: 0, ownLimit: true, target: 0);
            Transposed.Column(k).Fill(0, Stride);
        }
    }

    /// <summary>Copies what some receivers hear from Aᵀ into A.</summary>
    [MethodImpl(Inline)]
    public void MirrorRows(nint first, nint last)
    {
        Matrix<T> rows = Transposed, columns = Coupling;
        for (nint l = 0; l < Stride; l++)
        {
            Vec<T> column = columns.Column(l);
            for (nint k = first; k < last; k++)
            {
                column.At(k) = rows.Column(k).At(l);
            }
        }
    }

    /// <summary>Becomes a spread copy of an instance without rows; perhaps in singles, if it is a plain one.</summary>
    [MethodImpl(Hot)]
    public void Spread<TPlain>(Instance<TPlain> source)
        where TPlain : unmanaged, ILanes<TPlain>
    {
        (Count, Nodes, Stride) = (source.Count, Precision<T>.Lanes, source.Count * T.Count);
        (TotalPower, TotalOnly) = (source.TotalPower, source.TotalOnly);
        (HasSelf, HasMinRates, HasCosts) = (source.HasSelf, source.HasMinRates, source.HasCosts);
        (HasCaps, Refund, Levels, TopLevel) = (source.HasCaps, source.Refund, source.Levels, source.TopLevel);
        SetRounding();
        int room = T.IsSingle ? (Count * source.Stride / 2) + Matrix.Overrun : 0;
        Coupling = source.Coupling.ForSpread<T>(coupling.Reserve(room));
        Transposed = source.Transposed.ForSpread<T>(transposed.Reserve(room));
        for (nint link = 0, k = 0; link < Count; link++, k += T.Count)
        {
            Noise[k] = source.Noise.At(link);
            Weight[k] = source.Weight.At(link);
            PowerCost[k] = source.PowerCost.At(link) * (T.IsSingle ? 1 - SinglesDiscount : 1);
            Target[k] = source.Target.At(link);
            Self[k] = T.IsSingle ? Matrix.AsSingle(source.Self.At(link)) : source.Self.At(link);
            Limit[k] = source.Limit.At(link);
            OwnLimit[k] = source.OwnLimit.At(link);
        }

        for (nint link = 0, k = 0; !T.IsSingle && link < Count; link++, k += T.Count)
        {
            Cap[k] = source.Cap.At(link);
            CapRate[k] = source.CapRate.At(link);
        }

        for (nint link = 0, k = 0; HasLevels && link < Count; link++, k += T.Count)
        {
            Full[k] = source.Full.At(link);
        }
    }

    /// <summary>Finishes a sum over the links: afterwards each lane holds its node's.</summary>
    [MethodImpl(Inline)]
    public T Total(T partial) => T.IsSingle || Nodes > 1 ? partial : T.Sum(partial);

    /// <summary>Likewise for a maximum.</summary>
    [MethodImpl(Inline)]
    public T Largest(T partial) => T.IsSingle || Nodes > 1 ? partial : T.Largest(partial);

    [MethodImpl(Inline)]
    public T Total(Vec<T> values) => Total(values.PartialSum(Stride));

    /// <summary>The formulas for the lanes that start at link <paramref name="k"/>.</summary>
    [MethodImpl(Inline)]
    public Links<T> LinksAt(nint k) => new(Weight[k], Self[k], HasSelf);

    /// <summary>Their rates, with any caps.</summary>
    [MethodImpl(Inline)]
    public T RateAt(nint k, T power, T interference)
    {
        T rate = LinksAt(k).Rate(power, interference);
        return !T.IsSingle && HasCaps ? T.Min(rate, CapRate[k]) : rate;
    }

    private Matrix<T> MatrixIn(NativeBuffer<double> buffer)
    {
        double* data = buffer.Reserve((Stride * Stride) + Matrix.Overrun);
        new Span<double>(data + (Stride * Stride), Matrix.Overrun).Clear();
        return new(data, Count, Stride);
    }

    private void LowerTotal(double total)
    {
        (TotalPower, TotalOnly) = (Math.Min(TotalPower, total), true);
        for (int k = 0; k < Count; k++)
        {
            // The budget has set the limits already, though with another rounding.
            bool ownLimit = Limit.At(k) < TotalPower * (1 - Magnitudes.FewRoundings);
            SetLink(k, Noise.At(k), Weight.At(k), Self.At(k), ownLimit ? Limit.At(k) : TotalPower, ownLimit, Target.At(k));
            TotalOnly &= !ownLimit;
        }
    }

    private void SetRounding()
    {
        Rounding = Precision<T>.Rounding(Count + Rows.Count);
        (Up, Down) = (1 + Rounding, 1 - Rounding);
    }
}
