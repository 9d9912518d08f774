using FastRate.Presolve;
using FastRate.Search;

namespace FastRate.Tests.Support;

/// <summary>A problem in normal form, for tests of the steps inside a solve.</summary>
internal sealed class Loaded<T> : IDisposable
    where T : unmanaged, ILanes<T>
{
    public Loaded(Problem problem, Toolkit? toolkit = null, Features features = Features.None)
    {
        Workspace = new(new Arena(problem.Links));
        Workspace.Clock.Start(0, null, default);
        Normaliser = new(Instance, Workspace.Loader, problem.Links);
        Normaliser.Load(problem, features, null, out _);
        Workspace.Presolve(toolkit ?? Toolkit.Usual, absorbs: toolkit is not null);
    }

    public Workspace<T> Workspace { get; }

    public Normaliser<T> Normaliser { get; }

    public Instance<T> Instance => Workspace.Instance;

    public Vec<T> Vector(params double[] values)
    {
        Vec<T> vector = Workspace.Arena.Vector<T>();
        values.CopyTo(vector.First(values.Length));
        return vector;
    }

    /// <summary>A copy for one node a lane, and an arena whose vectors fit it.</summary>
    public Instance<TSpread> Spread<TSpread>(out Arena arena)
        where TSpread : unmanaged, ILanes<TSpread>
    {
        arena = Workspace.Arena.Own(new Arena((Instance.Count + Matrix.Overrun) * T.Count));
        var spread = new Instance<TSpread>(arena);
        spread.Spread(Instance);
        return spread;
    }

    public void Dispose() => Workspace.Arena.Dispose();
}
