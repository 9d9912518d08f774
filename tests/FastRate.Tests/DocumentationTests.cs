using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace FastRate.Tests;

public partial class DocumentationTests
{
    [Theory]
    [InlineData("README.md", "csharp", "examples/Embedding/Program.cs")]
    [InlineData("docs/embedding.md", "csharp", "examples/Embedding/Program.cs")]
    [InlineData("docs/embedding.md", "c", "native/c/example.c")]
    [InlineData("docs/embedding.md", "python", "native/python/example.py")]
    public void EachSampleIsPartOfAProgramThatIsBuiltAndRun(string page, string language, string program)
    {
        string[] samples = [.. Sample().Matches(Read(page)).Where(match => match.Groups[1].Value == language)
            .Select(match => match.Groups[2].Value)];
        Assert.NotEmpty(samples);
        Assert.All(samples, sample => Assert.Contains(sample, Read(program), StringComparison.Ordinal));
    }

    private static string Read(string path, [CallerFilePath] string here = "") =>
        File.ReadAllText(Path.Combine(Path.GetDirectoryName(here)!, "..", "..", path));

    [GeneratedRegex(@"^```(\w+)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Sample();
}
