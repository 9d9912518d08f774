namespace FastRate.Relaxations.Dc;

/// <summary>What the threads of a D.C. search share.</summary>
internal sealed class DcSettings
{
    /// <summary>As in the paper, every cut stays in every later program, and the longest edge is split at its middle.</summary>
    public bool AsPublished { get; set; }

    /// <summary>When false, HiGHS is given no iterations, so that its programs fail.</summary>
    public bool SolvesPrograms { get; set; }
}
