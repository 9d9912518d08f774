using FastRate.Exact;
using FastRate.Networks.Neighbourhoods;
using FastRate.Search;

namespace FastRate.Tests.Support;

/// <summary>
/// The subproblems of the neighbourhood bound, driven by hand: any size, any shares and prices, and no heuristics.
/// </summary>
internal sealed unsafe class NeighbourhoodRig<T, TSingle> : IDisposable
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    private readonly Loaded<T> loaded;
    private readonly TeamLoop loop;
    private readonly Network<T> network;
    private readonly PowerPrices<T> prices;
    private readonly HarmonicCaps<T> caps;
    private readonly Membership<T, TSingle> membership;
    private readonly Tuner<T, TSingle> tuner;
    private readonly Proofs<T, TSingle> proofs;

    public NeighbourhoodRig(Problem problem, int size, double[] startPower)
    {
        loaded = new(problem, features: problem.Features & Features.Levels);
        Workspace<T> workspace = loaded.Workspace;
        (loop, network) = (new(workspace.Team, workspace.Clock), new(loaded.Instance, workspace.Arena));
        var partners = new Partners<T>(network, workspace.Arena);
        prices = new(loaded.Instance, network, partners, workspace.Arena);
        caps = new(network, partners, workspace.Arena);
        (membership, tuner) = (new(network, partners, workspace, loop), new(workspace, loop, network, partners, prices, caps));
        proofs = new(
            workspace, loop, new(network, partners, prices, caps, workspace.Arena), arena =>
                new SubproblemSearch<T, TSingle>(arena, null));

        Vec<T> sent = loaded.Vector(), power = loaded.Vector();
        loaded.Workspace.Loader.Import(startPower, sent);
        loop.Open(threads: 1);
        network.TryLoad(workspace.Clock);
        network.Import(sent, power);
        partners.TryChoose(power, workspace.Clock);
        prices.Reset(power);
        caps.Reset();
        membership.Found(size, power);
    }

    public void Tune(int rounds)
    {
        tuner.Begin();
        tuner.Adopt(membership.Cover);
        for (int round = 1; round <= rounds; round++)
        {
            tuner.Round(0.25 * (rounds - round) / rounds, 0.01);
            if (round % 15 == 0 && round <= rounds - 15)
            {
                membership.Review(tuner.WeightHeld(), last: round > rounds - 30, relativeGap: 0.01);
                tuner.Adopt(membership.Cover);
            }
        }
    }

    /// <summary>Shares that add up to nothing in particular, a few of them not even numbers; and any prices and θ.</summary>
    public void Scramble(Random random)
    {
        double spread = 6 * random.NextDouble() * random.NextDouble();
        float[] odd = [0, -1, float.NaN, float.PositiveInfinity];
        for (int index = 0; index < membership.Cover.Count; index++)
        {
            Block block = membership.Cover[index];
            for (int at = 0; at < block.Columns * block.Height; at++)
            {
                block.Shares[at] =
                    random.Next(2000) < odd.Length ? odd[at % odd.Length] : (float)Math.Pow(10, -spread * random.NextDouble());
            }
        }

        double Worth(double x) => x < 0.3 ? 0 : Math.Pow(10, 2 - (5 * x));
        double total = loaded.Instance.HasTotal ? Worth(random.NextDouble()) : 0;
        prices.Set([total, .. random.Draw(network.Substituted + loaded.Instance.Rows.Count, Worth)]);
        for (int link = 0; caps.Any && link < loaded.Instance.Count; link++)
        {
            caps.Set(link, random.Next(20) == 0 ? odd[link % odd.Length] : 1.2 * random.NextDouble());
        }
    }

    /// <summary>The bound in the user's units, with the proofs' tolerances adding up to about this many nats.</summary>
    public double Prove(double gap)
    {
        var plan = new SearchPlan(1, long.MaxValue, 1 << 20, new(Off: Techniques.Heuristics), null);
        SearchState state = proofs.Run(membership.Cover, new(plan, gap, MostNodes: 2000), new(double.PositiveInfinity, 0));
        return loaded.Normaliser.BoundInBits(state.Bound);
    }

    public void Dispose()
    {
        loop.Close();
        loaded.Dispose();
    }
}
