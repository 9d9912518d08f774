namespace FastRate.Model;

/// <summary>
/// One of the parts that a search was split into. Some optimum lies in the boxes of one of them, or gives no more than
/// <paramref name="Closed"/>. So a part's own bound says nothing of the problem, and the largest of them all is a bound.
/// </summary>
/// <param name="Boxes">
/// Each has four lists of K in the user's unit of power: the least powers, the least interference, and the most of each. A link's
/// interference is given as the power at which it would have SINR / Γ = 1, self-interference aside.
/// </param>
/// <param name="Bound">This part's bound before any search, in bit/s/Hz. It is at least <paramref name="Closed"/>.</param>
/// <param name="Closed">The bound of what the split itself discarded; 0 if nothing.</param>
internal sealed record PartScope(double[][] Boxes, double Bound, double Closed)
{
    /// <exception cref="ArgumentException">It does not fit the problem, or holds a number that no split writes.</exception>
    public void Validate(Problem problem)
    {
        if (!(Closed >= 0 && Bound >= Closed && double.IsFinite(Bound)))
        {
            throw new ArgumentException("The bounds of this part are damaged.", "part");
        }

        if (Array.FindIndex(Boxes, box => box.Length != 4 * problem.Links || !box.All(end => end >= 0)) is >= 0 and int index)
        {
            throw new ArgumentException($"Box {index} of this part must hold 4 × {problem.Links} numbers of at least 0.", "part");
        }
    }
}

/// <summary>What a solve is to do with parts: search one, split the search, or split one again.</summary>
/// <param name="Within">Null for the whole search.</param>
/// <param name="Wanted">The number of parts to split into; 0 to search.</param>
internal sealed record SplitTask(PartScope? Within, int Wanted = 0)
{
    /// <summary>Receives the parts.</summary>
    public List<PartScope> Parts { get; } = [];
}
