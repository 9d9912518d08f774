using FastRate.Exact;

namespace FastRate.Discrete;

/// <summary>Carries one carrier of a spectrum into a search over discrete choices, and the answers back.</summary>
internal sealed unsafe class ChoiceProblem(Spectrum spectrum, Arena arena, IChoiceSearch search)
{
    private readonly int[] kept = new int[arena.MaxLinks], places = new int[arena.MaxLinks], members = new int[arena.MaxLinks];
    private readonly Chooser[] links = new Chooser[arena.MaxLinks];
    private readonly double[] own = new double[arena.MaxLinks];
    private int carrier, count;

    public ChoiceCarrier Carrier => search.Carrier;

    /// <summary>The spectrum's number of each link.</summary>
    public ReadOnlySpan<int> Kept => kept.AsSpan(0, count);

    public IChoiceClimber Climber => search.Climber;

    public void Begin(int onCarrier) => (carrier, count) = (onCarrier, 0);

    /// <summary>Adds a link, in the order of the links, unless it need not be on and cannot gain by it.</summary>
    /// <param name="k">The link.</param>
    /// <param name="worth">What a bit is worth, and what a unit of power costs.</param>
    /// <param name="limit">The most power, if that is less than the spectrum's.</param>
    /// <param name="range">Of its power under levels, and else of its rate.</param>
    /// <param name="minRate">On this carrier.</param>
    [MethodImpl(Hot)]
    public void Add(int k, (double Weight, double Cost) worth, double limit, (double Least, double Most) range, double minRate)
    {
        limit = spectrum.Loss(carrier, k) > 0 ? Math.Min(limit, spectrum.LimitAt(carrier, k)) : 0;
        var link = new Chooser(spectrum.Noise(carrier, k), worth.Weight, worth.Cost, limit)
        {
            MaxSinr = spectrum.MaxSinr(k),
            Group = count
        };
        if (spectrum.Levels is LevelList levels)
        {
            double full = spectrum.FullPowerAt(carrier, k);
            link = link with
            {
                Full = full,
                MinRate = minRate,
                Least = range.Least > 0 ? levels.LevelAt(Math.BitDecrement(range.Least), full) + 1 : 0,
                Most = levels.LevelAt(Math.Min(limit * (1 + LevelList.Leeway), range.Most), full),
            };
        }
        else
        {
            StepTable table = spectrum.Table!;
            int reached =
                Math.Min(table.StepAt(limit * (1 + LevelList.Leeway) / link.Noise, StepTable.Aim), table.StepAt(link.MaxSinr));
            link = link with
            {
                Least = table.StepFor(Math.Max(range.Least, minRate - LevelWalker.Shortfall)),
                Most =
                    double.IsFinite(range.Most) ? Math.Min(reached, table.StepFor(Math.BitIncrement(range.Most)) - 1) : reached,
            };
        }

        if (link.Least > 0 || link.MinRate > 0 || (link.Weight > 0 && link.Most > 0))
        {
            (kept[count], links[count++]) = (k, link);
        }
    }

    /// <summary>Writes the links that were added, with their exclusive sets. Budgets may follow.</summary>
    [MethodImpl(Hot)]
    public void End()
    {
        Carrier.Resize(count, spectrum.Table, spectrum.Levels);
        links.AsSpan(0, count).CopyTo(Carrier.Links);
        Channel channel = spectrum.Channel;
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<double> gains = channel.Into(kept[i], carrier);
            double loss = spectrum.Loss(carrier, kept[i]);
            for (int j = 0; j < count; j++)
            {
                Carrier.Heard(i)[j] = j == i ? spectrum.Self(carrier, kept[i]) : gains[channel.SenderOf(kept[j])] * loss;
            }

            places[kept[i]] = i;
        }

        for (int index = 0; index < spectrum.Sets?.Count; index++)
        {
            int held = 0;
            foreach (int k in spectrum.Sets[index])
            {
                (members[held], held) = (places[k], held + (places[k] < count && kept[places[k]] == k ? 1 : 0));
            }

            if (held > 1)
            {
                Carrier.AddSet(members.AsSpan(0, held));
            }
        }
    }

    /// <summary>
    /// Lets the carrier have a share, above 0, of a budget. Its links' limits must keep that already, each alone.
    /// </summary>
    public void AddBudget(ReadOnlySpan<double> coefficients, double share)
    {
        (int held, double most) = (0, 0);
        for (int i = 0; i < count; i++)
        {
            (held, most) = coefficients[kept[i]] > 0 ? (held + 1, most + (coefficients[kept[i]] * links[i].Limit)) : (held, most);
        }

        Span<double> row = held > 1 && most > share ? Carrier.AddRow() : default;
        for (int i = 0; i < row.Length; i++)
        {
            row[i] = coefficients[kept[i]] / share;
        }
    }

    /// <inheritdoc cref="IChoiceClimber.Improve"/>
    public double Improve(Span<double> power, int kicks, Clock clock)
    {
        double profit = search.Climber.Improve(Import(power), kicks, clock);
        Export(power, profit);
        return profit;
    }

    /// <inheritdoc cref="IChoiceSearch.Solve"/>
    public SubproblemResult Solve(Span<double> power, in SubproblemPlan plan)
    {
        SubproblemResult result = search.Solve(Import(power), plan);
        Export(power, result.Objective);
        return result;
    }

    private Span<double> Import(ReadOnlySpan<double> power)
    {
        for (int i = 0; i < count; i++)
        {
            own[i] = power[kept[i]] > 0 ? Math.Min(power[kept[i]], spectrum.LimitAt(carrier, kept[i])) : 0;
        }

        return own.AsSpan(0, count);
    }

    // All off keeps every limit, so a failed search still leaves a column that the master may use.
    private void Export(Span<double> power, double profit)
    {
        power.Clear();
        for (int i = 0; i < count && double.IsFinite(profit); i++)
        {
            power[kept[i]] = own[i];
        }
    }
}
