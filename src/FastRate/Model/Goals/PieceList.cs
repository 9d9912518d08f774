namespace FastRate.Model.Goals;

/// <summary>An objective as columns of a linear program, which buy the rates that a mixture gives.</summary>
internal sealed class PieceList(Arena arena)
{
    private readonly NativeBuffer<Piece> pieces = arena.Buffer<Piece>();
    private int count;

    public ReadOnlySpan<Piece> All => pieces.Span(count);

    public void Clear() => count = 0;

    public void Add(Piece piece) => pieces.Span(++count)[^1] = piece;
}

/// <summary>Each unit of it adds a value to the objective, and needs a rate of one link.</summary>
/// <param name="Link">Or <see cref="EveryLink"/>, for that rate times each link's weight.</param>
/// <param name="Value">What a unit adds.</param>
/// <param name="Rate">What a unit needs.</param>
/// <param name="Most">The number of units.</param>
/// <param name="Spent">For a corner of a box, the power that it allows.</param>
internal readonly record struct Piece(
    int Link, double Value, double Rate, double Most = double.PositiveInfinity, double Spent = 0)
{
    public const int EveryLink = -1;
}
