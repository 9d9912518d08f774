using static FastRate.Model.Features;
using static FastRate.Model.Techniques;

namespace FastRate.Model;

/// <summary>Every bound, reduction and heuristic. One that has no row in <see cref="Technique.All"/> never runs.</summary>
[Flags]
internal enum Techniques : long
{
    None = 0,
    PriceTree = 1L << 0,
    LogBound = 1L << 1,
    Lanes = 1L << 2,
    Singles = 1L << 3,
    RateRays = 1L << 4,
    FractionTree = 1L << 5,
    SinrTree = 1L << 6,
    LinearPrograms = 1L << 7,
    Groups = 1L << 8,
    UserChoice = 1L << 9,
    Neighbourhoods = 1L << 10,
    DisjointNeighbourhoods = 1L << 11,
    MaxMinLevels = 1L << 12,
    FairNewton = 1L << 13,
    Dinkelbach = 1L << 14,
    EfficiencyTree = 1L << 15,
    CarrierPrices = 1L << 16,
    SlotPrices = 1L << 17,
    Stations = 1L << 18,
    UserDominance = 1L << 19,
    BindingLimit = 1L << 20,
    LimitRoots = 1L << 21,
    BackPropagation = 1L << 22,
    RatePropagation = 1L << 23,
    BudgetPropagation = 1L << 24,
    CapPropagation = 1L << 25,
    SlackPropagation = 1L << 26,
    SumPropagation = 1L << 27,
    Knapsack = 1L << 28,
    Twins = 1L << 29,
    Stationarity = 1L << 30,
    RateCeilings = 1L << 31,
    ScaleBalance = 1L << 32,
    RepeatedReductions = 1L << 33,
    Tightening = 1L << 34,
    Ellipsoid = 1L << 35,
    LocalSearch = 1L << 36,
    ClimbFromStart = 1L << 37,
    Reoptimising = 1L << 38,
    EfficiencyClimbs = 1L << 39,
    ColumnClimbs = 1L << 40,
    Annealing = 1L << 41,
    StationTree = 1L << 42,
    StationNeighbourhoods = 1L << 43,
    ChoiceTree = 1L << 44,
    StepTangent = 1L << 45,
    Envelope = 1L << 46,
    ChoicePrices = 1L << 47,
    ChoiceClimbs = 1L << 48,
    HarmonicProof = 1L << 49,

    /// <summary>Those that find powers before a search does, and so would hide one that is unsound.</summary>
    Heuristics = LocalSearch | Reoptimising | EfficiencyClimbs | ColumnClimbs | Annealing | ChoiceClimbs,
}

/// <summary>What one technique declares. The tests check each claim, and must see the technique at work under it.</summary>
/// <param name="Name">The technique.</param>
/// <param name="Handles">It runs only on problems that have no other features.</param>
/// <param name="Needs">It has nothing to do without one of these.</param>
internal readonly record struct Technique(Techniques Name, Features Handles, Features Needs = Features.None)
{
    /// <summary>What the slot search takes.</summary>
    public const Features Annealed = Total | Budgets | Caps | Exclusive | Features.Carriers | Masks;

    // What the fields can state of links on one carrier; and what a box of the price tree can have.
    private const Features Stated = Basic | Budgets | Caps, Boxes = Stated | Costs | Refund | Split;

    private const Features OnCarriers = Stated | Features.Carriers | Masks | Exclusive;

    private const Features Chosen = Stated | Exclusive | Features.Discrete;

    private const Features Efficiencies = EnergyEfficiency | SumEnergyEfficiency, Fairness = MaxMin | ProportionalFair;

    public static readonly Technique[] All =
    [
        // Bounds
        new(PriceTree, Boxes | Levels),
        new(LogBound, Basic | Costs | Refund | Split),
        new(Lanes, Basic | Caps | Costs | Refund | Split | Levels),
        new(Singles, Basic | Costs | Split | Levels),
        new(RateRays, Basic | Caps | Costs | Refund | Split, Needs: MinRates),
        new(FractionTree, Basic),
        new(SinrTree, Basic),
        new(LinearPrograms, Basic | Budgets),
        new(Groups, MinRates | SelfInterference | Caps | Levels),
        new(UserChoice, Stated | Costs | Refund, Needs: Budgets),
        new(Neighbourhoods, Stated | Costs | Levels),
        new(DisjointNeighbourhoods, Stated | Costs | Levels),
        new(HarmonicProof, Basic | Caps | Costs, Needs: Caps),
        new(StationTree, Annealed | MinRates | Features.Objectives | Features.TimeSharing, Needs: OneUserEach),
        new(StationNeighbourhoods, Annealed | MinRates | Features.Objectives | Features.TimeSharing, Needs: OneUserEach),
        new(MaxMinLevels, Stated | MaxMin, Needs: MaxMin),
        new(FairNewton, Stated | ProportionalFair, Needs: ProportionalFair),
        new(Dinkelbach, Stated | EnergyEfficiency, Needs: EnergyEfficiency),
        new(EfficiencyTree, Stated | SumEnergyEfficiency, Needs: SumEnergyEfficiency),
        new(CarrierPrices, OnCarriers | Features.Objectives, Needs: Features.Carriers | Features.Objectives),
        new(ChoiceTree, Chosen | MaxMin, Needs: Features.Discrete),
        new(StepTangent, Stated | Costs | Exclusive | Table, Needs: Table),
        new(Envelope, Chosen, Needs: Features.Discrete),
        new(ChoicePrices, OnCarriers | Features.Discrete | MaxMin | EnergyEfficiency, Needs: Features.Discrete),
        new(SlotPrices, OnCarriers | Features.Discrete | Fairness | Features.TimeSharing, Needs: Features.TimeSharing),

        // Reductions
        new(Stations, Boxes, Needs: Budgets),
        new(UserDominance, Boxes, Needs: Budgets),
        new(BindingLimit, Stated | Split),
        new(LimitRoots, Stated | Split),
        new(BackPropagation, Boxes | Levels),
        new(RatePropagation, Boxes | Levels, Needs: MinRates),
        new(BudgetPropagation, Boxes | Levels, Needs: Budgets),
        new(CapPropagation, Boxes, Needs: Caps),
        new(SlackPropagation, Boxes, Needs: MinRates),
        new(SumPropagation, Boxes),
        new(Knapsack, Boxes | Levels, Needs: Total),
        new(Twins, Basic | Caps | Costs | Refund | Split),
        new(Stationarity, Boxes),
        new(RateCeilings, Basic | Costs | Refund | Split, Needs: MinRates),
        new(ScaleBalance, Stated | Costs | Refund, Needs: Costs),
        new(RepeatedReductions, Boxes),
        new(Tightening, Boxes | Levels),
        new(Ellipsoid, Basic | Costs | Refund | Split),

        // Heuristics
        new(LocalSearch, Boxes | Levels),
        new(ChoiceClimbs, OnCarriers | Features.Discrete | Fairness | EnergyEfficiency | Features.TimeSharing,
            Needs: Features.Discrete),
        new(Annealing, Annealed | Features.Discrete, Needs: OneUserEach | Features.Carriers),
        new(ClimbFromStart, Boxes | Levels),
        new(Reoptimising, Stated | Costs | Levels),
        new(EfficiencyClimbs, Stated | Efficiencies, Needs: Efficiencies),
        new(ColumnClimbs, OnCarriers | Features.Discrete | Features.Objectives | Features.TimeSharing, Needs: Features.Carriers),
    ];

    public static Technique Of(Techniques name)
    {
        int at = 0;
        while (All[at].Name != name)
        {
            at++;
        }

        return All[at];
    }
}
