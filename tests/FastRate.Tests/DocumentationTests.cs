using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace FastRate.Tests;

public partial class DocumentationTests
{
    [Theory]
    [InlineData("README.md", "csharp", "examples/Embedding/Program.cs")]
    [InlineData("docs/embedding.md", "csharp", "examples/Embedding/Program.cs")]
    [InlineData("docs/embedding.md", "c", "native/c/example.c")]
    [InlineData("docs/python.md", "python", "native/python/examples/example.py", "native/python/examples/label_channels.py")]
    [InlineData("docs/matlab.md", "matlab", "native/matlab/fastrate_example.m")]
    public void EachSampleIsPartOfAProgramThatIsBuiltAndRun(string page, string language, params string[] programs)
    {
        string[] samples = [.. Sample().Matches(Read(page)).Where(match => match.Groups[1].Value == language)
            .Select(match => match.Groups[2].Value)];
        string text = string.Concat(programs.Select(program => Read(program)));
        Assert.NotEmpty(samples);
        Assert.All(samples, sample => Assert.Contains(sample, text, StringComparison.Ordinal));
    }

    private static string Read(string path, [CallerFilePath] string here = "") =>
        File.ReadAllText(Path.Combine(Path.GetDirectoryName(here)!, "..", "..", path));

    [GeneratedRegex(@"^```(\w+)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Sample();
}
