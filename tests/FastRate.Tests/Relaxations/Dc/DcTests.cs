using FastRate.Numerics.Highs;
using FastRate.Relaxations.Dc;

namespace FastRate.Tests.Relaxations.Dc;

public sealed class DcTests : IDisposable
{
    private readonly Arena arena = new(4);

    public void Dispose() => arena.Dispose();

    [Fact]
    public void HighsSolvesAProgramWithKnownDuals()
    {
        LinearProgram program = TwoByTwo(2);
        Assert.True(program.TrySolve());
        Assert.Equal([2, 2], program.Primal.ToArray());
        Assert.Equal([1, 1], program.Dual.ToArray());
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(1e16)]
    public void AnEntryThatHighsWouldMishandleIsAFailure(double entry) => Assert.False(TwoByTwo(entry).TrySolve());

    [Fact]
    public void TheLoaderTakesTheFileThatIsNamedAndNoOther()
    {
        string[] bundled =
            Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "runtimes"), "*highs*", SearchOption.AllDirectories);
        nint Load(string path) => HighsLoader.Load(path, typeof(Solver).Assembly, null);
        Assert.Equal(5, bundled.Length);
        Assert.Single(bundled, path => Record.Exception(() => Load(path)) is null);
        DllNotFoundException error = Assert.Throws<DllNotFoundException>(() => Load("no-such-library"));
        Assert.Contains("FASTRATE_HIGHS", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void FailingProgramsCostNodesButNotCorrectness()
    {
        ReferenceCase known = ReferenceCase.Named("weighted-total-4-30dB");
        var failing = new SolverOptions
        {
            Method = Method.Dc,
            AbsoluteGap = 1e-3,
            Toolkit = new(Off: Techniques.LinearPrograms | Techniques.Heuristics),
        };
        known.AssertSolved(failing);
        SolverOptions working = failing.Clone();
        working.Toolkit = new(Off: Techniques.Heuristics);
        Assert.True(known.Problem.Solve(failing).Result.Nodes > known.Problem.Solve(working).Result.Nodes);
    }

    [Fact]
    public void AnyMultiplesGiveAValidBound()
    {
        // With λ the share of the first vertex: min(4 λ, 2 − 2 λ) subject to λ ≤ 1/4 is at most 1.
        var table = new VertexTable(arena);
        table.Reset(2);
        Assert.True(table.TryAddConstraint([-0.75, 0.25]));
        new double[] { 4, 0 }.CopyTo(table.AddEstimate());
        new double[] { 0, 2 }.CopyTo(table.AddEstimate());
        Assert.InRange(table.Solve(new(arena), level: 0, unit: 1), 1, 1 + 1e-9);

        var random = new Random(1);
        Assert.All(Enumerable.Range(0, 1000), _ => Assert.True(table.Certify(random.Draw(3, x => 5 * x)) >= 1));
        Assert.Equal(double.PositiveInfinity, table.Certify([1, 0, 0]));
        Assert.Equal(double.PositiveInfinity, table.Certify([double.NaN, 1, 0]));
    }

    [Fact]
    public void ACutTouchesTheConcaveFunctionAndLiesAboveIt()
    {
        Problem problem = Problems.Rayleigh(5, 1);
        using var loaded = new Loaded<Lanes256>(problem);
        double F(double[] power) =>
            Enumerable.Range(0, 5).Sum(k => Math.Log(1 + (power.Select((p, l) => problem.Gains[(5 * k) + l] * p).Sum() / 0.01)));
        var random = new Random(1);
        double[] at = random.Draw(5, x => x);
        var cuts = new CutPool<Lanes256>(loaded.Instance, loaded.Workspace.Arena);
        cuts.AddTangentAt(loaded.Vector(at));
        Assert.InRange(cuts.ValueAt(0, loaded.Vector(at)), F(at), F(at) + 1e-10);
        Assert.All(Enumerable.Range(0, 100).Select(_ => random.Draw(5, x => x * x)),
            power => Assert.True(cuts.ValueAt(0, loaded.Vector(power)) >= F(power)));
    }

    [Fact]
    public void ThePapersSettingsSolveTheReferenceCases() => Assert.All(
        ["total-3-10dB", "weighted-total-4-10dB", "per-link-2-10dB", "min-rates-total-3-10dB"],
        name => ReferenceCase.Named(name).AssertSolved(new() { Method = Method.Dc, AbsoluteGap = 1e-2, PaperSettings = true }));

    // Maximise 3 x + 2 y with x + y ≤ 4 and entry × x + y ≤ 6.
    private LinearProgram TwoByTwo(double entry)
    {
        var program = new LinearProgram(arena);
        program.Clear();
        program.AddColumn(3, 0, double.PositiveInfinity);
        program.AddColumn(2, 0, double.PositiveInfinity);
        program.AddRow([1, 1], double.NegativeInfinity, 4);
        program.AddRow([entry, 1], double.NegativeInfinity, 6);
        return program;
    }
}
