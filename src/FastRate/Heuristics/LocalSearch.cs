using FastRate.Kernels;
using FastRate.Model;

namespace FastRate.Heuristics;

/// <summary>Looks for good powers without a proof.</summary>
internal sealed class LocalSearch<T>(Workspace<T> workspace, Incumbent<T> incumbent)
    where T : unmanaged, ILanes<T>
{
    private readonly Instance<T> instance = workspace.Instance;
    private readonly Vec<T> power = workspace.Arena.Vector<T>();

    public void Run()
    {
        instance.Limit.CopyTo(power, instance.Stride);
        incumbent.Keep(power, incumbent.Climber.Climb(power, 1e-4));
        for (int k = 0; k < Math.Min(instance.Count, 64) && !workspace.Clock.Expired; k++)
        {
            power.Fill(0, instance.Stride);
            power.At(k) = 1;
            incumbent.Keep(power, incumbent.Climber.Climb(power, 1e-4));
        }

        incumbent.Polish();
    }
}
