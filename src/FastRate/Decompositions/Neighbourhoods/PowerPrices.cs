using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Decompositions.Neighbourhoods;

/// <summary>
/// The prices of the budgets, which no neighbourhood holds whole: the total, and the limit of each link with a minimum rate.
/// Price × (limit − use) is not negative at feasible powers, so adding it gives a bound for any prices ≥ 0.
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
    private readonly double[] worths = new double[arena.MaxLinks + 1];
    private double worthWaived;

    public bool Any => problem.HasBudget || problem.HasMinRates;

    /// <summary>What a unit of each link's power costs at these prices, rounded down.</summary>
    public Vec<T> Cost { get; } = arena.Vector<T>();

    /// <summary>What the bound has beside the neighbourhoods' own, rounded up.</summary>
    public double Income { get; private set; }

    /// <summary>The total's price starts where it is at an optimum that nothing else limits: λ P = Σ n q.</summary>
    public void Reset(Vec<T> power)
    {
        Instance<T> net = network.Instance;
        Array.Fill(worths, LeastWorth, 0, network.Substituted + 1);
        worthWaived = 0;
        if (problem.HasBudget)
        {
            net.Costs(power, Heard(power), harm, mean);
            TotalWorth = Math.Clamp(net.Noise.Dot(harm, net.Stride), LeastWorth, MostWorth);
        }

        SetCosts();
    }

    /// <summary>Drops the total's price if it is worth next to nothing, as where interference drowns the noise.</summary>
    public void WaiveTotalIfSlight(double objective)
    {
        if (problem.HasBudget && TotalWorth < NegligibleShare * objective)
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
        double total = mean.Sum(problem.Stride);
        for (int index = 0; index < network.Substituted; index++)
        {
            int link = network.LinkOf(index);
            double sent = network.Sent(index, mean);
            Move(ref worths[index + 1], sent / problem.Limit.At(link), rate);
            total += sent - mean.At(link);
        }

        Move(ref TotalWorth, total / problem.Budget, worthWaived > 0 ? 0 : rate);
        SetCosts();
    }

    /// <summary>Sets each price × limit: the total's, and then those of the links with a minimum rate.</summary>
    public void Set(ReadOnlySpan<double> given)
    {
        given.CopyTo(worths);
        SetCosts();
    }

    private ref double TotalWorth => ref worths[0];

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
        double lambda = PriceOf(TotalWorth, problem.Budget), income = lambda > 0 ? lambda * problem.Budget : 0, paid = 0;
        Cost.Fill(lambda, problem.Stride);
        for (int index = 0; index < network.Substituted; index++)
        {
            int link = network.LinkOf(index);
            double price = PriceOf(worths[index + 1], problem.Limit.At(link));
            Cost.At(link) += price;
            income += price * problem.Limit.At(link);
            paid += lambda + price > 0 ? (lambda + price) * network.AddExtra(index, lambda + price, Cost) : 0;
        }

        for (nint k = 0; k < problem.Stride; k += T.Count)
        {
            Cost[k] *= problem.Down;
        }

        Income = ((income + network.Guaranteed) * problem.Up) - (paid * problem.Down);
    }
}
