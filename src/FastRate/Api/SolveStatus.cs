namespace FastRate;

/// <summary>What a solve achieved. Later releases may add values.</summary>
public enum SolveStatus
{
    /// <summary>Nothing was solved: the status of a default <see cref="SolveResult"/>.</summary>
    Unsolved = 0,

    /// <summary>The gap is within the tolerance asked for.</summary>
    Optimal = 1,

    /// <summary>Time ran out. The powers are feasible and the bound holds.</summary>
    TimeLimit = 2,

    /// <summary>The node limit was reached. The powers are feasible and the bound holds.</summary>
    NodeLimit = 3,

    /// <summary>The caller cancelled. The powers are feasible and the bound holds.</summary>
    Cancelled = 4,

    /// <summary>The tolerance is finer than the arithmetic can prove. The powers are feasible and the bound holds.</summary>
    PrecisionLimit = 5,

    /// <summary>A heuristic's answer, which has no bound.</summary>
    Feasible = 6,

    /// <summary>No powers that meet the minimum rates were found, which proves nothing.</summary>
    NotFound = 7,

    /// <summary>No powers meet the minimum rates.</summary>
    Infeasible = 8,

    /// <summary>One instance of a batch was bad input.</summary>
    Invalid = 9,

    /// <summary>Even a depth-first search outgrew the memory allowed. The powers are feasible and the bound holds.</summary>
    MemoryLimit = 10,
}
