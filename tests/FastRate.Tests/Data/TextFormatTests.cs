using System.Text;
using FastRate.Data;

namespace FastRate.Tests.Data;

public class TextFormatTests
{
    private const string Clean = "1.5,0.25,3\n0.004,2,0\n7,80,9\n";
    private static readonly double[] Expected = [1.5, 0.25, 3, 0.004, 2, 0, 7, 80, 9];

    public static TheoryData<string> Spellings =>
    [
        Clean,
        "1.5,0.25,3\r\n0.004,2,0\r\n7,80,9",
        "1.5, 0.25, 3,\r0.004, 2, 0,\r7, 80, 9,\r",
        "1.5\t0.25\t3\n4e-3\t2\t0\n7\t80\t9\n",
        "1,5\t0,25\t3\n0,004\t2\t0\n7\t80\t9\n",
        "1,5;0,25;3\n4E-03;2;0\n7;80;9\n",
        "sep=;\n1,5;0,25;3;;\n0,004;2;0;;\n;;;;\n7;80;9;;\n",
        "  1,5   0,25  3\n  0,004  2     0\n  7,0    80,0  9,0\n",
        "\"1,5\",\"0,25\",3\n\"0,004\",2,0\n7,80,9\n",
        "# gains\n\n  1.5   0.25  3 % first\n\n  0.004  2\u00A0 0\n  +7    80  9 // last\n",
        "Gains of run 5, Grenoble\n\ntx1,tx2,tx3\n" + Clean,
        "3 links\nTx 1  Tx 2  Tx 3\nRx 1  1.5 0.25 3\nRx 2  0.004 2 0\nRx 3  7 80 9\n",
        "Gains,,,\nfrom,a,b,c\na,1.5,0.25,3\nb,0.004,2,0\nc,7,80,9\n",
        ",0,1,2\n0,1.5,0.25,3\n1,0.004,2,0\n2,7,80,9\n",
        "0,1,2\n" + Clean,
        "rx,a,b,c\n1,1.5,0.25,3\n2,0.004,2,0\n3,7,80,9\n",
        "G = [1.5 0.25 3; 0.004 2 0; 7 80 9];",
        "% pasted\nG = [ 1.5, 0.25, ...\n 3\n 0.004, 2, 0;\n 7, 80, 9\n];\n",
        "G =\n\n    1.5000    0.2500    3.0000\n    0.0040    2.0000         0\n    7.0000   80.0000    9.0000\n",
        "[[1.5e+00 2.5e-01 3.0e+00]\n [4.0e-03 2.0e+00\n  0.0e+00]\n [7.0e+00 8.0e+01 9.0e+00]]",
        "array([[ 1.5  ,  0.25 ,  3.   ],\n       [ 0.004,  2.   ,  0.   ],\n       [ 7.   , 80.   ,  9.   ]], dtype=float32)",
        "[\n  [1.5, 0.25, 3],\n  [0.004, 2, 0],\n  [7, 80, 9]\n]",
        "// a problem\n{ \"Gains\": [[1.5, 0.25, 3], [0.004, 2, 0], /* } */ [7, 80, 9],], "
            + "\"NAME\": \"}{\\\"\", \"weights\": null }",
    ];

