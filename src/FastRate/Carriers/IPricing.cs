namespace FastRate.Carriers;

/// <summary>Finds the powers that profit the most at some prices.</summary>
internal interface IPricing
{
    /// <summary>Adds columns to a pool. It returns a bound on the profit, which is infinite unless it proves.</summary>
    /// <param name="prices">The prices.</param>
    /// <param name="pool">Gets at least one column for each bundle, even if the clock has run out.</param>
    /// <param name="depth">How hard to look.</param>
    /// <param name="leeway">How far a proof's bound may be above the profit that it finds.</param>
    /// <param name="clock">Stops it.</param>
    double Price(PriceList prices, ColumnPool pool, Depth depth, double leeway, Clock clock);
}

internal enum Depth
{
    /// <summary>Climbs from given powers alone, so that no carrier changes which links it has on.</summary>
    Anchored,

    /// <summary>Climbs from the best powers that it remembers.</summary>
    Climb,

    /// <summary>Local search.</summary>
    Search,

    Proof,
}
