using System.Diagnostics;
using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Engine;

/// <summary>
/// Solves groups of links as problems of their own. Leaving out what groups hear of each other can only raise the optimum,
/// so their bounds add up to a bound; and if they hear nothing and share no total, their answers are the answer.
/// </summary>
internal sealed class Groups<T>
    where T : unmanaged, ILanes<T>
{
    // The shares of the tolerance that go to the groups' own gaps, and to what they still hear of each other.
    private const double OwnShare = 0.75, UnheardShare = 0.2;

    private readonly Instance<T> instance;
    private readonly Clock clock;
    private readonly Partition<T> partition;
    private readonly Func<IEngine> makeEngine;
    private readonly NativeBuffer<double> scratch;
    private readonly SolverOptions partOptions = new();
    private readonly Problem part = new([1.0]);
    private readonly Action<SearchProgress> forward;
    private readonly Vec<T> freeBound, partPower, partStart;
    private IEngine? engine;
    private Action<SearchProgress>? progress;
    private SearchProgress others;

    public Groups(Workspace<T> workspace, Func<IEngine> makeEngine)
    {
        Arena arena = workspace.Arena;
        (instance, clock, partition, scratch) =
            (workspace.Instance, workspace.Clock, new(workspace.Instance, arena), arena.Buffer<double>());
        (freeBound, partPower, partStart) = (arena.Vector<T>(), arena.Vector<T>(), arena.Vector<T>());
        this.makeEngine = () => arena.Own(makeEngine());
        forward = search => progress!(new()
        {
            Objective = others.Objective + search.Objective,
            UpperBound = (others.UpperBound + search.UpperBound) * instance.Up,
            Nodes = others.Nodes + search.Nodes,
            Elapsed = clock.Elapsed,
        });
    }

    /// <param name="gap">The tolerance, in the instance's nats.</param>
    public bool AreIndependent(double gap)
    {
        if (instance.HasBudget)
        {
            return false;
        }

        // A link loses no more nats than the share that is added to its noise. A minimum rate has no such allowance.
        partition.FindIndependent(instance.HasMinRates ? 0 : UnheardShare * gap / (instance.Count * instance.Count));
        return partition.Count > 1;
    }

    /// <summary>Solves independent groups into the request's powers. The objective of what it returns is not final.</summary>
    /// <param name="request">The whole problem.</param>
    /// <param name="relative">The relative gap is the looser of the two, and so is the one to share out.</param>
    /// <param name="units">Brings bounds into the user's units.</param>
    /// <param name="feasible">Powers that a group keeps if it is stopped before it has any of its own.</param>
    public SolveResult Solve(in Request request, bool relative, Normaliser<T> units, Vec<T> feasible)
    {
        SolverOptions options = request.Options;
        (progress, others) = (request.Progress, new() { UpperBound = units.BoundInBits(instance.InterferenceFreeBound()) });
        Configure(options, request.Threads, progress is null ? null : forward);
        Span<double> start = partStart.First(request.Problem.Links);
        start.Clear();
        request.Start[..Math.Min(request.Start.Length, start.Length)].CopyTo(start);
        units.Export(request.Problem, feasible, request.Power);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            freeBound[k] = instance.LinksAt(k).Rate(instance.Limit[k], instance.Noise[k]);
        }

        double solvedBound = 0, linksLeft = instance.Count;
        SolveStatus status = SolveStatus.PrecisionLimit;
        for (int group = 0; group < partition.Count; group++)
        {
            ReadOnlySpan<int> links = partition[group];
            double groupBound = 0;
            foreach (int link in links)
            {
                groupBound += freeBound.At(link);
                freeBound.At(link) = 0;
            }

            double unsolvedBound = progress is null ? 0 : units.BoundInBits(freeBound.Sum(instance.Stride) * instance.Up);
            others = others with { UpperBound = solvedBound + unsolvedBound };
            partOptions.AbsoluteGap = relative ? null : OwnShare * options.Gaps.Absolute * links.Length / instance.Count;
            partOptions.RelativeGap = relative ? OwnShare * options.Gaps.Relative : null;
            partOptions.NodeLimit = options.NodeLimit - others.Nodes;
            partOptions.TimeLimit = Share(options.TimeLimit - clock.Elapsed, links.Length / linksLeft);
            SolveResult result = SolvePart(request.Problem, links, !request.Start.IsEmpty, request.Cancellation);
            for (int i = 0; result.HasAllocation && i < links.Length; i++)
            {
                request.Power[instance.Original[links[i]]] = partPower.At(i);
            }

            if (!result.HasAllocation)
            {
                result = new() { Status = WhyUndecided(request), UpperBound = units.BoundInBits(groupBound * instance.Up) };
            }

            (solvedBound, linksLeft) = (solvedBound + result.UpperBound, linksLeft - links.Length);
            others = others with { Objective = others.Objective + result.Objective, Nodes = others.Nodes + result.Nodes };
            status = result.Status is SolveStatus.Optimal or SolveStatus.PrecisionLimit ? status : result.Status;
        }

        return new() { Status = status, UpperBound = (solvedBound + units.BoundInBits(0)) * instance.Up, Nodes = others.Nodes };
    }

    /// <summary>
    /// A bound in the user's units on the links of the instance, from ever larger groups, for as long as there is time and
    /// they seem able to get below the bound to beat.
    /// </summary>
    public double Bound(Problem problem, SolverOptions options, double toBeat, TimeSpan until, CancellationToken cancellation)
    {
        Configure(options, threads: 1, null);
        (partOptions.AbsoluteGap, partOptions.RelativeGap, partOptions.NodeLimit) = (null, 2e-3, null);
        double best = double.PositiveInfinity, gain = double.PositiveInfinity;
        for (int groups = (instance.Count + 3) / 4;
            groups > 1 && clock.Elapsed < until && best - (4 * gain) is double hope && !(hope > toBeat); groups = groups * 3 / 4)
        {
            double sum = partition.TryCluster(groups, clock) ? 0 : double.PositiveInfinity;
            for (int group = 0; group < groups && sum < best; group++)
            {
                partOptions.TimeLimit = Share(until - clock.Elapsed, Math.Min(1, 2.0 / (groups - group)));
                sum += clock.Expired
                    ? double.PositiveInfinity
                    : SolvePart(problem, partition[group], hasStart: false, cancellation).UpperBound;
            }

            (gain, best) = sum < best ? (best - sum, sum) : (gain / 2, best);
        }

        return best * instance.Up;
    }

    private static SolveStatus WhyUndecided(in Request request) =>
        request.Cancellation.IsCancellationRequested ? SolveStatus.Cancelled
        : request.Options.TimeLimit is null ? SolveStatus.PrecisionLimit : SolveStatus.TimeLimit;

    private static TimeSpan? Share(TimeSpan? left, double share) => left < TimeSpan.Zero ? TimeSpan.Zero : left * share;

    private void Configure(SolverOptions options, int threads, Action<SearchProgress>? reports)
    {
        (partOptions.Threads, partOptions.SearchMemory, partOptions.Techniques) =
            (threads, options.SearchMemory, options.Techniques & ~Techniques.Groups);
        (partOptions.Progress, partOptions.ProgressInterval) = (reports, options.ProgressInterval);
    }

    private SolveResult SolvePart(Problem whole, ReadOnlySpan<int> links, bool hasStart, CancellationToken cancellation)
    {
        long started = Stopwatch.GetTimestamp();
        Span<double> values = scratch.Span(links.Length * links.Length);
        for (int i = 0; i < links.Length; i++)
        {
            ReadOnlySpan<double> row = whole.GainsInto(instance.Original[links[i]]);
            for (int j = 0; j < links.Length; j++)
            {
                values[(i * links.Length) + j] = row[instance.Original[links[j]]];
            }

            partPower.At(i) = partStart.At(instance.Original[links[i]]);
        }

        part.Gains = values;
        part.Noise = Pick(whole.Noise, links, values);
        part.MaxPower = Pick(whole.MaxPower, links, values);
        part.Weights = WeightsOf(whole, links, values);
        part.MinRates = Pick(whole.MinRates, links, values);
        part.SelfInterference = Pick(whole.SelfInterference, links, values);
        (part.TotalPower, part.SinrGap) = (whole.TotalPower, whole.SinrGap);
        Span<double> power = partPower.First(links.Length);
        return (engine ??= makeEngine()).Solve(new()
        {
            Problem = part,
            Options = partOptions,
            Power = power,
            Rates = default,
            Start = hasStart ? power : default,
            Started = started,
            Cancellation = cancellation,
        });
    }

    // A weight too small to count in the whole is already in its bound, and may be out of range in a part.
    private ReadOnlySpan<double> WeightsOf(Problem whole, ReadOnlySpan<int> links, Span<double> room)
    {
        for (int i = 0; i < links.Length; i++)
        {
            room[i] = instance.Weight.At(links[i]) > 0 ? whole.WeightOf[instance.Original[links[i]]] : 0;
        }

        return room[..links.Length];
    }

    private ReadOnlySpan<double> Pick(ReadOnlySpan<double> field, ReadOnlySpan<int> links, Span<double> room)
    {
        for (int i = 0; field.Length > 1 && i < links.Length; i++)
        {
            room[i] = field[instance.Original[links[i]]];
        }

        return field.Length > 1 ? room[..links.Length] : field;
    }
}
