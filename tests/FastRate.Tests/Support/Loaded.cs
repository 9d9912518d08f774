using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Tests.Support;

/// <summary>A problem in normal form, for tests of the steps inside a solve.</summary>
internal sealed class Loaded<T> : IDisposable
    where T : unmanaged, ILanes<T>
{
    public Loaded(Problem problem)
    {
        Workspace = new(new Arena(problem.Links));
        Workspace.Clock.Start(0, null, default);
        Normaliser = new(Instance);
        Normaliser.LoadLinks(problem);
        Normaliser.TryLoadMatrix(problem, null);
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

    public double[] Values(Vec<T> vector) => vector.First(Instance.Count).ToArray();

    public void Dispose() => Workspace.Arena.Dispose();
}
