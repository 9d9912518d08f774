namespace FastRate.Networks.Neighbourhoods;

/// <summary>
/// For each link, the few others that it harms or is harmed by the most. Only their couplings are shared out, which keeps
/// time and memory linear in the links. Everything that is shared out has a number, its account.
/// </summary>
internal sealed unsafe class Partners<T>(Network<T> network, Arena arena)
    where T : unmanaged, ILanes<T>
{
    /// <summary>For whatever is not shared out, such as the rows of a table that have no member.</summary>
    public const int NoAccount = 0;

    // Neighbourhoods seldom reach more than half as many.
    private const int MostPartners = 92;

    // A link that is off matters too, since some neighbourhood must keep it so. It counts as if it were just on.
    private const double SinrWhenOn = 2.2, LeastCare = 0.28;

    private readonly NativeBuffer<Partner> partners = arena.Buffer<Partner>(), ranking = arena.Buffer<Partner>();
    private readonly Vec<T> interference = arena.Vector<T>(), voice = arena.Vector<T>(), care = arena.Vector<T>();
    private readonly Vec<T> unheard = arena.Vector<T>(), affinity = arena.Vector<T>();
    private int width;

    public int Accounts => (Net.Count * AccountsPerLink) + 1;

    private Instance<T> Net => network.Instance;

    private int AccountsPerLink => Block.FirstCoupling + width + 2;

    /// <summary>In the order of their numbers. A link is among its own, with no affinity.</summary>
    public ReadOnlySpan<Partner> Of(int link) => new(partners.Data + (link * width), width);

    /// <summary>The account of a link's weight, noise or cost.</summary>
    [MethodImpl(Inline)]
    public int AccountOf(int link, int column) => 1 + (link * AccountsPerLink) + column;

    [MethodImpl(Inline)]
    public int AccountOfPartner(int link, int rank) => AccountOf(link, Block.FirstCoupling + rank);

    /// <summary>Where the power that the neighbourhoods give a link is added up.</summary>
    [MethodImpl(Inline)]
    public int PowerAccountOf(int link) => AccountOfPartner(link, width);

    /// <summary>Likewise for the slope in its cap's θ.</summary>
    [MethodImpl(Inline)]
    public int CapAccountOf(int link) => AccountOfPartner(link, width + 1);

    /// <summary>−1 if they are not partners.</summary>
    [MethodImpl(Inline)]
    public int RankOf(int link, int partner)
    {
        if (width == Net.Count)
        {
            return partner;
        }

        Partner* list = partners.Data + (link * width);
        int first = 0;
        for (int left = width; left > 1; left -= left / 2)
        {
            first += (left / 2) & ((list[first + (left / 2)].Link - partner - 1) >> 31);
        }

        return list[first].Link == partner ? first : -1;
    }

    /// <summary>Chooses them by the harm done at good powers. It returns false if the clock stopped it.</summary>
    [MethodImpl(Hot)]
    public bool TryChoose(Vec<T> power, Clock clock)
    {
        width = Math.Min(Net.Count, MostPartners);
        partners.Reserve(Net.Count * width);
        Listen(power);
        for (int link = 0; link < Net.Count; link++)
        {
            if (clock.Expired)
            {
                return false;
            }

            MeasureAffinity(link);
            KeepStrongest(link);
        }

        return true;
    }

    /// <summary>Weighs the same partners again at better powers.</summary>
    [MethodImpl(Hot)]
    public void Weigh(Vec<T> power, Clock clock)
    {
        Listen(power);
        for (int link = 0; link < Net.Count && !clock.Expired; link++)
        {
            MeasureAffinity(link);
            for (Partner* partner = partners.Data + (link * width), end = partner + width; partner < end; partner++)
            {
                *partner = partner->Link == link ? *partner : new(partner->Link, (float)affinity.At(partner->Link));
            }
        }
    }

    [MethodImpl(Hot)]
    private void Listen(Vec<T> power)
    {
        Net.Interference(power, interference);
        for (nint k = 0; k < Net.Stride; k += T.Count)
        {
            voice[k] = T.Max(power[k], T.Min(interference[k] * SinrWhenOn, Net.Limit[k]));
            unheard[k] = voice[k] - power[k];
            care[k] = Net.Weight[k] * T.Max(power[k] / (power[k] + interference[k]), LeastCare);
        }
    }

    /// <summary>Each one's share of the other's interference, by how much the other cares.</summary>
    [MethodImpl(Hot)]
    private void MeasureAffinity(int link)
    {
        Vec<T> hears = Net.Transposed.Column(link), causes = Net.Coupling.Column(link);
        T ownCare = care.At(link), ownInterference = interference.At(link), ownVoice = voice.At(link),
            ownUnheard = unheard.At(link);
        for (nint l = 0; l < Net.Stride; l += T.Count)
        {
            affinity[l] = (ownCare * hears[l] * voice[l] * T.RoughInverse(T.MultiplyAdd(hears[l], unheard[l], ownInterference)))
                + (care[l] * causes[l] * ownVoice * T.RoughInverse(T.MultiplyAdd(causes[l], ownUnheard, interference[l])));
        }
    }

    // Whenever the ranking has twice as many as are needed, its weaker half goes.
    [MethodImpl(Hot)]
    private void KeepStrongest(int link)
    {
        Span<Partner> ranked = ranking.Span(2 * width);
        int count = 0;
        double least = -1;
        for (int other = 0; other < Net.Count; other++)
        {
            // Written so that a NaN counts as 0, and the list is always full.
            if (!(affinity.At(other) <= least) && other != link)
            {
                ranked[count++] = new(other, affinity.At(other) > 0 ? (float)affinity.At(other) : 0);
                least = count == ranked.Length ? Halve(ranked, ref count) : least;
            }
        }

        if (count >= width)
        {
            Halve(ranked, ref count);
        }

        int place = count;
        for (; place > 0 && ranked[place - 1].Link > link; place--)
        {
            ranked[place] = ranked[place - 1];
        }

        ranked[place] = new(link, 0);
        ranked[..width].CopyTo(new(partners.Data + (link * width), width));
    }

    /// <summary>
    /// Keeps the strongest in their order, with room left for the link itself, and returns the weakest's affinity.
    /// </summary>
    [MethodImpl(Hot)]
    private float Halve(Span<Partner> ranked, ref int count)
    {
        Span<float> sorted = stackalloc float[count];
        for (int i = 0; i < count; i++)
        {
            sorted[i] = ranked[i].Affinity;
        }

        sorted.Sort();
        float least = sorted[count - width];
        int ties = width - 1 - (count - 1 - sorted.LastIndexOf(least)), kept = 0;
        for (int i = 0; i < count; i++)
        {
            if (ranked[i].Affinity > least || (ranked[i].Affinity == least && ties-- > 0))
            {
                ranked[kept++] = ranked[i];
            }
        }

        count = kept;
        return least;
    }
}

/// <summary>Another link, and how much the two harm each other.</summary>
internal readonly record struct Partner(int Link, float Affinity);
