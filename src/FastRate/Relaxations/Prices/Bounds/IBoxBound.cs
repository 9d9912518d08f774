namespace FastRate.Relaxations.Prices.Bounds;

/// <summary>A bound on a box that holds for any prices, and the steps that improve them.</summary>
internal interface IBoxBound<T>
    where T : unmanaged, ILanes<T>
{
    BoundSettings Settings { get; }

    /// <summary>Forgets the last solve, so that one thread gives the same answer on every run.</summary>
    void Prepare();

    /// <summary>Called once the box has been propagated.</summary>
    void Begin();

    /// <summary>Works out the bound at the present prices.</summary>
    /// <param name="step">Counts from 1 for each node.</param>
    /// <param name="distance">How far above the cutoff the node's parent was, which tells how much care is needed.</param>
    /// <param name="estimate">Receives the evaluation.</param>
    void Evaluate(int step, T distance, ref Estimate<T> estimate);

    /// <summary>Moves the prices after an evaluation.</summary>
    void Improve(int step);

    /// <summary>Cuts off the powers at which the last evaluation would have been lower by more than the slack.</summary>
    void Tighten(T slack);

    /// <summary>Sets the box's relaxed point, and how much cutting each side is worth: the first two scratch vectors.</summary>
    void Advise(Vec<T> powerWorth, Vec<T> interferenceWorth);

    /// <summary>
    /// Narrows the interferences by the same slack, after which the evaluation is of no more use. It returns the share of the
    /// bound's error that is left.
    /// </summary>
    T Narrow(T slack);
}

/// <summary>How a bound is best used, as measured.</summary>
/// <param name="MostSteps">The evaluations of one node.</param>
/// <param name="EarlyReductions">The rounds of stationarity before it, beside the one after.</param>
/// <param name="MostCuts">The sides that one node may be cut along.</param>
/// <param name="PowerShare">How far up an interval of power is cut.</param>
/// <param name="InterferenceShare">The same for interference; 0 if that is never cut.</param>
/// <param name="ChordTrust">Powers wait while the chords' errors, times this, make up the distance to the cutoff.</param>
internal readonly record struct BoundSettings(
    int MostSteps, int EarlyReductions, int MostCuts, double PowerShare, double InterferenceShare, double ChordTrust = 0);

/// <summary>One evaluation of a bound.</summary>
internal struct Estimate<T>
    where T : unmanaged, ILanes<T>
{
    public T Bound;

    /// <summary>How much of the bound is allowance for rounding.</summary>
    public T Margin;

    /// <summary>A guess at the most that better prices could take off it.</summary>
    public T Promise;
}
