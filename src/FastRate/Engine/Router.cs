using FastRate.Model.Goals;
using static FastRate.Model.Features;

namespace FastRate.Engine;

/// <summary>What takes a problem from its fields to its powers.</summary>
internal enum Route
{
    StationSearch,
    ExactSearch,
    Dc,
    LocalSearch,
    OwnMethod,
    DiscreteSearch,
    CarrierSearch,
    ScheduleSearch,
    Scheme,
    CarrierScheme,
    StationScheme,
    LinkScheduler,
    Random,
}

/// <summary>Chooses the route for a method and a problem's features, or refuses them by name.</summary>
internal static class Router
{
    /// <summary>A node of the D.C. method takes 2 K² numbers and its program as many, so more would only waste memory.</summary>
    public const int MostLinksForDc = 128;

    // A scheme does not aim at these. Its powers are only scored by them.
    private const Features Scored = Basic | Features.Objectives | Features.TimeSharing | Features.Discrete;
    private const Features AnySets = Exclusive | ListedSets, OneSumRate = Total | AnyBudgets | Caps | AnySets;
    private const Features AnyBudgets = Budgets | OverlappingBudgets, OnCarriers = Features.Carriers | Masks;

    /// <summary>As files and flags spell them, in the order of <see cref="Method"/>.</summary>
    public static readonly string[] MethodNames =
    [
        "auto", "prices", "dc", "local", "greedy", "equal", "sir-balancing", "waterfilling", "iterative-waterfilling", "wmmse",
        "fp", "least-power", "fplinq", "flashlinq", "itlinq", "itlinq-plus", "greedy-links", "strongest-links", "random",
    ];

    /// <summary>They switch each link on or off.</summary>
    public static readonly Method[] LinkSchedulers =
        [Method.Fplinq, Method.Flashlinq, Method.Itlinq, Method.ItlinqPlus, Method.GreedyLinks, Method.StrongestLinks];

    private static readonly Method[] Aiming = [Method.Prices, Method.Local], InRounds = [Method.Wmmse, Method.Fp];
    private static readonly Method[] Filling = [Method.Waterfilling, Method.IterativeWaterfilling];

    // The first row that fits is taken.
    private static readonly Row[] Table =
    [
        Row.Of([Method.Prices], Route.StationSearch, Techniques.StationTree) with { Handles = OneSumRate },
        Row.Of([Method.Local], Route.StationSearch, Techniques.Annealing) with { Needs = OneUserEach },
        Row.Of([Method.Prices], Route.ExactSearch, Techniques.PriceTree).Without(Levels),
        Row.Of([Method.Prices], Route.ExactSearch, Techniques.PriceTree).Unsplit(),
        Row.Of([Method.Local], Route.LocalSearch, Techniques.LocalSearch).Unsplit(),
        Row.Of(Aiming, Route.OwnMethod, Techniques.MaxMinLevels).Unsplit(),
        Row.Of(Aiming, Route.OwnMethod, Techniques.FairNewton).Unsplit(),
        Row.Of(Aiming, Route.OwnMethod, Techniques.Dinkelbach).Unsplit(),
        Row.Of(Aiming, Route.OwnMethod, Techniques.EfficiencyTree).Unsplit(),
        Row.Of(Aiming, Route.DiscreteSearch, Techniques.ChoiceTree),
        Row.Of(Aiming, Route.CarrierSearch, Techniques.CarrierPrices),
        Row.Of(Aiming, Route.CarrierSearch, Techniques.ChoicePrices) with { Also =
            Features.Carriers | Features.EnergyEfficiency },
        Row.Of(Aiming, Route.ScheduleSearch, Techniques.SlotPrices),
        new([Method.Dc], Route.Dc, Basic | AnyBudgets),
        new([Method.Equal], Route.CarrierScheme, Scored | AnyBudgets | Caps | OnCarriers, Needs: Features.Carriers),
        new([Method.Greedy], Route.Scheme, Scored | AnyBudgets | Caps | AnySets),
        new([Method.LeastPower], Route.Scheme, (Scored & ~Features.Discrete) | AnyBudgets | Caps | AnySets),
        new([Method.Equal, Method.SirBalancing], Route.Scheme, Scored | AnyBudgets | Caps),
        new(Filling, Route.Scheme, Scored),
        new(Filling, Route.CarrierScheme, Scored | Caps | OnCarriers, Needs: Features.Carriers),
        new([Method.Equal], Route.StationScheme, Scored | AnyBudgets | Caps | OnCarriers | Exclusive, Needs: Exclusive),
        new(InRounds, Route.StationScheme, Scored | AnyBudgets | Caps | OnCarriers | Exclusive, Needs: OnCarriers | ByStation),
        new(InRounds, Route.Scheme, Scored),
        new(InRounds, Route.Scheme, (Scored & ~Total) | Budgets),
        new(LinkSchedulers, Route.LinkScheduler, Scored | AnyBudgets | Caps | AnySets),
        new([Method.Random], Route.Random, Scored | AnyBudgets | Caps | AnySets | OnCarriers),
    ];

