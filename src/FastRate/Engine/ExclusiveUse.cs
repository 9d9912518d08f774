namespace FastRate.Engine;

/// <summary>Turns the use of one solver by two threads, or after its disposal, into an error.</summary>
internal struct ExclusiveUse
{
    private State state;

    private enum State
    {
        Idle,
        InUse,
        Closed,
    }

    public void Enter(object owner) => ObjectDisposedException.ThrowIf(!TryBecome(State.InUse), owner);

    public void Leave() => Interlocked.Exchange(ref state, State.Idle);

    /// <summary>False if it was closed already.</summary>
    public bool TryClose() => TryBecome(State.Closed);

    private bool TryBecome(State next) => Interlocked.CompareExchange(ref state, next, State.Idle) switch
    {
        State.InUse =>
            throw new InvalidOperationException("This solver is in the middle of a solve. Give each thread a solver of its own."),
        State seen => seen == State.Idle,
    };
}
