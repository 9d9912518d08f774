namespace FastRate.Model.Goals;

/// <summary>For an objective of <see cref="Shape.Boxed"/>, the box of each link in a node of the search.</summary>
internal sealed class TermRanges(int maxLinks)
{
    private readonly TermBox[] widest = new TermBox[maxLinks], boxes = new TermBox[maxLinks];
    private int count;

    public ref TermBox this[int k] => ref boxes[k];

    public void Load(Spectrum spectrum)
    {
        count = spectrum.Goal.Shape == Shape.Boxed ? spectrum.Links : 0;
        for (int k = 0; k < count; k++)
        {
            widest[k] = new(0, spectrum.Goal.MostTerm(spectrum, k), 0, spectrum.MostSpent(k));
        }

        Open();
    }

    public void Open() => widest.AsSpan(0, count).CopyTo(boxes);
}

/// <summary>The ranges of a link's term, and of its power over all carriers.</summary>
internal readonly record struct TermBox(double LeastTerm, double MostTerm, double LeastSpent, double MostSpent)
{
    public const int Corners = 4;

    public (double Term, double Spent) Corner(int index) =>
        (index < 2 ? LeastTerm : MostTerm, index % 2 == 0 ? LeastSpent : MostSpent);
}
