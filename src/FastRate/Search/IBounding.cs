namespace FastRate.Search;

/// <summary>
/// A way to bring the upper bound down, which the <see cref="Race"/> gives turns to. Work is counted, not timed, in units
/// of about a nanosecond; so a solve without a time limit repeats exactly.
/// </summary>
internal interface IBounding
{
    /// <summary>
    /// The usual shares of the favourite's work: enough for a wrong forecast to be found out. Forecasts of two ways of one kind
    /// are the least sure.
    /// </summary>
    const double UsualShare = 1.0 / 30, UsualShareAmongAlike = 1.0 / 5;

    /// <summary>Given time, it closes any gap that the arithmetic allows.</summary>
    bool IsExact { get; }

    /// <summary>What it cannot prove for want of precision, nothing can.</summary>
    bool HasLastWord => IsExact;

    /// <summary>It can do no more in this solve.</summary>
    bool IsOver { get; }

    /// <summary>The way that takes its place if it is over while the gap is open.</summary>
    IBounding? Successor { get; }

    /// <summary>The work of its turns so far.</summary>
    double Work { get; }

    /// <summary>The share of the favourite's work that it gets meanwhile.</summary>
    double Share => UsualShare;

    /// <summary>The same while the favourite is of its own kind: exact, or not.</summary>
    double ShareAmongAlike => UsualShareAmongAlike;

    /// <summary>Until the solve has done this much work, a lower bound alone does not make it the favourite.</summary>
    double HeadStart { get; }

    /// <summary>A turn of less work than this would be wasted.</summary>
    double ShortestTurn { get; }

    /// <summary>The bound that it has, or expects of its next turn. Nothing is proved by it.</summary>
    double Outlook { get; }

    /// <summary>A guess at the further work that would bring its bound down to the cutoff.</summary>
    double WorkToReach(double cutoff);

    /// <summary>Does about this much work, and returns the state with what that proved and the nodes that it took.</summary>
    SearchState Take(double work, SearchState state);
}
