namespace FastRate.Downlinks;

/// <summary>
/// Few of a station's users can win at powers near the present ones. So moves look only at those, which differ from lane to lane.
/// </summary>
internal static unsafe class Shortlist<T>
    where T : unmanaged, ILanes<T>
{
    public const int MostUsers = 5;

    /// <summary>Lists each station's best user, and then in turn the best at an SINR so many times as high, and as low.</summary>
    /// <param name="all">All users; it takes the powers of the list.</param>
    /// <param name="few">The list.</param>
    /// <param name="block">The lanes.</param>
    /// <param name="boost">The factor on the SINR.</param>
    /// <param name="ifOff">The share of its limit at which a station that is off compares its users.</param>
    [MethodImpl(Hot)]
    public static void Renew(PowerLanes<T> all, PowerLanes<T> few, int block, double boost, double ifOff)
    {
        Listen(all, few, block);
        int fields = sizeof(PowerLanes<T>.Listener) / sizeof(T);
        T* picks = stackalloc T[MostUsers];
        for (int station = 0; station < all.Stations; station++)
        {
            (int start, int count) = (all.First[station], all.First[station + 1] - all.First[station]);
            PowerLanes<T>.Listener* users = all.ListenersOf(block) + start;
            T power = all.Power(block, station);
            power = T.IfLess(0, power, power, all.LimitOf(block, station) * ifOff);
            for (int rank = 0, place = few.First[station]; place < few.First[station + 1]; rank++, place++)
            {
                picks[rank] = Pick(users, count, power, rank == 0 ? 1 : rank % 2 == 1 ? boost : 1 / boost, picks, rank);
                Gather(new((T*)users, 1, fields, count), picks[rank], (T*)(few.ListenersOf(block) + place), 1, fields);
                Gather(
                    new(all.From(block, 0) + start, all.Users, 1, count), picks[rank], few.From(block, 0) + place, few.Users,
                    all.Stations);
            }
        }
    }

    /// <summary>Lets all users hear the powers of the list.</summary>
    public static void Listen(PowerLanes<T> all, PowerLanes<T> few, int block)
    {
        for (int station = 0; station < all.Stations; station++)
        {
            all.Power(block, station) = few.Power(block, station);
        }

        all.Listen(block);
    }

    [MethodImpl(Inline)]
    private static T Pick(PowerLanes<T>.Listener* users, int count, T power, T boost, T* taken, int rank)
    {
        T best = -1, pick = 0, index = 0;
        for (PowerLanes<T>.Listener* user = users; user < users + count; user++, index += 1)
        {
            T sinr = T.Min(power, user->Limit) * boost * T.RoughInverse(user->Heard);
            T earning = user->Weight * Logarithm.RoughInBits(T.Min(sinr, user->Cap) + 1);
            for (int earlier = 0; earlier < rank; earlier++)
            {
                earning = T.IfLess(T.Abs(taken[earlier] - index), 0.5, -1, earning);
            }

            (pick, best) = (T.IfLess(best, earning, index, pick), T.Max(best, earning));
        }

        return pick;
    }

    // In each row, each lane takes the column that it has picked. Four rows at a time hide the latency.
    [MethodImpl(Inline)]
    private static void Gather(Table source, T pick, T* target, nint targetStep, nint rows)
    {
        for (nint a = 0; a < rows; a += 4)
        {
            (nint b, nint c, nint d) = (Math.Min(a + 1, rows - 1), Math.Min(a + 2, rows - 1), Math.Min(a + 3, rows - 1));
            T ofA = 0, ofB = 0, ofC = 0, ofD = 0, index = 0;
            for (T* column = source.Data, end = column + (source.Columns * source.ColumnStep); column < end; index += 1)
            {
                T share = T.Max(1 - T.Abs(pick - index), 0);
                ofA = T.MultiplyAdd(share, column[a * source.RowStep], ofA);
                ofB = T.MultiplyAdd(share, column[b * source.RowStep], ofB);
                ofC = T.MultiplyAdd(share, column[c * source.RowStep], ofC);
                ofD = T.MultiplyAdd(share, column[d * source.RowStep], ofD);
                column += source.ColumnStep;
            }

            (target[a * targetStep], target[b * targetStep]) = (ofA, ofB);
            (target[c * targetStep], target[d * targetStep]) = (ofC, ofD);
        }
    }

    private readonly struct Table(T* data, nint rowStep, nint columnStep, nint columns)
    {
        public readonly T* Data = data;
        public readonly nint RowStep = rowStep, ColumnStep = columnStep, Columns = columns;
    }
}
