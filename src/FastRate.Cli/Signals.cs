using System.Diagnostics;
using System.Runtime.InteropServices;
using FastRate.Data.Results;

namespace FastRate.Cli;

/// <summary>
/// Ctrl-C, a request to terminate, and a lost terminal. Once a command has work worth keeping, the first of them lets it write
/// what it has. Before that, or at a second, the process ends and leaves no temporary file.
/// </summary>
internal sealed class Signals : IDisposable
{
    // The timeout command, and a shell that closes, send one signal to the process and the same again to its group.
    private static readonly TimeSpan Echo = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private volatile bool caught;
    private long first;

    public Signals() => registrations =
        [.. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP }.Select(
            signal => PosixSignalRegistration.Create(signal, Handle))];

    /// <summary>From now on, the first signal cancels this token.</summary>
    public CancellationToken Catch()
    {
        caught = true;
        return source.Token;
    }

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        source.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        Interlocked.CompareExchange(ref first, Stopwatch.GetTimestamp(), 0);
        signal.Cancel = caught && Stopwatch.GetElapsedTime(first) < Echo;
        if (signal.Cancel)
        {
            source.Cancel();
        }
        else
        {
            AtomicFile.RemoveUnfinished();
        }
    }
}
