using System.Globalization;
using System.Text;
using FastRate.Data;
using FastRate.Data.Arrays;

namespace FastRate.Tests.Cli;

/// <summary>Each way to write down a problem gives what its JSON gives, or else says what is in doubt.</summary>
public class LayoutTests : CommandTest
{
    private const string Flags = "--noise 0.1 --max-power 1 --format json";
    private const string Pair = """{"gains": [[[4, 1], [0.25, 2]], [[3, 0.5], [2, 7]]]}""";
    private const string Single = """{"gains": [[4, 1], [0.25, 2]]}""";

    protected override bool IgnoresTimes => true;

    public static TheoryData<string, string, string> Texts => new()
    {
        { "4,1,0.25,2\n3,0.5,2,7", "--layout flat-rows", Pair },
        { "a,b,c,d\n4,1,0.25,2\n3,0.5,2,7", "--layout flat-rows", Pair },
        { "9 4 1 0.25 2\n5 3 0.5 2 7", "--columns skip:1,gains:4", Pair },
        { "4,3\n0.25,2\n1,0.5\n2,7", "--layout flat-columns", Pair },
        { "4,1\n0.25,2\n\n3,0.5\n2,7", "--layout stacked", Pair },
        { "tx,rx,gain\n0,0,4\n1,0,1\n0,1,0.25\n1,1,2", "--layout list", Single },
        { "gain,rx,tx\n4,0,0\n1,0,1\n0.25,1,0\n2,1,1", "--layout list", Single },
        { "[[[[4, 1], [0.25, 2]]], [[[3, 0.5], [2, 7]]]]", "--batch-axis first", Pair },
        { "      0    1\n0  4.00  1.0\n1  0.25  2.0", "", Single },
        { "tensor([[4.0000, 1.0000],\n        [0.2500, 2.0000]])", "", Single },
        { "1.0e-02 *\n\n400 100\n25 200", "", Single },
        { "# name: G\n# type: matrix\n# rows: 2\n# columns: 2\n 4 1\n 0.25 2\n", "", Single },
        {
            "4,1,0.25,2,1,3\n3,0.5,2,7,2,1", "--columns gains:4,weights:2",
            """{"gains": [[[4, 1], [0.25, 2]], [[3, 0.5], [2, 7]]], "weights": [[1, 3], [2, 1]]}"""
        },
    };

    [Theory]
    [MemberData(nameof(Texts))]
    public void ALayoutGivesTheResultsOfItsJson(string text, string flags, string json) =>
        AssertSame(Succeeds($"solve - {Flags} --batch-axis first", json), Succeeds($"solve - {Flags} {flags}", text));

    [Theory]
    [MemberData(nameof(Texts))]
    public void ALayoutSurvivesCarriageReturnsAndAByteOrderMark(string text, string flags, string json) => AssertSame(
        Succeeds($"solve - {Flags} --batch-axis first", json),
        Succeeds($"solve - {Flags} {flags}", "\uFEFF" + text.Replace("\n", "\r\n", StringComparison.Ordinal)));

    [Theory]
    [InlineData("4,1,0.25,2\n3,0.5,2,7\n", Layout.FlatRows)]
    [InlineData("4,3\n0.25,2\n1,0.5\n2,7\n", Layout.FlatColumns)]
    [InlineData("First\n4,1\n0.25,2\n\nSecond\n3,0.5\n2,7\n", Layout.Stacked)]
    [InlineData("instance,tx,rx,gain\n0,0,0,4\n0,1,0,1\n0,0,1,0.25\n0,1,1,2\n", Layout.List)]
    public Task DamagedLayoutsGiveOnlyCleanErrors(string text, Layout layout) =>
        Damage.AssertOnlyCleanErrors(Encoding.UTF8.GetBytes(text), Fixtures.Options with { Layout = layout });

    [Theory]
    [InlineData("G = 1e-3 * ...\n[4 1; 0.25 2]", "line 1")]
    [InlineData("G = np.transpose(\n[[4, 1], [0.25, 2]])", "line 1")]
    [InlineData("4,1,0.25,2\n3,0.5,2,7", "--layout flat-rows")]
    [InlineData("4,1\n0.25,2\n3,0.5\n2,7\n1,1\n1,1", "--layout stacked")]
    [InlineData("{\"tool\": \"trace\"}\n1,2\n3,4\n5,6", "JSON Lines")]
    public void WhatWouldBeMisreadIsRefused(string text, string message) => Refuses($"solve - {Flags}", message, text);

