namespace FastRate.Networks.Neighbourhoods;

/// <summary>Finds the outsiders that matter most to a set of links, as that set grows.</summary>
internal sealed unsafe class Recruiter<T>(Partners<T> partners, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // How much the weight that others hold counts against a member's own; and a little more, which keeps the divisor from 0.
    private const float WeightElsewhere = 0.4f, LeastRivalry = 0.01f;

    // A score of 0 means that a link is not listed, so each addition is at least this.
    private const float LeastScore = 1e-30f;

    // 0 for a link that is not on the list, and −∞ for one that is in the set.
    private readonly float* scores = arena.Zeros<float>(arena.MaxLinks);
    private readonly int* listed = arena.Zeros<int>(arena.MaxLinks + 1);
    private int count;

    [MethodImpl(Hot)]
    public void Begin()
    {
        for (; count > 0; count--)
        {
            scores[listed[count - 1]] = 0;
        }
    }

    /// <summary>Adds a link to the set. Its partners gain their affinity times its say.</summary>
    [MethodImpl(Hot)]
    public void Admit(int link, float say)
    {
        Add(link, float.NegativeInfinity);
        foreach (Partner partner in say > 0 ? partners.Of(link) : default)
        {
            Add(partner.Link, say * partner.Affinity);
        }
    }

    /// <summary>
    /// The same for a member of a neighbourhood. Each partner counts by the share of their coupling that this neighbourhood
    /// might get: less where others hold it already, and where the member has too little weight here to take it.
    /// </summary>
    [MethodImpl(Hot)]
    public void Admit(int link, float beta, float* weightHeld)
    {
        Add(link, float.NegativeInfinity);
        float* elsewhere = weightHeld + partners.AccountOfPartner(link, 0);
        foreach (Partner partner in partners.Of(link))
        {
            Add(partner.Link,
                partner.Affinity * beta / (beta + (WeightElsewhere * *elsewhere++) + partner.Affinity + LeastRivalry));
        }
    }

    /// <summary>The best outsider, once a few scores have been raised by chance; −1 if there is none.</summary>
    [MethodImpl(Hot)]
    public int Pick(ref Dice luck, float chance)
    {
        Dice dice = luck;
        (int best, float most) = (-1, 0);
        for (int i = 0; i < count; i++)
        {
            if (scores[listed[i]] * (1 + chance) > most)
            {
                float draw = dice.Uniform(), score = scores[listed[i]] * (1 + (chance * draw * draw * draw));
                (best, most) = score > most ? (listed[i], score) : (best, most);
            }
        }

        luck = dice;
        return best;
    }

    // Written so that a NaN, too, leaves a score above 0. A link is then never listed twice.
    [MethodImpl(Inline)]
    private void Add(int link, float score)
    {
        listed[count] = link;
        count += scores[link] == 0 ? 1 : 0;
        scores[link] += score + LeastScore;
    }
}
