namespace FastRate.Discrete;

/// <summary>
/// Links with discrete choices on one carrier: maximise Σ (w r − c p), within limits, budgets and exclusive sets.
/// </summary>
internal sealed unsafe class ChoiceCarrier(Arena arena)
{
    // So that any order of adding up reaches a threshold.
    private const double UsualMargin = 1 + 1e-11;

    private const int LeastRoom = 64;

    private readonly NativeBuffer<double> couplings = arena.Buffer<double>(), rows = arena.Buffer<double>();
    private readonly NativeBuffer<bool> conflicts = arena.Buffer<bool>();
    private readonly Chooser* links = arena.Zeros<Chooser>(arena.MaxLinks);

    /// <summary>At least one of the two is given.</summary>
    public StepTable? Table { get; private set; }

    /// <inheritdoc cref="Table"/>
    public LevelList? Levels { get; private set; }

    public int Count { get; private set; }

    /// <summary>The links to keep room for, since the next slot may have more of them on.</summary>
    public int Room => Math.Max(Count, Math.Min(arena.MaxLinks, LeastRoom));

    /// <summary>The budgets, each of which reads d·p ≤ 1.</summary>
    public int RowCount { get; private set; }

    public bool HasSets { get; private set; }

    /// <summary>Least powers aim at this share of their thresholds, where the limits leave room.</summary>
    public double Margin { get; set; }

    public Span<Chooser> Links => new(links, Count);

    /// <summary>Covers the roundings of a sum over the links, and of one link's term.</summary>
    public double Rounding => (Count + 32) * (1.0 / (1L << 50));

    [MethodImpl(Inline)]
    public ref Chooser Link(nint k) => ref links[k];

    public void Resize(int count, StepTable? table, LevelList? levels)
    {
        (Count, Table, Levels, RowCount, HasSets, Margin) = (count, table, levels, 0, false, UsualMargin);
        couplings.Reserve(Room * Room);
        conflicts.Reserve(Room * Room);
        rows.Reserve(LeastRoom * LeastRoom);
    }

    /// <summary>What a receiver hears of each transmitter; of its own, its self-interference.</summary>
    [MethodImpl(Inline)]
    public double* Heard(nint receiver) => couplings.Data + (receiver * Count);

    [MethodImpl(Inline)]
    public double* Row(nint row) => rows.Data + (row * Count);

    /// <summary>Returns the d of a new budget, for the caller to fill in.</summary>
    public Span<double> AddRow() => rows.Span(++RowCount * Count)[^Count..];

    [MethodImpl(Inline)]
    public bool Conflict(nint k, nint l) => HasSets && conflicts.Data[(k * Count) + l];

    /// <summary>
    /// Links that are never on together need not hear each other, which keeps the bounds on interference narrow.
    /// </summary>
    public void AddSet(ReadOnlySpan<int> members)
    {
        conflicts.Span(Count * Count)[..(HasSets ? 0 : Count * Count)].Clear();
        (HasSets, int first) = (true, int.MaxValue);
        foreach (int k in members)
        {
            first = links[k].IsInGroup ? first : Math.Min(first, k);
            foreach (int l in members)
            {
                (conflicts.Data[(k * Count) + l], Heard(k)[l]) = (k != l, k == l ? Heard(k)[l] : 0);
            }
        }

        foreach (int k in members)
        {
            links[k] = links[k].IsInGroup ? links[k] : links[k] with { Group = first, IsInGroup = true };
        }
    }

    [MethodImpl(Inline)]
    public double PowerOf(nint k, int level) => Levels!.Shares[level] * links[k].Full;

    /// <summary>In bits, at some power and what the link hears of the others and the noise.</summary>
    [MethodImpl(Inline)]
    public double Rate(nint k, double power, double heard)
    {
        double sinr = double.MinNative(power / (heard + (Heard(k)[k] * power)), links[k].MaxSinr);
        return Table is StepTable table ? table.RateAt(sinr) : Logarithm.OfOnePlus(sinr) * (1 / Logarithm.Ln2);
    }

    /// <summary>The noise, and what a link hears of the others.</summary>
    [MethodImpl(Inline)]
    public double Interference(nint k, double* power)
    {
        double sum = links[k].Noise;
        double* heard = Heard(k);
        for (nint l = 0; l < Count; l++)
        {
            sum += l == k ? 0 : heard[l] * power[l];
        }

        return sum;
    }
}
