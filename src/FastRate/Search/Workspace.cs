using FastRate.Presolve;

namespace FastRate.Search;

/// <summary>What all the threads and methods of one search share, whatever their vector width.</summary>
internal class Workspace(Arena arena)
{
    public Arena Arena => arena;

    public Clock Clock { get; } = new();

    public LowerBound Best { get; } = new();

    public ThreadTeam Team { get; } = arena.Own(new ThreadTeam());

    /// <summary>The open nodes of the main tree.</summary>
    public NodeStore Nodes { get; } = new(arena);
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
    }

    public Instance<T> Instance { get; }

    public FeasibleSet<T> Feasible { get; }

    public Stations<T> Stations { get; }

    /// <summary>A search's bound with its absolute errors. The bound without interference has none.</summary>
    public double Certain(double bound) => Math.Min(bound + LowerBound.AbsoluteRounding, Instance.InterferenceFreeBound());
}
