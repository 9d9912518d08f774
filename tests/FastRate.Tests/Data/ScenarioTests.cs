using System.Runtime.InteropServices;
using System.Security.Cryptography;
using FastRate.Data;
using FastRate.Data.Scenarios;

namespace FastRate.Tests.Data;

public class ScenarioTests
{
    private const int Draws = 20_000;

    [Fact]
    public void PortableMathAgreesWithTheFramework() => Assert.All(new Random(1).Draw(2000, x => (500 * x) - 250), decibels =>
    {
        double ratio = Math.Pow(10, decibels / 10);
        Assert.Equal(ratio, PortableMath.FromDecibels(decibels), 1e-13 * ratio);
        Assert.Equal(Math.Log(ratio), PortableMath.Log(ratio), 1e-13);
    });

    [Fact]
    public void RayleighGainsAreIndependentExponentials()
    {
        double[][] gains = Sample(new RayleighScenario(), 2);
        AssertDistribution(gains.Select(one => one[1]), x => 1 - Math.Exp(-x));
        Assert.Equal(1, gains.Average(one => one[1] * one[2]), 0.05);
        Assert.Equal(1, gains.Zip(gains[1..]).Average(pair => pair.First[0] * pair.Second[0]), 0.05);
        Assert.Equal(0.01, new RayleighScenario().Noise);
    }

    [Fact]
    public void UsersAreUniformInTheRingOfTheirCell()
    {
        static double Metres(double gain) => 1000 * Math.Pow(10, ((-10 * Math.Log10(gain)) - 128.1) / 37.6);
        double[][] gains = Sample(new HexagonalScenario { ShadowingDb = 0, Fading = false }, 19);
        AssertDistribution(gains.Select(one => Metres(one[0])), d => ((d * d) - (35 * 35)) / ((250 * 250) - (35 * 35)));

        // Around a whole ring of sites, the mean squared distance is the ring's plus the user's own.
        Assert.All(gains[..100], one =>
        {
            double own = Math.Pow(Metres(one[0]), 2);
            Assert.Equal(500 * 500, one[1..7].Average(gain => Math.Pow(Metres(gain), 2)) - own, 1e-3);
            Assert.Equal(500 * 500 * 3.5, one[7..19].Average(gain => Math.Pow(Metres(gain), 2)) - own, 1e-3);
        });
    }

    [Fact]
    public void ShadowingIsLogNormalAndFadingIsExponential()
    {
        double[] Direct(double shadowing, bool fading) =>
            [.. Sample(new HexagonalScenario { ShadowingDb = shadowing, Fading = fading }, 1).Select(one => one[0])];
        double[] plain = Direct(0, false);
        double[] decibels = [.. Direct(8, false).Zip(plain, (shadowed, clear) => 10 * Math.Log10(shadowed / clear))];
        Assert.Equal(0, decibels.Average(), 0.2);
        Assert.Equal(8, Math.Sqrt(decibels.Average(value => value * value)), 0.15);
        Assert.Equal(0.6827, decibels.Count(value => Math.Abs(value) < 8) / (double)Draws, 0.012);
        AssertDistribution(Direct(0, true).Zip(plain, (faded, clear) => faded / clear), x => 1 - Math.Exp(-x));
    }

    [Fact]
    public void DevicesFollowTheirPathLossAndDensity()
    {
        static double Metres(double loss) => 72.05 * Math.Pow(10, (loss - 77.18) / (loss < 77.18 ? 20 : 40));
        double[][] gains = Sample(new DeviceToDeviceScenario(), 2);
        AssertDistribution(gains.Select(one => Metres(2.5 - (10 * Math.Log10(one[0])))), d => (d - 2) / 63);

        // Two points of a square of side s are s² / 3 apart in the mean square, and the receiver adds its link's.
        double expected = (200.0 * 200 / 3) + (((65 * 65 * 65) - 8) / 3.0 / 63);
        Assert.Equal(expected, gains.Average(one => Math.Pow(Metres(-10 * Math.Log10(one[1])), 2)), 0.02 * expected);
    }

