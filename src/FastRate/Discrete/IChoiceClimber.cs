namespace FastRate.Discrete;

/// <summary>Local search over one carrier's choices.</summary>
internal interface IChoiceClimber
{
    /// <summary>The kicks that follow depend on nothing else.</summary>
    void Reseed(int seed);

    /// <summary>
    /// Moves any powers to valid choices near them, and improves those in place. It returns their profit; or −∞, with the powers
    /// as they were, if it found none that keep the ranges and minimum rates.
    /// </summary>
    /// <param name="power">One for each link.</param>
    /// <param name="kicks">How often to shake the best choices and climb again; −1 for no climb at all.</param>
    /// <param name="clock">Stops the climbs.</param>
    double Improve(Span<double> power, int kicks, Clock clock);
}
