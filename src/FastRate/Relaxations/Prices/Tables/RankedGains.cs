namespace FastRate.Relaxations.Prices.Tables;

/// <summary>
/// For each receiver, its few largest gains in falling order; or with a sign of −1, its smallest in rising order.
/// </summary>
internal sealed unsafe class RankedGains(Arena arena, double sign)
{
    private const int MostRanks = 16;

    private readonly NativeBuffer<Entry> entries = arena.Buffer<Entry>();
    private int ranks;

    /// <summary>False if the clock stopped it.</summary>
    public bool TryBuild<T>(Instance<T> instance, Clock clock)
        where T : unmanaged, ILanes<T>
    {
        ranks = Math.Min(instance.Count, MostRanks);
        entries.Reserve(instance.Stride * ranks);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            Rank(instance, k);
            if (clock.Expired)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// What a receiver hears, in each lane, if spare power fills the links' widths in this order. Any that is left after
    /// the last rank counts at that rank's gain, which errs on the safe side in either order.
    /// </summary>
    [MethodImpl(Inline)]
    public T Fill<T>(nint receiver, T* widths, T spare)
        where T : unmanaged, ILanes<T>
    {
        Entry* entry = entries.Data + (receiver * ranks), last = entry + ranks - 1;
        T added = 0;

        // Stopping once the power is spent would cost more in mispredicted branches than it saves.
        for (; entry < last; entry++)
        {
            T taken = T.Min(widths[entry->Link], spare);
            added = T.MultiplyAdd(T.Element(T.IsSingle ? (void*)&entry->Rounded : &entry->Exact, 0), taken, added);
            spare -= taken;
        }

        return T.MultiplyAdd(T.Element(T.IsSingle ? (void*)&entry->Rounded : &entry->Exact, 0), spare, added);
    }

    // An insertion sort in every lane at once.
    [MethodImpl(Hot)]
    private void Rank<T>(Instance<T> instance, nint k)
        where T : unmanaged, ILanes<T>
    {
        T* keys = stackalloc T[MostRanks];
        T* owners = stackalloc T[MostRanks];
        for (int l = 0; l < instance.Count; l++)
        {
            T key = instance.Coupling.Column(l)[k] * sign, owner = l;
            if (l >= ranks && !T.AnyLess(keys[ranks - 1], key))
            {
                continue;
            }

            int filled = Math.Min(l, ranks);
            for (int rank = 0; rank < filled; rank++)
            {
                (T heldKey, T heldOwner) = (keys[rank], owners[rank]);
                (owners[rank], owner) = (T.IfLess(heldKey, key, owner, heldOwner), T.IfLess(heldKey, key, heldOwner, owner));
                (keys[rank], key) = (T.Max(heldKey, key), T.Min(heldKey, key));
            }

            if (filled < ranks)
            {
                (keys[filled], owners[filled]) = (key, owner);
            }
        }

        for (int lane = 0; lane < T.Count; lane++)
        {
            for (int rank = 0; rank < ranks; rank++)
            {
                double gain = ((double*)(keys + rank))[lane] * sign, link = ((double*)(owners + rank))[lane];
                entries.Data[((k + lane) * ranks) + rank] = new(gain, double.ConvertToIntegerNative<int>(link));
            }
        }
    }

    private struct Entry(double gain, int link)
    {
        public double Exact = gain;
        public float Rounded = Matrix.AsSingle(gain);
        public int Link = link;
    }
}