    [Fact]
    public void TheUsersOfAStationShareItsGainsAndItsBudget()
    {
        Problem problem = new HexagonalScenario { UsersPerCell = 3, Carriers = 4 }.Create(21, seed: 1);
        Assert.Equal((4, 7, 0, 3.16e-13 / 4), (problem.Carriers, problem.BudgetCount, problem.MaxPower.Length, problem.Noise[0]));
        Assert.Equal([6, 7, 8], problem.GetBudget(2).Links.ToArray());
        Assert.Equal(20, problem.GetBudget(2).Limit);
        Assert.All(problem.Gains.ToArray().Chunk(3), station => Assert.Single(station.Distinct()));
        Assert.Equal(4 * 21 * 7, problem.Gains.ToArray().Distinct().Count());
        Assert.Throws<ArgumentException>(() => new HexagonalScenario { UsersPerCell = 3 }.Create(7, 1));
        Assert.Throws<ArgumentException>(() => new HexagonalScenario { Carriers = 4096 }.Create(4096, 1));
    }

    [Fact]
    public void CarriersDifferOnlyInTheirFading()
    {
        double[] Gains(int carriers, bool fading) =>
            new HexagonalScenario { Carriers = carriers, Fading = fading }.Create(5, seed: 2).Gains.ToArray();
        (double[] faded, double[] clear) = (Gains(Draws / 25, true), Gains(Draws / 25, false));
        Assert.All(clear.Chunk(25), carrier => Assert.Equal(clear[..25], carrier));
        Assert.Equal(Gains(1, true), faded[..25]);
        AssertDistribution(faded.Zip(clear, (one, other) => one / other), x => 1 - Math.Exp(-x));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(5, 3)]
    public void EachUserHearsItsOwnStationBestOnAverage(int users, int carriers)
    {
        HexagonalScenario Cells(bool fading, bool strongest = true) =>
            new() { UsersPerCell = users, Carriers = carriers, Fading = fading, StrongestServes = strongest };
        (Problem faded, Problem clear) = (Cells(true).Create(19 * users, seed: 4), Cells(false).Create(19 * users, seed: 4));
        int[] cells = [.. Enumerable.Range(0, 19 * users).Select(k => k / users)];
        int[] Strongest(Problem problem) => [.. problem.Gains[..(cells.Length * cells.Length)].ToArray().Chunk(cells.Length)
            .Select(row => Array.IndexOf(row, row.Max()) / users)];
        Assert.Equal(cells, faded.Serving);
        Assert.Equal(cells, Strongest(clear));
        Assert.NotEqual(cells, Strongest(Cells(false, strongest: false).Create(19 * users, seed: 4)));
        Assert.Equal((19, carriers, 20, 0), (faded.Stations, faded.Carriers, faded.StationPower[0], faded.MaxPower.Length));

        // With other users or other shadowing, the mean ratio would be far above 1.
        Assert.Equal(1, faded.StationGains.ToArray().Select((gain, at) => gain / clear.StationGains[at]).Average(), 0.2);
        var filled = new double[faded.Gains.Length];
        Cells(true).Fill(filled, 19 * users, seed: 4);
        Assert.Equal(filled, faded.Gains);
    }

    [Fact]
    public void WhatIsTooLargeForLinksIsDrawnAsStations()
    {
        Problem one = new HexagonalScenario { UsersPerCell = 100 }.Create(300, seed: 1);
        Problem two = new HexagonalScenario { UsersPerCell = 100, Carriers = 2 }.Create(300, seed: 1);
        Assert.Equal((0, 3), (one.Stations, two.Stations));
        Assert.Equal(one.Gains, two.Gains[..(300 * 300)]);
    }

    // Users rely on these never changing. If this fails, the change to the generator is what is wrong.
    [Fact]
    public void ASeedGivesTheSameBitsForEver()
    {
        Scenario[] scenarios = [new RayleighScenario(), new HexagonalScenario(), new DeviceToDeviceScenario()];
        static string Hash(Problem problem) => Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes(problem.Gains)))[..16];
        Assert.Equal(
            ["2E0676AF28FBEC8B", "8396558479AC108C", "67CE8D1E925F0ED0"],
            scenarios.Select(scenario => Hash(scenario.Create(19, seed: 7, index: 3))));
    }

    private static double[][] Sample(Scenario scenario, int links) =>
        [.. Enumerable.Range(0, Draws).Select(index => scenario.Create(links, 1, index).Gains.ToArray())];

    // Kolmogorov's test at the 0.1% level.
    private static void AssertDistribution(IEnumerable<double> values, Func<double, double> distribution)
    {
        double distance = values.Order().Select((value, rank) => Math.Abs(distribution(value) - ((rank + 0.5) / Draws))).Max();
        Assert.InRange(distance, 0, 1.95 / Math.Sqrt(Draws));
    }
}
