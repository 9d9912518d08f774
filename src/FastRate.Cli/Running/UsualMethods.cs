using FastRate.Engine;
using FastRate.Model;

namespace FastRate.Cli.Running;

/// <summary>The baselines that a study runs unless others are named.</summary>
internal static class UsualMethods
{
    private static readonly Method[] Continuous =
    [
        Method.Auto, Method.Local, Method.Greedy, Method.Equal, Method.SirBalancing, Method.Waterfilling,
        Method.IterativeWaterfilling, Method.Wmmse, Method.Fp,
    ];

    private static readonly Method[] OfPaper =
        [Method.Auto, Method.IterativeWaterfilling, Method.Greedy, Method.Waterfilling, Method.Equal, Method.SirBalancing];

    /// <summary>By the first instance that can be read.</summary>
    public static Method[] ToCompare(Input input) => First(input) switch
    {
        { Levels.Top: 1, Carriers: 1 } => [Method.Auto, Method.Local, .. Router.LinkSchedulers, Method.Equal, Method.Random],
        { Levels: not null, Carriers: 1 } => [.. Continuous, Method.Fplinq, Method.GreedyLinks, Method.Random],
        Problem problem when problem.Features.Has(Features.Discrete) => [.. Continuous, Method.Random],
        _ => input.HasMinRates() ? [.. Continuous, Method.LeastPower] : Continuous,
    };

    /// <inheritdoc cref="ToCompare"/>
    public static Method[] ToSweep(Input input) => First(input) is { Levels.Top: 1, Carriers: 1 }
        ? [Method.Auto, Method.Fplinq, Method.ItlinqPlus, Method.GreedyLinks, Method.Equal, Method.Random]
        : OfPaper;

    private static Problem? First(Input input) => input.Kinds().FirstOrDefault(entry => entry.IsValid)?.Problem;
}
