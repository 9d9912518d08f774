namespace FastRate.Networks.Neighbourhoods;

/// <summary>
/// The prices of the budgets, which no neighbourhood holds whole: the total, the limit of each link with a minimum rate,
/// and the rows. Price × (limit − use) is not negative at feasible powers, so adding it gives a bound for any prices ≥ 0.
/// </summary>
internal sealed unsafe class PowerPrices<T>(Instance<T> problem, Network<T> network, Partners<T> partners, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // Price × limit stays in this range, in nats. At its least, a price counts as 0, because costs slow a proof down.
    private const double LeastWorth = 1e-4, MostWorth = 1e4;

    // Even tiny costs make the tuning of a crowded network far worse. So a total that is worth less than this share of the
    // objective has no price, until the gap is down to this multiple of its worth.
    private const double NegligibleShare = 1e-3, GapOverWorth = 3;

    private readonly Vec<T> mean = arena.Vector<T>(), interference = arena.Vector<T>(), harm = arena.Vector<T>();
    private readonly Vec<T> sent = arena.Vector<T>(), costOfSent = arena.Vector<T>();
    private readonly NativeBuffer<double> worths = arena.Buffer<double>(), rowPrices = arena.Buffer<double>();
    private double worthWaived;

    public bool Any => problem.HasTotal || problem.HasConstraints || problem.HasCosts;

    /// <summary>What a unit of each link's power costs at these prices, rounded down.</summary>
    public Vec<T> Cost { get; } = arena.Vector<T>();

    /// <summary>What the bound has beside the neighbourhoods' own, rounded up.</summary>
    public double Income { get; private set; }

    /// <summary>The total's price starts where it is at an optimum that nothing else limits: λ P = Σ n q.</summary>
    public void Reset(Vec<T> power)
    {
        Instance<T> net = network.Instance;
        Worths.Fill(LeastWorth);
        worthWaived = 0;
        if (problem.HasTotal || problem.HasRows)
        {
            net.Costs(power, Heard(power), harm, mean);
            TotalWorth = problem.HasTotal ? Math.Clamp(net.Noise.Dot(harm, net.Stride), LeastWorth, MostWorth) : LeastWorth;
        }

        // A row's starts from the same sum over its own links, each by what it uses.
        for (nint k = 0; problem.HasRows && k < problem.Stride; k += T.Count)
        {
            mean[k] = net.Noise[k] * harm[k] * power[k];
        }

        for (int row = 0; row < problem.Rows.Count; row++)
        {
            RowWorths[row] = Math.Clamp(problem.Rows.Use(row, mean), LeastWorth, MostWorth);
        }

        SetCosts();
    }

    /// <summary>Drops the total's price if it is worth next to nothing, as where interference drowns the noise.</summary>
    public void WaiveTotalIfSlight(double objective)
    {
        if (problem.HasTotal && TotalWorth < NegligibleShare * objective)
        {
            (worthWaived, TotalWorth) = (TotalWorth, LeastWorth);
            SetCosts();
        }
    }

    /// <summary>Takes a waived price up again once it accounts for much of the gap.</summary>
    public void RestoreTotalIfNeeded(double gap)
    {
        if (worthWaived > 0 && gap < GapOverWorth * worthWaived)
        {
            (TotalWorth, worthWaived) = (worthWaived, 0);
            SetCosts();
        }
    }

    /// <summary>Raises the price of each budget that the neighbourhoods' mean powers overrun, and lowers the others.</summary>
    /// <param name="totals">The ledger's, in which a link's account of power holds its mean share of its limit.</param>
    /// <param name="rate">The size of a step.</param>
    [MethodImpl(Hot)]
    public void Move(float* totals, double rate)
    {
        for (int link = 0; link < problem.Count; link++)
        {
            mean.At(link) = totals[partners.PowerAccountOf(link)] * network.Instance.Limit.At(link);
        }

        mean.First(problem.Stride)[problem.Count..].Clear();
        mean.CopyTo(sent, problem.Stride);
        for (int index = 0; index < network.Substituted; index++)
        {
            int link = network.LinkOf(index);
            sent.At(link) = network.Sent(index, mean);
            Move(ref Worths[index + 1], sent.At(link) / problem.Limit.At(link), rate);
        }

        for (int row = 0; row < problem.Rows.Count; row++)
        {
            Move(ref RowWorths[row], problem.Rows.Use(row, sent), rate);
        }

        Move(ref TotalWorth, sent.Sum(problem.Stride) / problem.TotalPower, worthWaived > 0 ? 0 : rate);
        SetCosts();
    }

    /// <summary>Sets each price × limit: the total's, those of the links with a minimum rate, and the rows'.</summary>
    public void Set(ReadOnlySpan<double> given)
    {
        given.CopyTo(Worths);
        SetCosts();
    }

    private Span<double> Worths => worths.Span(1 + network.Substituted + problem.Rows.Count);

    private ref double TotalWorth => ref Worths[0];

    private Span<double> RowWorths => Worths[(1 + network.Substituted)..];

    // Written so that a NaN becomes the least.
    private static void Move(ref double worth, double use, double rate)
    {
        double moved = worth * (1 + (rate * Math.Min(use - 1, 1)));
        worth = moved > LeastWorth ? Math.Min(moved, MostWorth) : LeastWorth;
    }

    private static double PriceOf(double worth, double limit) => worth > LeastWorth ? worth / limit : 0;

    private Vec<T> Heard(Vec<T> power)
    {
        network.Instance.Interference(power, interference);
        return interference;
    }

    [MethodImpl(Hot)]
    private void SetCosts()
    {
        double earned = SetCostsOfSentPower(), paid = 0;
        costOfSent.CopyTo(Cost, problem.Stride);
        for (int index = 0; index < network.Substituted; index++)
        {
            double price = costOfSent.At(network.LinkOf(index));
            paid += price > 0 ? price * network.AddExtra(index, price, Cost) : 0;
        }

        for (nint k = 0; k < problem.Stride; k += T.Count)
        {
            Cost[k] *= problem.Down;
        }

        Income = ((earned + network.Guaranteed) * problem.Up) - (paid * problem.Down);
    }

    /// <summary>Returns Σ price × limit.</summary>
    private double SetCostsOfSentPower()
    {
        double lambda = PriceOf(TotalWorth, problem.TotalPower), earned = lambda > 0 ? lambda * problem.TotalPower : 0;
        for (nint k = 0; k < problem.Stride; k += T.Count)
        {
            costOfSent[k] = problem.PowerCost[k] + lambda;
        }

        for (int index = 0; index < network.Substituted; index++)
        {
            int link = network.LinkOf(index);
            double price = PriceOf(Worths[index + 1], problem.Limit.At(link));
            costOfSent.At(link) += price;
            earned += price * problem.Limit.At(link);
        }

        Span<double> prices = rowPrices.Span(problem.Rows.Count);
        for (int row = 0; row < prices.Length; row++)
        {
            prices[row] = PriceOf(RowWorths[row], 1);
        }

        return earned + problem.Rows.Charge(rowPrices.Data, costOfSent);
    }
}
