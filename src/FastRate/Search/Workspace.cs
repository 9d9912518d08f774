using FastRate.Presolve;

namespace FastRate.Search;

/// <summary>What all the threads and methods of one search share, whatever their vector width.</summary>
internal class Workspace(Arena arena)
{
    public Arena Arena => arena;

    public Clock Clock { get; } = new();

    public LowerBound Best { get; } = new();

    public Toolkit Toolkit { get; protected set; } = Toolkit.Usual;

    /// <summary>Those of the toolkit that handle all features of the instance.</summary>
    public Techniques Techniques { get; protected set; }

    public ThreadTeam Team { get; } = arena.Own(new ThreadTeam());

    /// <summary>The open nodes of the main tree.</summary>
    public NodeStore Nodes { get; } = new(arena);

    /// <summary>For a search that has no instance to tell its features.</summary>
    public void Choose(Toolkit toolkit, Features features) => (Toolkit, Techniques) = (toolkit, toolkit.For(features));

    /// <summary>Whether any of these may run.</summary>
    [MethodImpl(Inline)]
    public bool Uses(Techniques any) => Techniques.Has(any);

    /// <summary>Whether any of these is to run even if it is not expected to pay.</summary>
    [MethodImpl(Inline)]
    public bool Forces(Techniques any) => Techniques.Has(any & Toolkit.Forced);
}

/// <summary>The same, with the problem.</summary>
internal sealed class Workspace<T> : Workspace
    where T : unmanaged, ILanes<T>
{
    public Workspace(Arena arena)
        : base(arena)
    {
        Instance = new(arena);
        (Feasible, Stations) = (new(Instance, arena), new(Instance, arena));
        (Loader, MinimumRates) = (new(Instance), new(Instance, Clock, arena));
    }

    public Instance<T> Instance { get; }

    public FeasibleSet<T> Feasible { get; }

    public Stations<T> Stations { get; }

    public Loader<T> Loader { get; }

    public MinimumRates<T> MinimumRates { get; }

    /// <summary>
    /// Takes out of a loaded instance the budgets that need no price, and chooses the techniques for what is left.
    /// </summary>
    /// <param name="toolkit">What may be used.</param>
    /// <param name="absorbs">False for a method that works on the problem as it is.</param>
    /// <param name="dropsRows">The other budgets may be ignored.</param>
    [MethodImpl(Inline)]
    public void Presolve(Toolkit toolkit, bool absorbs, bool dropsRows = false)
    {
        (Toolkit, Techniques) = (toolkit, toolkit.For(Instance.Features));
        Stations.Forget();
        if (Instance.HasRows)
        {
            SettleRows(absorbs && Uses(Techniques.Stations), dropsRows);
        }
    }

    /// <summary>Decides the minimum rates, and anchors repairs at their least powers.</summary>
    /// <param name="dropsUndecided">Rates that are too near the edge to decide are dropped, which can only raise the
    /// bound.</param>
    public SolveStatus DecideRates(bool dropsUndecided)
    {
        SolveStatus status = Instance.HasLevels ? MinimumRates.DecideOn(Feasible.Levels) : MinimumRates.Decide();
        if (status == SolveStatus.Feasible)
        {
            Feasible.AnchorAt(MinimumRates.Least);
            Instance.Refund = Instance.PowerCost.Dot(MinimumRates.Least, Instance.Stride);
        }
        else if (dropsUndecided)
        {
            Instance.HasMinRates = false;
            Instance.Target.Fill(0, Instance.Stride);
        }

        Techniques = Toolkit.For(Instance.Features);
        return status;
    }

    /// <summary>A search's bound with its absolute errors. The bound without interference has none.</summary>
    public double Certain(double bound) => Math.Min(bound + LowerBound.AbsoluteRounding, Instance.InterferenceFreeBound());

    private void SettleRows(bool absorbs, bool dropsRows)
    {
        if (absorbs)
        {
            Stations.Absorb(Uses(Techniques.UserDominance));
        }

        if (dropsRows)
        {
            Instance.Rows.Clear(Instance.Stride);
        }

        Instance.SettleRows();
        Techniques = Toolkit.For(Instance.Features);
    }
}
