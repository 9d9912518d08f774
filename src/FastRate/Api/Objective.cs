namespace FastRate;

/// <summary>What the powers maximise. Rates r are in bit/s/Hz, and with carriers both they and the powers p are sums.</summary>
public enum Objective
{
    /// <summary>Σ w_k r_k.</summary>
    SumRate = 0,

    /// <summary>The least r_k / w_k, over the links of weight above 0.</summary>
    MaxMin = 1,

    /// <summary>Σ w_k ln r_k, which may be negative. A link that no powers give any rate is left out of the sum.</summary>
    ProportionalFair = 2,

    /// <summary>Σ w_k r_k / Σ (μ_k p_k + c_k), with the inefficiencies μ and the circuit powers c.</summary>
    EnergyEfficiency = 3,

    /// <summary>Σ w_k r_k / (μ_k p_k + c_k).</summary>
    SumEnergyEfficiency = 4,
}
