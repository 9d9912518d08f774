namespace FastRate.Networks.Neighbourhoods;

/// <summary>Sizes the neighbourhoods so that their next proofs take about the work that there is for them.</summary>
internal sealed class Growth
{
    // The work of a proof beside its nodes.
    private const double SetUpWork = 1e4;

    // Tuning brings many optima level with the best, which makes a proof harder by about this much in a turn.
    private const double UsualHardening = 1.6;

    private const int FewestMembers = 4, MostNewMembers = 2;

    // One turn's hardening is a noisy guide to the next, so it counts only to this power, and up to this factor.
    private const double TrustInLast = 0.7;
    private const int MostHardening = 8;

    // A wide gap keeps proofs easy. They harden by this much more for each unit of relative gap, up to the widest that counts.
    private const int HardeningPerGap = 15;
    private const double WidestGap = 0.1;

    // A claim grows with this power of work and load, which evens the proofs out. With no load, it still stays above 0.
    private const double ClaimPower = 0.4, LeastLoad = 1e-9;

    private double expected, hardening;

    /// <summary>What its last proof took.</summary>
    public static double WorkOf(Block block) => SetUpWork + block.Summary.ProofWork;

    public static double WorkOf(Cover cover)
    {
        double sum = 0;
        for (int index = 0; index < cover.Count; index++)
        {
            sum += WorkOf(cover[index]);
        }

        return sum;
    }

    /// <summary>Ranks neighbourhoods by what their next proof will take. Only one that carries weight can be hard.</summary>
    public static double ExpectedOf(Block block) => block.Load() * Math.Pow(Defaults.WorkPerMember, block.Size);

    public static bool AllHave(Cover cover, int members)
    {
        for (int index = 0; index < cover.Count; index++)
        {
            if (cover[index].Summary.WantedSize < members)
            {
                return false;
            }
        }

        return true;
    }

    public void Reset(double firstWork) => expected = firstWork / UsualHardening;

    /// <summary>Expects the next proofs to harden about as the last did; and more while a wide gap has kept them easy.</summary>
    public void Learn(double lastWork, double relativeGap) => hardening =
        Math.Clamp(UsualHardening * Math.Pow(lastWork / expected / UsualHardening, TrustInLast), 1, MostHardening)
        * (1 + (relativeGap > 0 ? HardeningPerGap * Math.Min(relativeGap, WidestGap) : 0));

    /// <summary>
    /// Lets each grow or shrink by how its last proof compares with its share of the work. That evens the proofs out, whose
    /// work otherwise differs a thousandfold.
    /// </summary>
    public void Resize(Cover cover, double work, int mostMembers)
    {
        double claims = 0;
        for (int index = 0; index < cover.Count; index++)
        {
            claims += Claim(cover[index]);
        }

        expected = 0;
        for (int index = 0; index < cover.Count; index++)
        {
            Block block = cover[index];
            double allowed = work / hardening * Claim(block) / claims;
            double members = Math.Clamp(Math.Log(allowed / WorkOf(block), Defaults.WorkPerMember), -1, MostNewMembers);
            int before = block.Summary.WantedSize, wanted = before + (int)Math.Floor(members + block.Summary.Dice.Uniform());
            block.Summary.WantedSize = Math.Clamp(wanted, Math.Min(FewestMembers, mostMembers), mostMembers);

            // Until its next proof, it is taken to need what its new size suggests.
            block.Summary.ProofWork =
                (float)((WorkOf(block) * Math.Pow(Defaults.WorkPerMember, block.Summary.WantedSize - before)) - SetUpWork);
            expected += WorkOf(block);
        }
    }

    // Members are needed the most where there is weight, and in crowded places, of which a hard proof is a sign.
    private static double Claim(Block block) => Math.Pow(WorkOf(block) * (block.Load() + LeastLoad), ClaimPower);
}
