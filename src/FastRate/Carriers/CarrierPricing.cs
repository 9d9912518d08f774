using FastRate.Exact;
using FastRate.Search;

namespace FastRate.Carriers;

/// <summary>
/// Prices all carriers, side by side. Each is solved on one thread, so the outcome does not depend on their number.
/// </summary>
internal sealed unsafe class CarrierPricing(
    Spectrum spectrum, RateRanges ranges, Workspace workspace, ISearchMaker maker) : IPricing, ISharded
{
    // A subproblem's set-up and local search, for each of its links.
    private const double SetUpWork = 1500;

    // Powers that profit this share more than those that were climbed to belong to another local optimum.
    private const double OtherOptimum = 1e-7;

    // Each thread gets about this many runs of carriers, so that the threads end together.
    private const int RunsPerThread = 32;

    private readonly NativeBuffer<double> powers = workspace.Arena.Buffer<double>(), rates = workspace.Arena.Buffer<double>();
    private readonly NativeBuffer<double> anchors = workspace.Arena.Buffer<double>();
    private readonly NativeBuffer<SubproblemResult> results = workspace.Arena.Buffer<SubproblemResult>();
    private readonly Basins basins = new(spectrum, workspace.Arena);
    private readonly TeamLoop loop = new(workspace.Team, workspace.Clock);
    private readonly List<PricedCarriers> members = [];
    private SearchPlan plan;
    private (PriceList Prices, Depth Depth, double Leeway, Clock Clock) job;
    private int next;
    private bool isEmpty;

    /// <summary>The last powers, and their rates on each carrier.</summary>
    public Span<double> Power => powers.Span(spectrum.PowerCount);

    /// <inheritdoc cref="Power"/>
    public Span<double> Rates => rates.Span(spectrum.PowerCount);

    /// <summary>Where <see cref="Depth.Anchored"/> starts.</summary>
    public Span<double> Anchor => anchors.Span(spectrum.PowerCount);

    /// <summary>Those of all proofs since it was opened.</summary>
    public long Nodes { get; set; }

    public bool OutOfMemory { get; private set; }

    /// <summary>That of the last proof of all carriers, as a race counts it.</summary>
    public double ProofWork { get; private set; }

    /// <summary>Wakes the threads. The plan's observer is told only that time has passed.</summary>
    public void Open(in SearchPlan searchPlan)
    {
        int threads = Math.Min(searchPlan.Threads, spectrum.Carriers);
        while (members.Count < threads)
        {
            Arena own = workspace.Arena.Own(new Arena(workspace.Arena.MaxLinks));
            members.Add(new(spectrum, ranges, own, maker, keepsBudgets: false));
        }

        plan = searchPlan with { Threads = 1, Memory = searchPlan.Memory / threads };
        (Nodes, OutOfMemory, ProofWork) = (0, false, double.PositiveInfinity);
        basins.Reset();
        results.Reserve(spectrum.Carriers);
        powers.Reserve(spectrum.PowerCount);
        rates.Reserve(spectrum.PowerCount);
        anchors.Reserve(spectrum.PowerCount);
        loop.Open(threads);
    }

    public void Close() => loop.Close();

    /// <summary>Gives each carrier one more point to start from. It needs at least one.</summary>
    public void Remember(Span<double> power)
    {
        for (int carrier = 0; carrier < spectrum.Carriers; carrier++)
        {
            basins.Add(carrier, spectrum.On(carrier, power));
        }
    }

    public double Price(PriceList prices, ColumnPool pool, Depth depth, double leeway, Clock clock)
    {
        (job, next, isEmpty) = ((prices, depth, leeway, clock), 0, false);
        loop.Run(this);
        pool.Add(Power, Rates);
        return isEmpty ? double.NegativeInfinity : depth == Depth.Proof ? AddUpProofs() : double.PositiveInfinity;
    }

    /// <summary>A bound on the profit that takes no search.</summary>
    public double FreeBound(PriceList prices)
    {
        (double sum, double size) = (0, 0);
        for (int carrier = 0; carrier < spectrum.Carriers; carrier++)
        {
            double bound = members[0].Suitable.FreeBound(carrier, prices);
            (sum, size) = (sum + bound, size + Math.Abs(bound));
        }

        return sum + (size * spectrum.Rounding);
    }

    public void Run(int shard)
    {
        // Neighbours share cache lines, so a thread takes a run of them.
        int run = Math.Max(1, spectrum.Carriers / (RunsPerThread * loop.Shards));
        for (int first; (first = Interlocked.Add(ref next, run) - run) < spectrum.Carriers;)
        {
            for (int carrier = first; carrier < Math.Min(first + run, spectrum.Carriers); carrier++)
            {
                PriceOne(members[shard].Suitable, carrier, shard == 0 ? plan.Observer : null);
            }
        }
    }

    [MethodImpl(Hot)]
    private void PriceOne(IPricedCarrier member, int carrier, ISearchObserver? observer)
    {
        Span<double> power = spectrum.On(carrier, Power), gives = spectrum.On(carrier, Rates);
        if (job.Depth == Depth.Anchored)
        {
            spectrum.On(carrier, Anchor).CopyTo(power);
        }
        else
        {
            basins.TakeBest(carrier, job.Prices, power, gives);
        }

        results.Data[carrier] = new(0, new(double.PositiveInfinity, 0), SolveStatus.Unsolved, 0);
        if (job.Clock.Expired)
        {
            spectrum.RatesOn(carrier, power, gives);
            return;
        }

        member.Load(carrier, job.Prices);
        if (plan.Toolkit.For(spectrum.Features).Has(Techniques.ColumnClimbs)
            && !member.TryImprove(power, job.Clock, looksFurther: false))
        {
            isEmpty = true;
        }

        spectrum.RatesOn(carrier, power, gives);
        if (job.Depth > Depth.Anchored)
        {
            basins.Follow(carrier, power);
        }

        if (job.Depth > Depth.Climb)
        {
            LookFurther(member, carrier, observer);
        }
    }

    private void LookFurther(IPricedCarrier member, int carrier, ISearchObserver? observer)
    {
        Span<double> power = spectrum.On(carrier, Power), gives = spectrum.On(carrier, Rates);
        double climbed = job.Prices.Profit(gives, power);
        if (job.Depth == Depth.Search)
        {
            member.TryImprove(power, job.Clock, looksFurther: true);
        }
        else
        {
            // Each carrier gets an even share of the nodes, and of the time that is left.
            long nodesLeft = Math.Max(plan.NodeLimit - Nodes, 0);
            long nodes = (nodesLeft / spectrum.Carriers) + (carrier < nodesLeft % spectrum.Carriers ? 1 : 0);
            results.Data[carrier] =
                nodes == 0 ? results.Data[carrier] with { Stop = SolveStatus.NodeLimit } : member.Solve(power, new(
                plan with { NodeLimit = nodes, Observer = observer }, new(job.Leeway / spectrum.Carriers, 0), job.Clock,
                SubproblemStart.Guess, TimeShare: (double)loop.Shards / (spectrum.Carriers - carrier)));
        }

        spectrum.RatesOn(carrier, power, gives);
        if (job.Prices.Profit(gives, power) > climbed + (OtherOptimum * Math.Abs(climbed)))
        {
            basins.Add(carrier, power);
        }
    }

    private double AddUpProofs()
    {
        (double sum, double size) = (0, 0);
        ProofWork = 0;
        for (int carrier = 0; carrier < spectrum.Carriers; carrier++)
        {
            SubproblemResult result = results.Data[carrier];
            double bound = result.State.Nodes > 0 && result.Stop == SolveStatus.Unsolved
                ? result.State.Bound
                : Math.Min(result.State.Bound, members[0].Suitable.FreeBound(carrier, job.Prices));
            (sum, size, Nodes) = (sum + bound, size + Math.Abs(bound), Nodes + result.State.Nodes);
            ProofWork += result.Work + (SetUpWork * spectrum.Links);
            OutOfMemory |= result.State.OutOfMemory;
            if (result.Stop == SolveStatus.NodeLimit)
            {
                workspace.Clock.Stop(SolveStatus.NodeLimit);
            }
        }

        return sum > double.NegativeInfinity ? sum + (size * spectrum.Rounding) : sum;
    }
}
