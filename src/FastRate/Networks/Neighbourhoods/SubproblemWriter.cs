using FastRate.Exact;

namespace FastRate.Networks.Neighbourhoods;

/// <summary>
/// Turns neighbourhoods into subproblems, and adds their bounds up. The bound of the whole rests on this alone: it holds
/// for any members, shares and prices, because the shares are normalised here, in doubles, and rounded outwards.
/// </summary>
internal sealed unsafe class SubproblemWriter<T, TSingle>(
    Network<T> network, Partners<T> partners, PowerPrices<T> prices, HarmonicCaps<T> caps, Arena arena)
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    // Shares are read within this range, which keeps a subproblem's numbers near those of the whole.
    private const double LeastShare = 1e-9, MostShare = 1e3;

    private readonly NativeBuffer<double> totals = arena.Buffer<double>();
    private double up, down;
    private bool coversAll;

    /// <summary>Adds up the shares, and forgets the bounds of earlier ones.</summary>
    [MethodImpl(Hot)]
    public void Begin(Cover cover)
    {
        Span<double> sums = totals.Span(partners.Accounts);
        sums.Clear();
        for (int index = 0; index < cover.Count; index++)
        {
            Block block = cover[index];
            (block.Summary.Bound, block.Summary.Found) = (double.PositiveInfinity, block.Summary.Estimate);
            for (int column = 0; column < block.Columns; column++)
            {
                for (int at = column * block.Height, end = at + block.Size; at < end; at++)
                {
                    sums[block.Accounts[at]] += InRange(block.Shares[at]);
                }
            }
        }

        // An account has at most one share in each neighbourhood.
        double rounding = Precision<T>.Rounding(cover.Count);
        (up, down) = (1 + rounding, 1 - rounding);
        coversAll = true;
        for (int link = 0; link < network.Instance.Count; link++)
        {
            coversAll &= sums[partners.AccountOf(link, Block.Weight)] > 0;
        }
    }

    /// <summary>The sum of the best that each has; and the bound of the whole, which is finite once each has its own.</summary>
    public (double Found, double Bound) Totals(Cover cover)
    {
        double bound = coversAll ? 0 : double.PositiveInfinity, found = 0;
        for (int index = 0; index < cover.Count; index++)
        {
            (bound, found) = (bound + cover[index].Summary.Bound, found + cover[index].Summary.Found);
        }

        return (found + prices.Income, (bound * up) + prices.Income + (Math.Abs(prices.Income) * (up - 1)));
    }

    /// <summary>β r(p, I / β) rises with β and falls with I, so β is rounded up and the other shares down.</summary>
    [MethodImpl(Hot)]
    public void Write(Block block, Subproblem subproblem)
    {
        Instance<T> instance = network.Instance;
        subproblem.Resize(block.Size, levels: instance.Levels);
        float* best = block.Point<TSingle>(block.Summary.BestPoint);
        for (int k = 0; k < block.Size; k++)
        {
            int link = block.Members[k];
            double beta = ShareOf(block, Block.Weight, k) * up, louder = down / beta, limit = instance.Limit.At(link);
            (double kept, double self) = caps.Of(link);
            Span<double> heard = subproblem.Heard(k);
            for (int l = 0; l < block.Size; l++)
            {
                double coupling = instance.Transposed.Column(link).At(block.Members[l]) * kept;
                heard[l] = coupling * ShareOf(block, Block.FirstCoupling + l, k) * louder;
            }

            subproblem.Links[k] = new(
                Noise: instance.Noise.At(link) * kept * ShareOf(block, Block.Noise, k) * louder,
                Weight: instance.Weight.At(link) * beta,
                Self: self * ShareOf(block, Block.FirstCoupling + k, k) * louder,
                limit)
            {
                Cost = prices.Cost.At(link) * ShareOf(block, Block.Cost, k) * down,
                Full = instance.Full.At(link),
            };
            subproblem.Power[k] = best[k * Precision<TSingle>.Lanes] * limit;
        }
    }

    /// <summary>Records a subproblem's result, and adds its optimum to the neighbourhood's list.</summary>
    public static void Read(Block block, Subproblem subproblem, in SubproblemResult result)
    {
        ref Summary summary = ref block.Summary;
        (summary.Bound, summary.Found, summary.ProofWork) =
            (Math.Min(summary.Bound, result.State.Bound), Math.Max(summary.Found, result.Objective), (float)result.Work);
        int youngest = summary.BestPoint == 0 ? 1 : 0;
        for (int point = 0; point < Block.Points; point++)
        {
            youngest = point != summary.BestPoint && block.Ages[point] < block.Ages[youngest] ? point : youngest;
        }

        float* power = block.Point<TSingle>(youngest);
        for (int k = 0; k < block.Size; k++)
        {
            power[k * Precision<TSingle>.Lanes] = (float)(subproblem.Power[k] / subproblem.Links[k].Limit);
        }
    }

    // Written so that a NaN becomes the least.
    [MethodImpl(Inline)]
    private static double InRange(float share) => share > LeastShare ? Math.Min(share, MostShare) : LeastShare;

    [MethodImpl(Inline)]
    private double ShareOf(Block block, int column, int row)
    {
        int at = (column * block.Height) + row, account = block.Accounts[at];
        return account == Partners<T>.NoAccount ? 0 : InRange(block.Shares[at]) / totals.Data[account];
    }
}
