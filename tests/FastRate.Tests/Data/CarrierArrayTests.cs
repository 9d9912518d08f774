using System.Text;
using FastRate.Data;
using FastRate.Data.Arrays;
using FastRate.Data.Layouts;

namespace FastRate.Tests.Data;

/// <summary>Carriers, and users × stations, in arrays and tables.</summary>
public class CarrierArrayTests : CommandTest
{
    private static readonly ReadOptions OnCarriers = Fixtures.Options with { Carriers = true };
    private static readonly ReadOptions Served = new() { Noise = [1], StrongestServes = true, StationPower = [5, 7] };

    [Theory]
    [InlineData(4, 2, BatchAxis.First)]
    [InlineData(4, 2, BatchAxis.Last)]
    [InlineData(1, 2, BatchAxis.First)]
    [InlineData(1, 2, BatchAxis.Last)]
    [InlineData(4, 1, BatchAxis.First)]
    [InlineData(4, 1, BatchAxis.Last)]
    public void CarriersLieNextToTheMatrix(int carriers, int links, BatchAxis axis)
    {
        static double Gain(int instance, int carrier, int k, int l) => (1000 * instance) + (100 * carrier) + (10 * k) + l;
        byte[] file = axis == BatchAxis.First
            ? Npy([5, 3, carriers, links, links], at => Gain((3 * at[0]) + at[1], at[2], at[3], at[4]))
            : Npy([links, links, carriers, 5, 3], at => Gain((3 * at[3]) + at[4], at[2], at[0], at[1]));
        ProblemEntry[] entries =
            Fixtures.Read(file, OnCarriers with { BatchAxis = axis, Rows = RowMeaning.Transmitter, Take = 14 });
        Assert.Equal(
            Each([14, carriers, links, links], at => Gain(at[0], at[1], at[3], at[2])), entries.SelectMany(Fixtures.GainsOf));
        Assert.All(entries, entry => Assert.Equal((true, carriers), (entry.Problem!.HasCarriers, entry.Problem.Carriers)));
    }

    // Five instances of four carriers and three links, of which two are kept.
    [Theory]
    [InlineData("ick")]
    [InlineData("kci")]
    [InlineData("ck")]
    [InlineData("kc")]
    [InlineData("ic")]
    [InlineData("ik")]
    [InlineData("c")]
    [InlineData("k")]
    [InlineData("i")]
    public void NoiseMayHaveAnyOfTheAxes(string axes)
    {
        double Noise(Func<char, int> at) => 1 + axes.Sum(axis => at(axis) * Math.Pow(10, "ick".IndexOf(axis)));
        int[] shape = [.. axes.Select(axis => 5 - "ick".IndexOf(axis))];
        File.WriteAllBytes(At("n.npy"), Npy(shape, at => Noise(axis => at[axes.IndexOf(axis)])));
        ProblemEntry[] entries =
            Fixtures.Read(Npy([5, 4, 3, 3], _ => 1), WithFile("noise", OnCarriers with { Noise = null, Links = 2 }));
        Assert.Equal(
            Each([5, 4, 2], at => Noise(axis => at["ick".IndexOf(axis)])),
            Each([5, 4, 2], at => entries[at[0]].Problem!.NoiseAt(at[2], at[1])));
    }

    [Theory]
    [InlineData(new[] { 4, 4, 3, 3 }, new[] { 4, 3 }, "Give it as 4 × 4 × 3")]
    [InlineData(new[] { 1, 3, 3, 3 }, new[] { 3 }, "Give it as 3 × 3")]
    [InlineData(new[] { 3, 3, 3, 5 }, new[] { 3, 3 }, "more than one of its axes")]
    [InlineData(new[] { 4, 3, 3 }, new[] { 7, 3 }, "4 × 3 (carriers × links)")]
    public void NoiseThatLeavesADoubtOrDoesNotFitIsRefused(int[] gains, int[] noise, string message)
    {
        File.WriteAllBytes(At("n.npy"), Npy(noise, _ => 1));
        AssertRefused(Npy(gains, _ => 1), WithFile("noise", OnCarriers with { Noise = null }), message);
    }

    [Fact]
    public void EachRowIsACarrierWithItsOwnNoise()
    {
        var options = new ReadOptions { Carriers = true, Columns = "noise:1,gains:4,max-sinr:2,max-carrier-power:1" };
        Problem problem = Fixtures.Read("5,1,2,3,4,7,8,9\n6,4,3,2,1,7,8,9", options).Single().Problem!;
        Assert.Equal([5, 5, 6, 6, 7, 8, 9], [.. problem.Noise, .. problem.MaxSinr, .. problem.MaxCarrierPower]);
        problem = Fixtures.Read("5,1,2,3,4,7,8,9\n6,4,3,2,1,7,8,2", options).Single().Problem!;
        Assert.Equal([9, 9, 2, 2], problem.MaxCarrierPower.ToArray());
        AssertRefused("5,1,2,3,4,7,8,9\n6,4,3,2,1,7,2,9"u8.ToArray(), options, "maxSinr differs between carriers");
    }

