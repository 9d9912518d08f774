using System.Diagnostics;
using System.Text;
using System.Text.Json;
using FastRate.Cli;

namespace FastRate.Tests.Support;

public sealed record Outcome(int Code, string Output, string Error)
{
    public JsonElement[] Lines =>
        [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];
}

/// <summary>
/// Runs commands, split at spaces, in a folder of their own: @name is a file in it, and EXAMPLE the three links.
/// </summary>
public abstract class CommandTest : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("fastrate-test-");

    protected virtual bool IgnoresTimes => false;

    public void Dispose()
    {
        folder.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    protected string At(string name) => Path.Combine(folder.FullName, name);

    protected Outcome Run(string command, string input = "", CancellationToken interrupt = default)
    {
        using MemoryStream output = new(), error = new();
        var terminal = new Terminal(() => new Pipe(Encoding.UTF8.GetBytes(input)), output, error)
        {
            Cancellation = interrupt,
            IgnoresTimes = IgnoresTimes,
        };
        int code = App.Run(Words(command), terminal);
        return new(code, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }

    protected Outcome Succeeds(string command, string input = "")
    {
        Outcome outcome = Run(command, input);
        Assert.True(outcome.Code == 0, $"{outcome.Code}: {outcome.Error}");
        return outcome;
    }

    protected void Refuses(string command, string message, string input = "")
    {
        Outcome outcome = Run(command, input);
        Assert.Contains(message, outcome.Error, StringComparison.Ordinal);
        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
    }

    protected Process Start(string command)
    {
        string[] arguments = [typeof(App).Assembly.Location, .. Words(command)];
        var start = new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        return Process.Start(start)!;
    }

    protected Dictionary<string, string>[] Csv(string name)
    {
        string[][] rows = [.. File.ReadLines(At(name))
            .Select(line => FastRate.Data.Text.Cell.Split(line, ',').Select(cell => cell.Text).ToArray())];
        return [.. rows[1..].Select(row => rows[0].Zip(row).ToDictionary())];
    }

    private string[] Words(string command) =>
        [.. command.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word =>
            word == "EXAMPLE" ? Fixtures.PathOf("three-links.json") : word is ['@', .. string name] ? At(name) : word)];

    private sealed class Pipe(byte[] content) : MemoryStream(content)
    {
        public override bool CanSeek => false;
    }
}
