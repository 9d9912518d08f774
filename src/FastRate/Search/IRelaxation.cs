namespace FastRate.Search;

/// <summary>
/// All that the search knows of a method: how to bound and split a node, which is a block of doubles that it copies
/// but never reads. Each thread has a relaxation of its own.
/// </summary>
internal unsafe interface IRelaxation
{
    /// <summary>The doubles in a node, for the problem now loaded.</summary>
    int NodeLength { get; }

    /// <summary>The number of nodes that the search starts from. Together they hold an optimum.</summary>
    int RootCount { get; }

    /// <summary>Called on each thread before its first node of a solve.</summary>
    void Prepare();

    /// <summary>Lower numbers are searched first.</summary>
    void WriteRoot(int index, double* node);

    /// <summary>Bounds a node, may shrink it, and offers the good points that it meets to the incumbent.</summary>
    Assessment Bound(double* node, double inherited);

    /// <summary>
    /// Splits the node just bounded: the part to search first goes to <paramref name="first"/> and the other stays.
    /// False if rounding is all that is left to gain.
    /// </summary>
    bool TrySplit(double* node, double* first);
}

/// <summary>Bounds on what is left of a node, and on what was cut from it. Either is −∞ if it holds no optimum.</summary>
internal readonly record struct Assessment(double Bound, double CutAway = double.NegativeInfinity)
{
    public static Assessment Empty => new(double.NegativeInfinity);
}
