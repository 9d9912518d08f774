namespace FastRate.Search;

/// <summary>
/// All that the search knows of a method: how to bound and split a node, which is a block of doubles that it copies
/// but never reads. Each thread has a relaxation of its own.
/// </summary>
internal unsafe interface IRelaxation
{
    const int MostChildren = 7;

    /// <summary>The doubles in a node, for the problem now loaded.</summary>
    int NodeLength { get; }

    /// <summary>The most nodes that it bounds at once.</summary>
    int Width { get; }

    /// <summary>The number of nodes that the search starts from. Together they hold an optimum.</summary>
    int RootCount { get; }

    /// <summary>Called on each thread before its first node of a solve.</summary>
    void Prepare();

    /// <summary>Lower numbers are searched first.</summary>
    void WriteRoot(int index, double* node);

    /// <summary>
    /// Bounds up to <see cref="Width"/> nodes that lie one after the other, and offers the good points that it meets to the
    /// incumbent. It lowers each bound that it can, to −∞ if the node holds no optimum. It returns a bound on whatever it
    /// cut away from them.
    /// </summary>
    double Bound(double* nodes, Span<double> bounds);

    /// <summary>
    /// Writes what is left of one of those nodes, the child to search first last, and returns the number of children: several,
    /// one if it is worth bounding again, or none if rounding is all that is left to gain. The nodes are taken in order, and the
    /// children may overwrite them.
    /// </summary>
    int Divide(int index, double* children);
}
