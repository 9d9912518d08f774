using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace FastRate.Tests;

/// <summary>The library's folders depend on each other one way.</summary>
public class LayerTests
{
    // From the bottom up. A folder may use those of the rows before its own.
    private static readonly string[][] Layers =
    [
        ["Numerics"],
        ["Model", "Numerics.Highs"],
        ["Presolve"],
        ["Responses", "Search"],
        ["Heuristics"],
        ["Relaxations.Prices.Tables", "Relaxations.Dc", "Relaxations.Coordinates.Terms"],
        ["Relaxations.Prices.Bounds", "Relaxations.Prices.Reductions"],
        ["Relaxations.Prices.Nodes", "Relaxations.Coordinates.Sinrs", "Relaxations.Coordinates.Fractions"],
        ["Relaxations.Prices", "Relaxations.Coordinates"],
        ["Exact"],
        ["Downlinks", "Discrete"],
        ["Networks", "Carriers", "Objectives"],
        ["Networks.Neighbourhoods", "TimeSharing", "Objectives.Fairness", "Objectives.Efficiency"],
        ["Engine"],
        ["Solvers"],
    ];

    private static readonly (IType User, IType Used)[] Uses = FindUses();

    [Fact]
    public void EachFolderUsesOnlyThoseBelowIt()
    {
        Assert.Contains(Uses, use => FolderOf(use.User) == "Heuristics" && FolderOf(use.Used) == "Responses");
        Assert.Empty(Uses.Where(use => LayerOf(use.Used) >= LayerOf(use.User)).Select(use => $"{use.User} uses {use.Used}"));
    }

    [Fact]
    public void DecompositionsSeeTheExactSearchThroughItsInterfaceAlone()
    {
        (IType User, IType Used)[] uses = [.. Uses.Where(use =>
            FolderOf(use.User).Split('.')[0] is "Networks" or "Carriers" or "TimeSharing" or "Objectives" or "Downlinks")];
        string[] exact = [.. uses.Where(use => FolderOf(use.Used).Split('.')[0] is "Exact" or "Relaxations")
            .Select(use => use.Used.Name.Split('`')[0])];
        Assert.Contains("ISubproblemSearch", exact);
        Assert.Empty(exact.Except(
        [
            "ISubproblemSearch", "IRival", "Subproblem", "SubproblemPlan", "SubproblemStart", "SubproblemResult", "Subnetwork",
            "WholeAsSubproblem",
        ]));
        Assert.DoesNotContain(uses, use => use.Used.Name is nameof(Problem) or nameof(SolverOptions));
    }

    private static (IType, IType)[] FindUses()
    {
        Architecture library = new ArchLoader().LoadAssembly(typeof(Solver).Assembly).Build();
        static bool IsOurs(IType type) =>
            type is not GenericParameter && type.FullName.StartsWith("FastRate.", StringComparison.Ordinal);
        return [.. library.Types.Where(IsOurs).SelectMany(user => user.Dependencies
            .Select(dependency => dependency.Target)
            .Where(used => IsOurs(used) && FolderOf(used) != FolderOf(user))
            .Select(used => (user, used))).Distinct()];
    }

    // The public types share one namespace. All but the solvers are data, which the model works with.
    private static string FolderOf(IType type) =>
        type.Namespace.FullName == "FastRate.Model.Goals" ? "Model"
        : type.Namespace.FullName != "FastRate" ? type.Namespace.FullName["FastRate.".Length..]
        : type.FullName.Split('+')[0] is "FastRate.Solver" or "FastRate.RateRegion" or "FastRate.BatchSolver"
            or "FastRate.WarmUpRun" or "FastRate.FeatureWarmUp" or "FastRate.SearchSplitting"
            ? "Solvers"
        : "Model";

    private static int LayerOf(IType type) =>
        Array.FindIndex(Layers, layer => layer.Contains(FolderOf(type))) is >= 0 and int place
            ? place
            : throw new InvalidOperationException($"{FolderOf(type)} needs a place among the layers.");
}