    /// <exception cref="ArgumentException">The method does not take them; the message names the feature.</exception>
    public static Route Choose(Features features, Method method, int links, Toolkit toolkit) =>
        method == Method.Dc && links > MostLinksForDc
            ? throw new ArgumentException($"Method dc takes up to {MostLinksForDc} links, not {links}. Use auto.", nameof(method))
            : Find(features, method, toolkit) ?? throw new ArgumentException(Explain(features, method), nameof(method));

    /// <summary>Why the method does not take these features; null if it does.</summary>
    public static string? Refusal(Features features, Method method)
    {
        method = method == Method.Auto ? Method.Prices : method;
        return Find(features, method, Toolkit.Usual) is null ? Explain(features, method) : null;
    }

    private static Route? Find(Features features, Method method, Toolkit toolkit)
    {
        // No mixture has a larger sum rate than its best slot, so only minimum rates make that a matter of time sharing.
        bool oneSlotWillDo = method is Method.Prices or Method.Local && !features.Has(Features.Objectives | MinRates | Split);
        features &= oneSlotWillDo ? ~Features.TimeSharing : features;
        foreach (Row row in Table)
        {
            if (row.Suits(features, method) && features.AreWithin(row.Handles | Hints) && !toolkit.Off.Has(row.Technique))
            {
                return row.Route;
            }
        }

        return null;
    }

    private static string Explain(Features features, Method method)
    {
        Row[] rows = [.. Table.Where(row => row.Suits(features, method) && (row.Handles.Has(Split) || !features.Has(Split)))];
        Features[] lacking = [.. rows.Select(row => features & ~(row.Handles | Hints)).DefaultIfEmpty(features)];
        Features byAll = lacking.Aggregate((some, others) => some & others), first = byAll & ~(byAll - 1);
        string name = MethodNames[(int)method];
        string cause = rows.Length == 0 && features.Has(Split) ? $"method {name}"
            : first == None ? string.Join(" together with ", lacking.Select(NameOf).Distinct())
            : !features.Has(Split) && Find(first | Features.Carriers, method, Toolkit.Usual) is not null
            ? $"{NameOf(first)} on a single carrier"
            : NameOf(first);
        return features.Has(Split)
            ? $"A search with {cause} cannot be split. Only that for a sum rate on one carrier can, by method auto or prices."
            : $"Method {name} does not take {cause}.{(Aiming.Contains(method) ? "" : " Use auto or local.")}";
    }

    // Of the first of them.
    private static string NameOf(Features features) => (features & ~(features - 1)) switch
    {
        Features.Carriers => "carriers",
        Budgets => "budgets",
        Exclusive => "exclusive",
        Features.Table => "rateTable",
        Levels => "powerLevels",
        ListedSets => "exclusive sets, other than \"stations\"",
        Masks => "a maxCarrierPower for each carrier",
        OverlappingBudgets => "budgets that share a link",
        Features one => Array.Find(Goal.All, goal => goal.Feature == one) is Goal goal ? $"objective {goal.Name}"
            : Array.Find(Field.All, field => field.Feature == one)?.Name ?? one.ToString(),
    };

    private sealed record Row(Method[] Methods, Route Route, Features Handles, Features Needs = None)
    {
        public Techniques Technique { get; private init; }

        /// <summary>It needs one of these as well.</summary>
        public Features Also { get; init; }

        public static Row Of(Method[] methods, Route route, Techniques name)
        {
            (_, Features handles, Features needs) = Model.Technique.Of(name);
            handles |= (handles.Has(Budgets) ? AnyBudgets : None) | (handles.Has(Exclusive) ? AnySets : None);
            return new(methods, route, handles, needs) { Technique = name };
        }

        public Row Without(Features some) => this with { Handles = Handles & ~some };

        // The normal form turns exclusive sets into couplings. A part of a split proof stores neither them nor levels.
        public Row Unsplit() => this with { Handles = (Handles & ~Split) | AnySets };

        public bool Suits(Features features, Method method)
        {
            bool isListed = false;
            foreach (Method listed in Methods)
            {
                isListed |= listed == method;
            }

            return isListed && (Needs == None || features.Has(Needs)) && (Also == None || features.Has(Also));
        }
    }
}
