using static FastRate.Tests.Support.StationProblems;

namespace FastRate.Tests.Api;

public class SlotAllocationTests
{
    public enum Kind
    {
        Stations,
        Exclusive,
        ExclusiveWithCap,
        SharedWithCap,
        Masks,
        Links,
    }

    [Theory]
    [InlineData(Kind.Stations, 7, 1, Method.Auto)]
    [InlineData(Kind.Stations, 3, 4, Method.Auto)]
    [InlineData(Kind.Exclusive, 19, 1, Method.Auto)]
    [InlineData(Kind.Exclusive, 7, 13, Method.Local)]
    [InlineData(Kind.ExclusiveWithCap, 7, 13, Method.Auto)]
    [InlineData(Kind.ExclusiveWithCap, 2, 3, Method.Auto)]
    [InlineData(Kind.ExclusiveWithCap, 7, 1, Method.Local)]
    [InlineData(Kind.SharedWithCap, 3, 1, Method.Auto)]
    [InlineData(Kind.SharedWithCap, 2, 3, Method.Auto)]
    [InlineData(Kind.Masks, 3, 4, Method.Auto)]
    [InlineData(Kind.Links, 3, 4, Method.Auto)]
    [InlineData(Kind.Links, 12, 8, Method.Auto)]
    [InlineData(Kind.Exclusive, 7, 4, Method.Fp)]
    public void NoSlotAfterAWarmUpAllocatesAnything(Kind kind, int stations, int carriers, Method method)
    {
        Problem[] slots = [.. Enumerable.Range(0, 16 * Soak.Scale).Select(seed => Slot(kind, seed, stations, carriers))];

        // What it is warmed up on is easier than the slots: few of its users count.
        Problem like = Slot(kind, -1, stations, carriers);
        like.Weights = [.. Enumerable.Range(0, like.Links).Select(k => k < 2 ? 1 : 1e-6)];
        (double[] power, double[] rates) = (new double[like.PowerCount], new double[like.Links]);
        var options = new SolverOptions { Method = method, TimeLimit = TimeSpan.FromMicroseconds(500), WarmStart = true };
        using var solver = new Solver(like.Links, options);
        solver.WarmUp(awaitsOptimiser: false, like);
        (long managed, long native) = (GC.GetAllocatedBytesForCurrentThread(), NativeAllocations.OnThisThread);
        for (int at = 0; at < slots.Length; at++)
        {
            options.TimeLimit = TimeSpan.FromMicroseconds(at % 2 == 0 ? 500 : 5000);
            solver.Solve(slots[at], power, rates);
        }

        Assert.Equal((0, 0), (GC.GetAllocatedBytesForCurrentThread() - managed, NativeAllocations.OnThisThread - native));
    }

    [Fact]
    public void BuffersAndHighsAreBothCounted()
    {
        Problem problem = Slot(Kind.Exclusive, 0, 2, 3);
        using var solver = new Solver(problem.Links, new() { TimeLimit = TimeSpan.Zero });
        long Allocations()
        {
            long before = NativeAllocations.OnThisThread;
            solver.Solve(problem);
            return NativeAllocations.OnThisThread - before;
        }

        Assert.NotEqual(0, Allocations());
        Assert.Equal(0, Allocations());
        solver.Options.TimeLimit = null;
        Allocations();
        Assert.NotEqual(0, Allocations());
    }

    private static Problem Slot(Kind kind, int seed, int stations, int carriers)
    {
        Problem problem = Cells(seed + 100, stations, kind == Kind.Links ? 1 : 4, carriers);
        problem.ExclusiveStations = kind is Kind.Exclusive or Kind.ExclusiveWithCap or Kind.Masks;
        problem.MaxSinr = kind is Kind.ExclusiveWithCap or Kind.SharedWithCap ? [158] : [];
        problem.MaxCarrierPower = kind == Kind.Masks ? new Random(seed).Draw(problem.PowerCount, x => x < 0.2 ? 0 : x) : [];
        if (kind == Kind.Links)
        {
            problem.StationPower = [];
            problem.MaxPower = [1];
            return problem.AsLinks();
        }

        return problem;
    }
}
