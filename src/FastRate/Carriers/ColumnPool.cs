namespace FastRate.Carriers;

/// <summary>
/// Allocations that the master may mix. Carriers are tied into a few bundles, so that the master's size does not grow with their
/// number. A column holds powers for one bundle, with the rates and the powers that they add up to.
/// </summary>
internal sealed unsafe class ColumnPool(Spectrum spectrum, Arena arena)
{
    // A column is left out of the master after this many rounds in which it was of no use.
    private const int Patience = 6;

    private const int FewestColumns = 8;

    // Columns that differ by less than this share are the same to the master.
    private const double SameShare = 1e-10;

    private readonly NativeBuffer<double> powers = arena.Buffer<double>(), totals = arena.Buffer<double>();
    private readonly NativeBuffer<Column> columns = arena.Buffer<Column>();
    private readonly NativeBuffer<int> counts = arena.Buffer<int>();
    private int capacity;
    private long round;

    public int Bundles { get; private set; }

    public void Reset(int bundles, int wanted, long memory)
    {
        (Bundles, round) = (bundles, 0);
        capacity =
            (int)Math.Clamp(memory / (sizeof(double) * spectrum.PowerCount), FewestColumns, Math.Max(wanted, FewestColumns));

        // The column after a bundle's last is where a new one is added up.
        totals.Reserve(2L * bundles * (capacity + 1) * spectrum.Links);
        powers.Reserve((long)capacity * spectrum.PowerCount);
        columns.Reserve(bundles * capacity);
        counts.Span(bundles).Clear();
    }

    public (int First, int End) CarriersOf(int bundle) =>
        (spectrum.Carriers * bundle / Bundles, spectrum.Carriers * (bundle + 1) / Bundles);

    public Span<Column> ColumnsOf(int bundle) => new(columns.Data + (bundle * capacity), counts.Data[bundle]);

    public Span<double> Rates(int bundle, int column) => Totals(bundle, column)[..spectrum.Links];

    public Span<double> Spent(int bundle, int column) => Totals(bundle, column)[spectrum.Links..];

    /// <summary>N × K powers, of which each bundle's column of this number holds its own carriers'.</summary>
    public Span<double> Power(int column) => new(powers.Data + ((long)column * spectrum.PowerCount), spectrum.PowerCount);

    public bool IsInMaster(in Column column) => column.IsAllowed && column.LastOfUse >= round - Patience;

    public void NextRound() => round++;

    public void SetShare(ref Column column, double share) =>
        column = column with { Share = share, LastOfUse = share > 0 ? round : column.LastOfUse };

    /// <summary>Adds a column to each bundle, from N × K powers and rates.</summary>
    public void Add(ReadOnlySpan<double> power, ReadOnlySpan<double> rates)
    {
        for (int bundle = 0; bundle < Bundles; bundle++)
        {
            (int first, int end) = CarriersOf(bundle);
            Range own = (first * spectrum.Links)..(end * spectrum.Links);
            spectrum.AddUp(rates[own], Rates(bundle, capacity));
            spectrum.AddUp(power[own], Spent(bundle, capacity));
            int column = PlaceFor(bundle, out bool isKnown);
            Totals(bundle, capacity).CopyTo(Totals(bundle, column));
            power[own].CopyTo(Power(column)[own]);
            ColumnsOf(bundle)[column] = new(IsAllowed: true, round, isKnown ? ColumnsOf(bundle)[column].Share : 0);
        }
    }

    /// <summary>The sum of each bundle's best profit. Those columns count as being of use.</summary>
    [MethodImpl(Hot)]
    public double BestProfit(PriceList prices)
    {
        double sum = 0;
        for (int bundle = 0; bundle < Bundles; bundle++)
        {
            (int best, double most) = BestColumn(bundle, prices);
            ColumnsOf(bundle)[best] = ColumnsOf(bundle)[best] with { LastOfUse = round };
            sum += most;
        }

        return sum;
    }

    [MethodImpl(Hot)]
    public (int Column, double Profit) BestColumn(int bundle, PriceList prices)
    {
        Span<Column> own = ColumnsOf(bundle);
        (int best, double most) = (0, double.NegativeInfinity);
        for (int column = 0; column < own.Length; column++)
        {
            double profit = own[column].IsAllowed ? prices.Profit(Rates(bundle, column), Spent(bundle, column)) : most;
            (best, most) = profit > most ? (column, profit) : (best, most);
        }

        return (best, most);
    }

    /// <summary>Allows the columns that lie in the ranges, and no others.</summary>
    public void Restrict(RateRanges ranges)
    {
        for (int bundle = 0; bundle < Bundles; bundle++)
        {
            Span<Column> own = ColumnsOf(bundle);
            for (int column = 0; column < own.Length; column++)
            {
                own[column] = own[column] with { IsAllowed = ranges.Hold(CarriersOf(bundle), Power(column)), Share = 0 };
            }
        }
    }

    private Span<double> Totals(int bundle, int column) =>
        new(totals.Data + (2L * ((bundle * (capacity + 1)) + column) * spectrum.Links), 2 * spectrum.Links);

    // That of the same column, or a new one, or that of the column that has been idle the longest.
    private int PlaceFor(int bundle, out bool isKnown)
    {
        Span<Column> own = ColumnsOf(bundle);
        int idlest = 0;
        for (int column = 0; column < own.Length; column++)
        {
            if (isKnown = AreSame(Totals(bundle, column), Totals(bundle, capacity)))
            {
                return column;
            }

            bool isIdler = own[column].Share != own[idlest].Share
                ? own[column].Share < own[idlest].Share
                : own[column].LastOfUse < own[idlest].LastOfUse;
            idlest = isIdler ? column : idlest;
        }

        isKnown = false;
        return own.Length < capacity ? counts.Data[bundle]++ : idlest;
    }

    private static bool AreSame(ReadOnlySpan<double> some, ReadOnlySpan<double> others)
    {
        for (int at = 0; at < some.Length; at++)
        {
            if (Math.Abs(some[at] - others[at]) > SameShare * some[at])
            {
                return false;
            }
        }

        return true;
    }

    /// <param name="IsAllowed">It lies in the present ranges.</param>
    /// <param name="LastOfUse">The last round in which it was new, in the mixture, or the best at some prices.</param>
    /// <param name="Share">Its share of its bundle's mixture.</param>
    public readonly record struct Column(bool IsAllowed, long LastOfUse, double Share);
}
