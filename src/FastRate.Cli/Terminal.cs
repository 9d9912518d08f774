using System.Text;
using FastRate.Data.Results;
using FastRate.Data.Text;

namespace FastRate.Cli;

/// <summary>The process' streams and its Ctrl-C. Results go to the output; messages and progress to the error stream.</summary>
internal sealed class Terminal(Func<Stream> openInput, Stream output, Stream error)
{
    private readonly Lock gate = new();
    private int statusLength;

    public Stream Output => output;

    public bool OutputIsScreen { get; init; }

    public bool ErrorIsScreen { get; init; }

    /// <summary>Stands in for Ctrl-C.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Nobody reads a study's times, so it need not spend seconds on warming up.</summary>
    public bool IgnoresTimes { get; init; }

    /// <summary>The columns that a table may take.</summary>
    public int Width => OutputIsScreen && Console.WindowWidth > 1 ? Console.WindowWidth : int.MaxValue;

    /// <summary>Nobody reads the output any more, as after head has its lines.</summary>
    public Func<bool> OutputIsClosed { get; private init; } = () => false;

    private Signals? Signals { get; init; }

    public static Terminal OfProcess()
    {
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = Encoding.UTF8;
        }

        return new(Console.OpenStandardInput, Console.OpenStandardOutput(), Console.OpenStandardError())
        {
            OutputIsScreen = !Console.IsOutputRedirected,
            ErrorIsScreen = !Console.IsErrorRedirected,
            OutputIsClosed = SpecialFile.StandardOutputIsClosed,
            Signals = new(),
        };
    }

    public Stream OpenInput() => openInput();

    public void Print(string text)
    {
        if (text.Length > 0)
        {
            ShowStatus("");
            try
            {
                output.Write(Encoding.UTF8.GetBytes(text));
            }
            catch (IOException) when (OutputIsScreen)
            {
                // The screen is gone, and any files are still to be written.
            }
        }
    }

    public void Say(string message)
    {
        lock (gate)
        {
            ShowStatus("");
            WriteError(Quoting.Visible(message) + "\n");
        }
    }

    /// <summary>Replaces the line of progress on a screen. An empty one clears it.</summary>
    public void ShowStatus(string line)
    {
        lock (gate)
        {
            if (ErrorIsScreen && (line.Length > 0 || statusLength > 0))
            {
                line = line[..Math.Min(line.Length, Console.WindowWidth > 1 ? Console.WindowWidth - 1 : 79)];
                WriteError($"\r{line.PadRight(statusLength)}\r{line}");
                statusLength = line.Length;
            }
        }
    }

    /// <summary>
    /// From now on, the first Ctrl-C or request to terminate cancels this, so that the command can write what it has.
    /// </summary>
    public CancellationToken CatchInterrupts() => Signals?.Catch() ?? Cancellation;

    // After a hang-up there is no screen, and the results must still be written.
    private void WriteError(string text)
    {
        try
        {
            error.Write(Encoding.UTF8.GetBytes(text));
        }
        catch (IOException)
        {
        }
    }
}
