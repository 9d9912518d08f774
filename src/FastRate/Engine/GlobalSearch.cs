using FastRate.Dc;
using FastRate.Heuristics;
using FastRate.Kernels;
using FastRate.Model;
using FastRate.Prices;
using FastRate.Search;

namespace FastRate.Engine;

/// <summary>Turns the options into a search by either global method, and its progress into the user's units.</summary>
internal sealed class GlobalSearch<T> : ISearchObserver
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> workspace;
    private readonly Normaliser<T> normaliser;
    private readonly List<Incumbent<T>> incumbents;
    private readonly PriceTables<T> tables;
    private readonly DcSettings dcSettings = new();
    private readonly BranchAndBound<PriceRelaxation<T>> prices;
    private readonly BranchAndBound<DcRelaxation<T>> dc;
    private SolverOptions options = new();
    private Action<SearchProgress>? progress;
    private int threads;
    private bool climbs;
    private TimeSpan lastReport;

    public GlobalSearch(Workspace<T> workspace, Normaliser<T> normaliser, Incumbent<T> callersIncumbent)
    {
        (this.workspace, this.normaliser, incumbents) = (workspace, normaliser, [callersIncumbent]);
        tables = new(workspace.Instance, workspace.Clock, workspace.Arena);
        Crew crew = workspace.Arena.Own(new Crew());
        prices = new(member => new(workspace, tables, IncumbentOf(member)), workspace.Best, workspace.Clock, crew, workspace.Arena);
        dc = new(member => new(workspace, dcSettings, IncumbentOf(member)), workspace.Best, workspace.Clock, crew, workspace.Arena);
    }

    public Vec<T> BestPower
    {
        get
        {
            Incumbent<T> best = incumbents[0];
            foreach (Incumbent<T> incumbent in incumbents)
            {
                best = incumbent.Value > best.Value ? incumbent : best;
            }

            return best.Power;
        }
    }

    public bool IsDue => workspace.Clock.Elapsed - lastReport >= options.ProgressInterval;

    /// <summary>Forgets the last solve's answers.</summary>
    public void Begin(in Request request, bool usesHeuristics)
    {
        (options, climbs, lastReport) = (request.Options, usesHeuristics, TimeSpan.Zero);
        (threads, progress) = request.InBatch ? (1, null) : (options.Threads, options.Progress);
        (double absolute, double relative) = options.Gaps;
        workspace.Best.Reset(absolute / normaliser.RateUnit, relative, workspace.Instance.Rounding);
        foreach (Incumbent<T> incumbent in incumbents)
        {
            incumbent.Reset(climbs);
        }
    }

    public SearchState Run(bool matrixLoaded)
    {
        Instance<T> instance = workspace.Instance;
        double rootBound = instance.InterferenceFreeBound();
        if (!matrixLoaded || instance.Count == 0 || workspace.Clock.Expired)
        {
            return new(rootBound, 0, false);
        }

        // Long dives keep the pool quiet; short ones bring the bound down sooner, which is what a large problem is after.
        var plan = new SearchPlan(
            rootBound, threads, options.NodeLimit ?? long.MaxValue, options.SearchMemory,
            DiveLength: Math.Clamp(512 / instance.Count, 1, 32), BreadthFirst: false, progress is null ? null : this);
        SearchState state;
        if (options.Method == Method.Dc)
        {
            dcSettings.AsPublished = options.PaperSettings;
            dcSettings.SolvesPrograms = options.Techniques.HasFlag(Techniques.LinearPrograms);
            state = dc.Run(options.PaperSettings ? plan with { Threads = 1, DiveLength = 1, BreadthFirst = true } : plan with { DiveLength = 4 });
        }
        else
        {
            tables.Build(options.Techniques);
            state = prices.Run(plan);
        }

        return state with { Bound = Widen(state.Bound) };
    }

    public void Report(SearchState state)
    {
        double objective = workspace.Best.Value * normaliser.RateUnit;
        Report(objective, Math.Max(objective, normaliser.BoundInBits(Widen(state.Bound))), state.Nodes);
    }

    public void Report(double objective, double bound, long nodes)
    {
        if (progress is not null)
        {
            lastReport = workspace.Clock.Elapsed;
            progress(new() { Objective = objective, UpperBound = bound, Nodes = nodes, Elapsed = lastReport });
        }
    }

    private double Widen(double bound) => Math.Min(bound + LowerBound.AbsoluteRounding, workspace.Instance.InterferenceFreeBound());

    private Incumbent<T> IncumbentOf(int member)
    {
        while (incumbents.Count <= member)
        {
            incumbents.Add(new(workspace));
            incumbents[^1].Reset(climbs);
        }

        return incumbents[member];
    }
}