    [Theory]
    [InlineData("9,2\n3,8\n7,4", Layout.Matrix, RowMeaning.Receiver)]
    [InlineData(",0,1\n0,9,2\n1,3,8\n2,7,4", Layout.Matrix, RowMeaning.Receiver)]
    [InlineData("user,north,south\na,9,2\nb,3,8\nc,7,4", Layout.Matrix, RowMeaning.Receiver)]
    [InlineData("[9 3 7; 2 8 4]", Layout.Matrix, RowMeaning.Transmitter)]
    [InlineData("""{"gains": [[9, 2], [3, 8], [7, 4]]}""", Layout.Matrix, RowMeaning.Receiver)]
    [InlineData("""{"carriers": [[[9, 2], [3, 8], [7, 4]]]}""", Layout.Matrix, RowMeaning.Receiver)]
    [InlineData("20,5,4\n10,1,9\n20,1,2\n10,2,3\n20,2,8\n10,5,7", Layout.List, RowMeaning.Receiver)]
    public void UsersBecomeLinksFromTheirStations(string text, Layout layout, RowMeaning rows)
    {
        ProblemEntry entry = Fixtures.Read(text, Served with { Layout = layout, Rows = rows }).Single();
        Assert.Equal([9, 2, 9, 3, 8, 3, 7, 4, 7], Fixtures.GainsOf(entry));
        Assert.Equal([0, 2], entry.Problem!.GetBudget(0).Links.ToArray());
        Assert.Equal((5, 7), (entry.Problem.GetBudget(0).Limit, entry.Problem.GetBudget(1).Limit));
    }

    [Theory]
    [InlineData("1,9,2\n2,3,8\n3,7,4", "counts up like an index")]
    [InlineData("n/a,n/a,2\n5,3,8\n3,7,4", "Line 1 was taken for a heading")]
    public void WhatCouldBeAUserOrAStationOrALabelIsWarnedOf(string text, string warning)
    {
        using var file = ProblemFile.Open(new MemoryStream(Encoding.UTF8.GetBytes(text)), Served);
        Assert.Contains(warning, Assert.Single(file.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void StationsServeOnCarriersInABatch()
    {
        static double Gain(int instance, int carrier, int user, int station) =>
            (1000 * instance) + (100 * carrier) + (10 * user) + station;
        int[] serving = [1, 0, 1];
        byte[] last = Npy([3, 2, 4, 5], at => Gain(at[3], at[2], at[0], at[1]));
        ReadOptions options = Served with { StrongestServes = false, Serving = serving, Carriers = true };
        Assert.Equal(
            Each([5, 4, 3, 3], at => Gain(at[0], at[1], at[2], serving[at[3]])),
            Fixtures.Read(last, options).SelectMany(Fixtures.GainsOf));
        AssertRefused(last, Served with { Carriers = true }, "Choose with --batch-axis");
    }

    [Fact]
    public void ServingAndStationPowerMayDifferByInstance()
    {
        (byte[] gains, ReadOptions options) = (Npy([5, 3, 2], _ => 1), Served with { BatchAxis = BatchAxis.First });
        File.WriteAllBytes(At("n.npy"), Npy([5, 3], at => at[0] == at[1] ? 0 : 1));
        Problem served = Fixtures.Read(gains, WithFile("serving", options with { StrongestServes = false }))[2].Problem!;
        Assert.Equal([2], served.GetBudget(0).Links.ToArray());
        File.WriteAllBytes(At("n.npy"), Npy([5, 2], at => (10 * at[0]) + at[1]));
        Problem limited = Fixtures.Read(gains, WithFile("stationPower", options with { StationPower = null }))[3].Problem!;
        Assert.Equal(30, limited.GetBudget(0).Limit);
    }

    [Theory]
    [InlineData(new[] { 5000, 2, 2 }, false, "from 1 to 4096 carriers")]
    [InlineData(new[] { 2, 300, 300 }, false, "up to 256 links")]
    [InlineData(new[] { 4096, 200, 200 }, false, "at most 16777216 gains")]
    [InlineData(new[] { 4096, 200, 100 }, true, "at most 67108864 gains")]
    [InlineData(new[] { 4096, 5, 4096 }, true, "at most 67108864 gains")]
    [InlineData(new[] { 2, 2, 5000 }, true, "5000 stations")]
    public void SizesAreCheckedBeforeAnythingIsRead(int[] shape, bool stations, string message)
    {
        var empty = new MemoryArray("gains", "test", Longs(shape), []);
        ReadOptions options = OnCarriers with { StrongestServes = stations, BatchAxis = BatchAxis.First };
        Exception error = Assert.Throws<InvalidDataException>(() => ArrayInstances.Open([empty], options, columns: null));
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
    }

    private static void AssertRefused(byte[] file, ReadOptions options, string message) =>
        Assert.Contains(message, Fixtures.ErrorOf(() => Fixtures.Read(file, options)), StringComparison.Ordinal);

    private static IEnumerable<double> Each(int[] shape, Func<int[], double> value) => shape
        .Aggregate(
            (IEnumerable<int[]>)[[]],
            (all, length) => all.SelectMany(at => Enumerable.Range(0, length).Select(i => (int[])[.. at, i])))
        .Select(value);

    private static long[] Longs(int[] shape) => Array.ConvertAll(shape, length => (long)length);

    private static byte[] Npy(int[] shape, Func<int[], double> value) =>
        [.. NpyHeader.Write("<f8", Longs(shape)), .. Each(shape, value).SelectMany(BitConverter.GetBytes)];

    private ReadOptions WithFile(string field, ReadOptions options) =>
        options with { Sources = new Dictionary<string, string> { [field] = $"file:{At("n.npy")}" } };
}
