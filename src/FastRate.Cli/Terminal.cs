using System.Runtime.InteropServices;
using System.Text;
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
        };
    }

    public Stream OpenInput() => openInput();

    public void Print(string text)
    {
        if (text.Length > 0)
        {
            ShowStatus("");
            output.Write(Encoding.UTF8.GetBytes(text));
        }
    }

    public void Say(string message)
    {
        lock (gate)
        {
            ShowStatus("");
            error.Write(Encoding.UTF8.GetBytes(Quoting.Visible(message) + "\n"));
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
                error.Write(Encoding.UTF8.GetBytes($"\r{line.PadRight(statusLength)}\r{line}"));
                statusLength = line.Length;
            }
        }
    }

    /// <summary>
    /// From now on, the first Ctrl-C or request to terminate lets the command write what it has. A second ends it.
    /// </summary>
    public Interruption CatchInterrupts() => new(Cancellation);

    public sealed class Interruption : IDisposable
    {
        private readonly CancellationTokenSource source;
        private readonly PosixSignalRegistration interrupt, terminate;

        public Interruption(CancellationToken outer)
        {
            source = CancellationTokenSource.CreateLinkedTokenSource(outer);
            Token = source.Token;
            interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle);
            terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle);
        }

        public CancellationToken Token { get; }

        public void Dispose()
        {
            interrupt.Dispose();
            terminate.Dispose();
            source.Dispose();
        }

        private void Handle(PosixSignalContext signal)
        {
            signal.Cancel = !Token.IsCancellationRequested;
            source.Cancel();
        }
    }
}
