namespace FastRate.Networks.Neighbourhoods;

/// <summary>Writes links into a neighbourhood's tables.</summary>
internal sealed unsafe class Seating<T, TSingle>(Network<T> network, Partners<T> partners)
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    /// <summary>Adds a member. Each of its shares starts at its share of the weight, and each point at the given power.</summary>
    [MethodImpl(Hot)]
    public void Add(Block block, int link, float beta, double power)
    {
        Instance<T> net = network.Instance;
        int seat = block.Summary.Size++;
        double perLimit = net.InverseLimit.At(link);
        block.Members[seat] = link;
        Open(block, Block.Weight, seat, beta, net.Weight.At(link), partners.AccountOf(link, Block.Weight));
        Open(block, Block.Noise, seat, beta, net.Noise.At(link) * perLimit, partners.AccountOf(link, Block.Noise));
        Open(block, Block.Cost, seat, beta, 0, partners.AccountOf(link, Block.Cost));
        for (int other = 0; other <= seat; other++)
        {
            Couple(block, net, seat, other);
            Couple(block, net, other, seat);
        }

        for (int point = 0; point < Block.Points; point += Precision<TSingle>.Lanes)
        {
            block.Batch<TSingle>(point)[seat] = power * perLimit;
        }
    }

    /// <summary>The last member takes the seat. What is left beyond the members is all 0.</summary>
    [MethodImpl(Hot)]
    public static void Remove(Block block, int seat)
    {
        int last = block.Size - 1, height = block.Height;
        for (int table = 0; table < Block.Tables; table++)
        {
            int* entries = block.Table(table);
            var lastColumn = new Span<int>(entries + ((Block.FirstCoupling + last) * height), height);
            lastColumn.CopyTo(new(entries + ((Block.FirstCoupling + seat) * height), height));
            lastColumn.Clear();
            for (int column = block.Columns; column > 0; column--, entries += height)
            {
                entries[seat] = entries[last];
                entries[last] = 0;
            }
        }

        for (int point = 0; point < Block.Points; point += Precision<TSingle>.Lanes)
        {
            block.Batch<TSingle>(point)[seat] = block.Batch<TSingle>(point)[last];
        }

        (block.Members[seat], block.Summary.Size) = (block.Members[last], last);
    }

    /// <summary>Into an empty block, which may have more room.</summary>
    [MethodImpl(Hot)]
    public static void Copy(Block from, Block to)
    {
        to.Summary = from.Summary;
        Copy(from.Members, to.Members, from.Size);
        Copy(from.Ages, to.Ages, Block.Points);
        for (int point = 0; point < Block.Points; point += Precision<TSingle>.Lanes)
        {
            Copy(from.Batch<TSingle>(point), to.Batch<TSingle>(point), from.Size);
        }

        for (int table = 0; table < Block.Tables; table++)
        {
            for (int column = 0; column < from.Columns; column++)
            {
                Copy(from.Table(table) + (column * from.Height), to.Table(table) + (column * to.Height), from.Size);
            }
        }
    }

    private static void Copy<TItem>(TItem* from, TItem* to, int count)
        where TItem : unmanaged => new Span<TItem>(from, count).CopyTo(new(to, count));

    [MethodImpl(Inline)]
    private static void Open(Block block, int column, int row, float share, double amount, int account)
    {
        int at = (column * block.Height) + row;
        block.Shares[at] = share;
        block.Amounts[at] = LaneClimber<TSingle>.InRange(amount);
        block.Accounts[at] = account;
    }

    [MethodImpl(Inline)]
    private void Couple(Block block, Instance<T> net, int row, int column)
    {
        int receiver = block.Members[row], transmitter = block.Members[column], rank = partners.RankOf(receiver, transmitter);
        double gain = rank < 0 ? 0 : row == column ? net.Self.At(receiver) : net.Transposed.Column(receiver).At(transmitter);
        Open(block, Block.FirstCoupling + column, row, block.Shares[row],
            gain * net.Limit.At(transmitter) * net.InverseLimit.At(receiver),
            rank < 0 ? Partners<T>.NoAccount : partners.AccountOfPartner(receiver, rank));
    }
}
