using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Search;

namespace FastRate.Model;

/// <summary>What all the threads and methods of one solver share.</summary>
internal sealed class Workspace<T>
    where T : unmanaged, ILanes<T>
{
    public Workspace(Arena arena)
    {
        Arena = arena;
        Instance = new(arena);
        Feasible = new(Instance, arena);
        Search = new(Best, Clock, arena);
    }

    public Arena Arena { get; }

    public Instance<T> Instance { get; }

    public FeasibleSet<T> Feasible { get; }

    public SearchResources Search { get; }

    public Clock Clock { get; } = new();

    public LowerBound Best { get; } = new();
}
