using FastRate.Benchmarks;
using FastRate.Downlinks;
using FastRate.Exact;
using FastRate.Search;

namespace FastRate.Tests.Downlinks;

/// <summary>The neighbourhoods alone, with no tree to hide a bound that is too low, against the tree's optimum.</summary>
public class StationNeighbourhoodTests
{
    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void TheirBoundHoldsAndComesNear(bool hasCaps, bool hasCosts)
    {
        using var arena = new Arena(32);
        var search = new StationSearch<Lanes256, Singles256>(arena, new SubproblemSearch<Lanes256, Singles256>(arena, null));
        double[] ratios = [.. Enumerable.Range(0, 12 * Soak.Scale).Select(seed =>
        {
            Write(search.Carrier, new(seed), hasCaps, hasCosts);
            double optimum = Solve(search, new(Off: Techniques.StationNeighbourhoods), long.MaxValue).Objective;
            return Solve(search, new(Techniques.StationTree, Techniques.StationNeighbourhoods), 6000).State.Bound / optimum;
        }).Order()];

        // The harmonic bound meets a cap at one power, and a cost moves the best power off it.
        double near = hasCaps && hasCosts ? 1.03 : 1.005;
        Assert.True(ratios[0] >= 1 && ratios[ratios.Length / 3] < near, string.Join(", ", ratios));
    }

    private static SubproblemResult Solve(IStationSearch search, Toolkit toolkit, long nodes)
    {
        var clock = new Clock();
        clock.Start(0, null, default);
        return search.Solve(
            new double[search.Carrier.Stations],
            new(new SearchPlan(1, nodes, 1 << 24, toolkit, null), new(0, 1e-5), clock, SubproblemStart.Guess));
    }

    // Stations in a row, so that neighbourhoods of five leave something out.
    private static void Write(StationCarrier carrier, Random random, bool hasCaps, bool hasCosts)
    {
        carrier.Begin(random.Next(3, 8));
        for (int station = 0; station < carrier.Stations; station++)
        {
            for (int users = random.Next(1, 4); users > 0; users--)
            {
                double cap = hasCaps ? random.Decades(0.5, 2) : double.PositiveInfinity;
                Span<double> heard = carrier.Add(station, new(random.Decades(-2.5, -1), random.Decades(-0.5, 0), 1, cap)
                {
                    Cost = hasCosts ? random.NextDouble() : 0,
                });
                for (int other = 0; other < heard.Length; other++)
                {
                    heard[other] = other == station ? 0 : random.Decades(-1, 0.5) * Math.Pow(0.2, Math.Abs(other - station));
                }
            }
        }
    }
}