    [Theory]
    [MemberData(nameof(Spellings))]
    public void TextAsPeopleSaveItReadsLikeACleanFile(string text)
    {
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.Latin1];
        Assert.All(encodings, encoding => Assert.All([true, false], marked =>
        {
            byte[] file = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)];
            Assert.Equal(Expected, Fixtures.GainsOf(Fixtures.Read(file).Single()));
        }));
    }

    [Theory]
    [InlineData("   1.0e+02 *\n\n 0.25 0.5\n 1 2\n", new[] { 25.0, 50, 100, 200 })]
    [InlineData("3+4j,1j\n(0-2j),1\n", new[] { 25.0, 1, 4, 1 })]
    [InlineData("[[3.+4.j 0. +1.j]\n [0.-2.j 1.+0.j]]", new[] { 25.0, 1, 4, 1 })]
    [InlineData("  3.0 + 4.0i   0.0 + 1.0i\n  0.0 - 2.0i   1.0 + 0.0i", new[] { 25.0, 1, 4, 1 })]
    [InlineData("0,1\n1,0\n", new[] { 0.0, 1, 1, 0 })]
    [InlineData("2.5", new[] { 2.5 })]
    public void FactorsComplexNumbersAndSmallMatricesAreRead(string text, double[] gains) =>
        Assert.Equal(gains, Fixtures.GainsOf(Fixtures.Read(text).Single()));

    [Theory]
    [InlineData("1,2,3\n4,,6\n7,8,9", "line 2, column 3: this cell is empty")]
    [InlineData("1\t2\t3\n4\t\t6\n7\t8\t9", "line 2, column 3: this cell is empty")]
    [InlineData("1,2,3\n4,5\n7,8,9", "line 2, column 4: this row has 2 values")]
    [InlineData("1,2,3\n4,#N/A,6\n7,8,9", "line 2, column 3: '#N/A' is not a number")]
    [InlineData("1,x,3\n4,5,6\n7,8,9", "line 1, column 3: 'x'")]
    [InlineData("1,2,3\n4,5,6\n", "2 × 3, but it must be square")]
    [InlineData("a,1,n/a,3\nb,4,5,6\nc,7,8,9", "Line 1 was taken for a heading, because at column 5 'n/a' is not")]
    [InlineData("1,234\t2\n3\t4", "decimals or thousands")]
    [InlineData("1,5;2.5\n3;4", "decimals or thousands")]
    [InlineData("[[1. 2. ... 3.]\n [4. 5. ... 6.]]", "line 1, column 9: '...' means")]
    [InlineData("[1 2; 3 4]'", "follows the matrix")]
    [InlineData("1e-3 * [1 2; 3 4]", "stands before the matrix")]
    [InlineData("[1 2; 3 4", "no closing bracket")]
    [InlineData("1,2\nnan,4", "gains[1][0] is NaN")]
    [InlineData("{\"gains\": [[1, 2],\n [3, NaN]]}", "line 2, column 6: gains[1][1] is NaN")]
    [InlineData("{\"gains\": [[1, 2], [3, 1e999]]}", "gains[1][1] is Infinity")]
    [InlineData("{\"gains\": [[1, 2], [3]]}", "gains[1] has 1 value,")]
    [InlineData("{\"gains\": [[1, 2, 3], [3, 4, 5]]}", "2 × 3")]
    [InlineData("{\"gains\": [[[[[[1]]]]]]}", "nested")]
    [InlineData("{\"gains\": [[1]], \"min_rate\": 1}", "Did you mean 'minRates'?")]
    [InlineData("{\"gains\": [[1]], \"weights\": 1, \"Weights\": 2}", "given twice")]
    [InlineData("{\"gains\": [[1]], \"weights\": [1, 2]}", "weights has 2 values")]
    [InlineData("{\"gains\": [[1]], \"totalPower\": [1, 2]}", "totalPower must be one number")]
    [InlineData("{\"noise\": 1}", "gains is missing")]
    [InlineData("{\"gains\": [[1]], \"\\u001b[2J\": 1}", "'\\u001b[2J' is not a field")]
    public void WhatIsWrongOrAmbiguousIsNamedWithItsPlace(string text, string message) =>
        Assert.Contains(message, Fixtures.ErrorOf(() => Fixtures.Read(text)), StringComparison.Ordinal);

    [Fact]
    public void ABatchReadsTheSameAsLinesAListAndANestedArray()
    {
        static string List<TItem>(IEnumerable<TItem> items) => $"[{string.Join(',', items)}]";
        string[] matrices = [.. Fixtures.Gains.Select(gains => List(gains.Chunk(3).Select(List)))];
        string[] objects = [.. matrices.Select(matrix => $"{{\"gains\":{matrix}}}")];
        string nested = $"[{string.Join(",\n\n", matrices)}]";
        Assert.All(
            [string.Join("\n\n", objects), List(objects), nested, $"{{\"gains\": {nested}}}"],
            text => Assert.Equal(Fixtures.Gains, Fixtures.Read(text).Select(Fixtures.GainsOf)));
    }

    [Fact]
    public void ABadLineCostsOneInstance()
    {
        ProblemEntry[] entries =
            Fixtures.Read("{\"gains\": [[1\n{\"gains\": 2}\nnonsense\n{\"name\": \"café\", \"gains\": -1}\n{\"gains\": [[3]]}");
        Assert.Equal([false, true, false, false, true], entries.Select(entry => entry.IsValid));
        Assert.StartsWith("line 3, column 1", entries[2].Error, StringComparison.Ordinal);
        Assert.Equal("café", entries[3].Name);
    }

    [Fact]
    public void OptionsOverrideTheFileAndLinksCutItsLists()
    {
        const string Text =
            """{"gains": [[1, 2, 3], [4, 5, 6], [7, 8, 9]], "noise": -1, "weights": [1, 2, 3], "totalPower": 5}""";
        Problem problem = Fixtures.Read(Text, new ReadOptions { Noise = [0.5], Links = 2 }).Single().Problem!;
        Assert.Equal([0.5, 1, 2, 5], [problem.Noise[0], .. problem.Weights, problem.TotalPower!.Value]);
    }

    [Theory]
    [MemberData(nameof(Spellings))]
    public Task CutAndCorruptedTextGivesOnlyCleanErrors(string text) =>
        Damage.AssertOnlyCleanErrors(Encoding.UTF8.GetBytes(text), null);
}
