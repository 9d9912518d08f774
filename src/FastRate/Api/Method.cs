namespace FastRate;

/// <summary>How the powers are chosen. The first three are global: they prove a bound. The rest are heuristics.</summary>
public enum Method
{
    /// <summary>The fastest global method, which is <see cref="Prices"/>.</summary>
    Auto = 0,

    /// <summary>Branch and bound on boxes, with a price on the interference at each receiver.</summary>
    Prices = 1,

    /// <summary>Al-Shatri and Weber's D.C. branch and bound on simplices. It needs HiGHS, and takes up to 128 links.</summary>
    Dc = 2,

    /// <summary>The best answer that local search finds: climbing, and switching links on, off and over.</summary>
    Local = 3,

    /// <summary>Only the link with the largest direct gain is on, at its limit.</summary>
    Greedy = 4,

    /// <summary>Every link has the same power, or its own limit if that is lower.</summary>
    Equal = 5,

    /// <summary>Every link has the same ratio of signal to interference, noise aside.</summary>
    SirBalancing = 6,

    /// <summary>The optimum if there were no interference.</summary>
    Waterfilling = 7,

    /// <summary>Waterfilling repeated over the last round's interference, on the best subset of links.</summary>
    IterativeWaterfilling = 8,

    /// <summary>
    /// Weighted MMSE (Shi et al. 2011) from full power, until a round gains 0.001 bit or less, or for 100 rounds.
    /// </summary>
    Wmmse = 9,

    /// <summary>Closed-form fractional programming (Shen and Yu 2018) from full power, until it converges.</summary>
    Fp = 10,

    /// <summary>The least powers that meet the minimum rates, on one carrier.</summary>
    LeastPower = 11,

    /// <summary>FPLinQ: 100 rounds of <see cref="Fp"/> without the SINR gap; then on where a power is above a quarter.</summary>
    Fplinq = 12,

    /// <summary>FlashLinQ: by falling weight, on if its own SIR, and that which it leaves each link, is above 9 dB.</summary>
    Flashlinq = 13,

    /// <summary>ITLinQ: by falling weight, on if no interference to or from it is above 25 dB × SNR^0.7.</summary>
    Itlinq = 14,

    /// <summary>ITLinQ+: the same with SNR^0.9, and a margin that follows each link's weakest interference.</summary>
    ItlinqPlus = 15,

    /// <summary>By falling weight × rate alone, each link is switched on if that raises the weighted sum rate.</summary>
    GreedyLinks = 16,

    /// <summary>The best number of links is on, taken by falling direct gain.</summary>
    StrongestLinks = 17,

    /// <summary>Random powers within the limits, which follow from <see cref="SolverOptions.Seed"/> and the gains.</summary>
    Random = 18,
}
