using System.Text.RegularExpressions;

namespace FastRate.Tests;

public partial class DocumentationTests
{
    [Theory]
    [InlineData("README.md", "csharp", "examples/Embedding/Program.cs")]
    [InlineData("docs/guide/embedding.md", "csharp", "examples/Embedding/Program.cs")]
    [InlineData("docs/guide/embedding.md", "c", "native/c/example.c", "native/c/scheduler.c")]
    [InlineData(
        "docs/guide/python.md", "python", "native/python/examples/example.py", "native/python/examples/label_channels.py",
        "native/python/examples/scheduler.py")]
    [InlineData("docs/guide/matlab.md", "matlab", "native/matlab/fastrate_example.m")]
    public void EachSampleIsPartOfAProgramThatIsBuiltAndRun(string page, string language, params string[] programs)
    {
        string[] samples = [.. Sample().Matches(Checkout.Read(page)).Where(match => match.Groups[1].Value == language)
            .Select(match => match.Groups[2].Value)];
        string text = string.Concat(programs.Select(program => Checkout.Read(program)));
        Assert.NotEmpty(samples);
        Assert.All(samples, sample => Assert.Contains(sample, text, StringComparison.Ordinal));
    }

    [Fact]
    public void EachLinkLeadsToAFileAndAHeading() => Assert.All(
        Directory.GetFiles(Path.Combine(Checkout.Root, "docs"), "*.md", SearchOption.AllDirectories)
            .Append(Path.Combine(Checkout.Root, "README.md")),
        page => Assert.All(Link().Matches(File.ReadAllText(page)), link =>
        {
            string path = link.Groups[1].Length > 0 ? Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value) : page;
            Assert.True(Path.Exists(path), link.Value);
            Assert.True(link.Groups[2].Length == 0
                || File.ReadLines(path).Any(line => AnchorOf(line) == link.Groups[2].Value), link.Value);
        }));

    private static string? AnchorOf(string line) => !line.StartsWith('#') ? null
        : string.Concat(line.TrimStart('#', ' ').Where(one => char.IsLetterOrDigit(one) || one is ' ' or '-'))
            .Replace(' ', '-').ToLowerInvariant();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]*)#?([^)]*)\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"^```(\w+)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Sample();
}