    [Theory]
    [InlineData(",rx0,rx1\ntx0,4,1\ntx1,0.25,2", "--rows transmitter")]
    [InlineData("0,4,1\n1,0.25,2\n2,3,5", "index")]
    public void WhatCouldBeEitherIsReadWithAWarning(string text, string warning) =>
        Assert.Contains(warning, Succeeds($"solve - {Flags}", text).Error, StringComparison.Ordinal);

    [Theory]
    [InlineData("beside.mat", "ch.in.G")]
    [InlineData("fields.npz", "--weights var:weights")]
    public void WhatLiesBesideTheGainsIsNamed(string name, string warning)
    {
        File.Copy(Fixtures.PathOf(name), At(name));
        Assert.Contains(warning, Run($"solve @{name} {Flags}").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void FieldsComeFromVariablesAndFilesForEachInstance()
    {
        static string List(IEnumerable<double> values) =>
            string.Join(',', values.Select(value => value.ToString(CultureInfo.InvariantCulture)));
        File.Copy(Fixtures.PathOf("fields.npz"), At("in.npz"));
        File.WriteAllLines(At("weights.csv"), Fixtures.Gains.Select(gains => List(gains[..3].Select(gain => gain + 1))));
        Outcome expected = Succeeds("solve - --format json", string.Join('\n', Fixtures.Gains.Select((gains, n) =>
            $$"""{"gains": [[{{string.Join("],[", gains.Chunk(3).Select(List))}}]], "noise": {{n + 1}}, "maxPower": [1, 2, 3],"""
            + $$""" "weights": [{{List(gains[..3].Select(gain => gain + 1))}}]}""")));
        const string Solve = "solve @in.npz --variable H --noise var:sigma --max-power var:pmax --format json";
        AssertSame(expected, Succeeds($"{Solve} --weights var:weights"));
        AssertSame(expected, Succeeds($"{Solve} --weights file:{At("weights.csv")}"));
    }

    [Theory]
    [InlineData("--noise -40dBm/Hz --bandwidth 1MHz", "--noise 0.1")]
    [InlineData("--noise -43dBm/Hz --noise-figure 3dB --bandwidth 1MHz", "--noise 0.1")]
    [InlineData("--noise 1/10 --weights 1/4,3/4", "--noise 0.1 --weights 0.25,0.75")]
    [InlineData("--noise 0.1 --min-sinr 4", "--noise 0.1 --min-rates 2.321928094887362")]
    public void OtherUnitsGiveTheSameProblem(string flags, string plain) => AssertSame(
        Succeeds($"solve - --max-power 1 --format json {plain}", Single),
        Succeeds($"solve - --max-power 1 --format json {flags}", Single));

    [Fact]
    public void SeveralBatchAxesAreCountedWithTheLastFastest()
    {
        byte[] file =
            [.. NpyHeader.Write("<f8", 2, 3, 4, 4), .. Enumerable.Range(1, 96).SelectMany(i => BitConverter.GetBytes(1.0 * i))];
        Assert.Equal(Enumerable.Range(1, 96).Select(i => 1.0 * i),
            Fixtures.Read(file).SelectMany(Fixtures.GainsOf));
    }

    [Theory]
    [InlineData("--weights 1,2", "Weighted sum rate")]
    [InlineData("--bandwidth 1MHz", "Mbit/s")]
    public void TheTableNamesTheObjective(string flags, string label) =>
        Assert.Contains(label, Succeeds($"solve - --noise 0.1 --max-power 1 {flags}", Single).Output, StringComparison.Ordinal);

    [Fact]
    public void AHeaderOfNumbersIsNotScoredAsPowers()
    {
        File.WriteAllText(At("clean.csv"), "1,0.5\n0.25,1");
        File.WriteAllText(At("header.csv"), "0,1\n1,0.5\n0.25,1");
        string[] Scores(string name)
        {
            Succeeds($"compare - --noise 0.1 --max-power 1 --batch-axis first --powers @{name} --details @details.csv", Pair);
            return [.. Csv("details.csv").Select(row => row["sumRate"])];
        }

        Assert.Equal(Scores("clean.csv"), Scores("header.csv"));
    }

    private static void AssertSame(Outcome expected, Outcome actual)
    {
        static double[] Objectives(Outcome outcome) =>
            [.. outcome.Lines.Select(line => line.GetProperty("objective").GetDouble())];
        Assert.Equal(Objectives(expected), Objectives(actual), (first, second) => Math.Abs(first - second) < 1e-9);
    }
}
