namespace FastRate.Search;

/// <summary>The best sum rate that any thread has found, and the cutoff: the bound up to which a node is discarded.</summary>
internal sealed class LowerBound
{
    /// <summary>Covers the absolute errors of a bound: underflow, and best responses that are off by a rounding.</summary>
    public const double AbsoluteRounding = 1e-26;

    // The finest gap that a search aims for, in units of the rounding of one sum. Bounds carry a few dozen of them.
    private const double FinestGap = 256;

    // A tolerance finer than that cannot be proved, and a flat optimum would need the whole space cut to the finest
    // gap. So after this many nodes the aim widens, as far as the default tolerance.
    private const double PatientNodes = 20_000;
    private const double WidestGap = 1e-4;

    private double value, rounding, fallbackGap, enough;
    private Tolerance tolerance;

    public double Value => Volatile.Read(ref value);

    public bool IsEnough => Value > enough;

    public double Cutoff
    {
        [MethodImpl(Inline)]
        get
        {
            // The gap leaves room for the rounding that the way back to the user's units adds.
            double best = Value;
            double gap = tolerance.At(best) - (4 * ((rounding * best) + AbsoluteRounding));
            return best + (gap >= FinestGap * rounding * best ? gap : fallbackGap * best) + (2 * AbsoluteRounding);
        }
    }

    public void Reset(Tolerance asked, double relativeRounding)
    {
        const double Inside = 1 - 1e-9;
        tolerance = new(asked.Absolute * Inside, asked.Relative * Inside);
        (value, rounding, fallbackGap) = (0, relativeRounding, FinestGap * relativeRounding);
        enough = double.PositiveInfinity;
    }

    /// <summary>Counts a value as found, and names one beyond which every node is discarded.</summary>
    public void Expect(double known, double allThatIsNeeded)
    {
        enough = allThatIsNeeded;
        Raise(Math.Max(known, Value));
    }

    public void Raise(double found)
    {
        double seen = Value;
        while (found > seen)
        {
            seen = Interlocked.CompareExchange(ref value, found, seen);
        }

        if (found > enough)
        {
            tolerance = new(double.MaxValue / 4, 0);
        }
    }

    /// <summary>Tells how long the search has run.</summary>
    public void NoteEffort(long nodes)
    {
        double effort = nodes / PatientNodes;
        double widened = Math.Min(WidestGap, FinestGap * rounding * effort * effort * effort * effort);
        if (widened > 2 * fallbackGap)
        {
            fallbackGap = widened;
        }
    }
}
