namespace FastRate.Search;

/// <summary>What one of the price method's nodes costs, in the units of work of a <see cref="Race"/>.</summary>
internal static class NodeWork
{
    /// <summary>As multiples of a node in singles.</summary>
    public const double InLogarithms = 1.45, InDoubles = 2, AlongRays = 4, WithRatePrices = 25;

    /// <summary>Fitted to the times of searches from 7 to 128 links. From 64, a node outgrows the first-level cache.</summary>
    public static double InSingles(int links, bool hasTotal) =>
        (60 + (links * (9 + (0.15 * links)))) * Math.Clamp(links / 64.0, 1, 2) * (hasTotal ? 1.5 : 1);

    /// <summary>Those of the trees in other coordinates, fitted from 4 to 20 links.</summary>
    public static double InFractions(int links) => 200 + (110 * links);

    /// <inheritdoc cref="InFractions"/>
    public static double InSinrs(int links) => 700 + (45.0 * links * links);
}
