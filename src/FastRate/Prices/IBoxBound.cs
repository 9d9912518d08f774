using FastRate.Kernels;

namespace FastRate.Prices;

/// <summary>A bound on a box that holds for any prices, and the steps that improve them.</summary>
internal interface IBoxBound<T>
    where T : unmanaged, ILanes<T>
{
    Habits Habits { get; }

    /// <summary>Forgets the last solve, so that one thread gives the same answer on every run.</summary>
    void Prepare();

    /// <summary>Called once the box has been propagated.</summary>
    void Begin();

    /// <summary>Works out the bound at the present prices.</summary>
    /// <param name="step">Counts from 1 for each node.</param>
    /// <param name="distance">How far above the cutoff the node's last evaluation was; not above 0 if there is no need
    /// for care.</param>
    /// <param name="estimate">Receives the evaluation.</param>
    void Evaluate(int step, T distance, ref Estimate<T> estimate);

    /// <summary>Moves the prices after an evaluation.</summary>
    void Improve(int step);

    /// <summary>Cuts off the powers at which the last evaluation would have been lower by more than the slack.</summary>
    void Tighten(T slack);

    /// <summary>Sets the box's relaxed point, and how much splitting each link is worth.</summary>
    void Advise(Vec<T> worth);
}

/// <summary>How a bound is best used, as measured.</summary>
/// <param name="MostSteps">The evaluations of one node.</param>
/// <param name="SplitShare">How far up an interval it is split.</param>
/// <param name="EarlyReductions">The rounds of stationarity before it, beside the one after.</param>
/// <param name="MostCuts">The links that one node may be split along.</param>
internal readonly record struct Habits(int MostSteps, double SplitShare, int EarlyReductions, int MostCuts);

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
