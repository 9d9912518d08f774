using FastRate.Model.Goals;
using static System.FormattableString;

namespace FastRate.Model;

/// <summary>The places in <see cref="Field.All"/>.</summary>
internal enum FieldId
{
    Noise,
    TotalPower,
    MaxPower,
    Weights,
    MinRates,
    SinrGap,
    SelfInterference,
    MaxSinr,
    MaxCarrierPower,
    Inefficiency,
    CircuitPower,
    Objective,
    TimeSharing,
    MinSinr,
    Serving,
    StationPower,
}

/// <summary>The most numbers that a field takes. One number for all will always do, and so will K for N × K.</summary>
internal enum Extent
{
    One,
    EachLink,
    EachPower,
    EachStation,
}

/// <summary>What a field's numbers are, which says how they are spelled.</summary>
internal enum Unit
{
    Number,
    Power,
    Ratio,
    Station,

    /// <summary>A place in <see cref="Goal.All"/>.</summary>
    Objective,

    /// <summary>0 or 1.</summary>
    Switch,
}

/// <summary>
/// A field of the problem, beside its gains and budgets. Storage, checks, copies, batches, JSON, flags and run records all go by
/// this table, and a test holds C, Python, MATLAB and the manual to it.
/// </summary>
internal sealed class Field(FieldId id, string name, Extent extent, Unit unit, double fallback, Features feature, string help)
{
    private const double NoLimit = double.PositiveInfinity, Required = double.NaN;

    // The checksums of stored parts take the numbers in this order, so a new one comes after them.
    public static readonly Field[] All =
    [
        new(FieldId.Noise, "noise", Extent.EachPower, Unit.Power, Required, Features.None,
            "Noise at each receiver. A power may end in W, mW, dBW or dBm; and this one in /Hz, with --bandwidth.")
            { ExcludesLeast = true, Aliases = ["noisepower", "noisevar", "sigma2", "varnoise", "n0"] },
        new(FieldId.TotalPower, "totalPower", Extent.One, Unit.Power, NoLimit, Features.Total,
            "The limit on the sum of the powers.") { Aliases = ["ptot", "ptotal"] },
        new(FieldId.MaxPower, "maxPower", Extent.EachLink, Unit.Power, NoLimit, Features.None,
            "The limit on each link's power.") { Aliases = ["pmax", "powermax"] },
        new(FieldId.Weights, "weights", Extent.EachLink, Unit.Number, 1, Features.None,
            "The weight of each link's rate. Like the other fields, it may be var:NAME or file:PATH.")
            { Aliases = ["weight", "w"] },
        new(FieldId.MinRates, "minRates", Extent.EachLink, Unit.Number, 0, Features.MinRates,
            "The least rate of each link, in bit/s/Hz.") { Aliases = ["minrate", "rmin"] },
        new(FieldId.SinrGap, "sinrGap", Extent.One, Unit.Ratio, 1, Features.None,
            "The gap to capacity, as a ratio or in dB.") { Least = 1 },
        new(FieldId.SelfInterference, "selfInterference", Extent.EachLink, Unit.Number, 0, Features.SelfInterference,
            "Each link's gain into its own noise."),
        new(FieldId.MaxSinr, "maxSinr", Extent.EachLink, Unit.Ratio, NoLimit, Features.Caps,
            "Beyond this a link's rate on a carrier rises no more; a ratio or in dB.") { Aliases = ["sinrmax"] },
        new(FieldId.MaxCarrierPower, "maxCarrierPower", Extent.EachPower, Unit.Power, NoLimit, Features.None,
            "The limit on each link's power on any one carrier; or a mask for each carrier and link."),
        new(FieldId.Inefficiency, "inefficiency", Extent.EachLink, Unit.Number, 1, Features.None,
            "For an efficiency: what each link draws for a watt that it sends.") { NeedsEfficiency = true, Aliases = ["mu"] },
        new(FieldId.CircuitPower, "circuitPower", Extent.EachLink, Unit.Power, 0, Features.None,
            "For an efficiency: what each link draws even when it is off.")
            { NeedsEfficiency = true, Aliases = ["pc", "pcircuit"] },
        new(FieldId.Objective, "objective", Extent.One, Unit.Objective, 0, Features.Objectives, "What to maximise:"),
        new(FieldId.TimeSharing, "timeSharing", Extent.One, Unit.Switch, 0, Features.TimeSharing,
            "Average the rates over slots, each of which has its own powers."),

        // A reader turns these into other fields.
        new(FieldId.MinSinr, "minSinr", Extent.EachLink, Unit.Ratio, Required, Features.MinRates,
            "A least rate of log2(1 + this), given as a ratio or in dB.") { Aliases = ["sinrmin"] },
        new(FieldId.Serving, "serving", Extent.EachLink, Unit.Station, Required, Features.None,
            "The gains are users × stations, and this is each user's station, from 0. It may be var:NAME or file:PATH."),
        new(FieldId.StationPower, "stationPower", Extent.EachStation, Unit.Power, NoLimit, Features.Budgets,
            "The limit on each station's power, over all its users and carriers."),
    ];

    /// <summary>
    /// Those that a problem holds; and those of them that are numbers, in which a batch's instances may differ.
    /// </summary>
    public static readonly Field[] Stored = All[..(int)FieldId.MinSinr], Numbers = All[..(int)FieldId.Objective];

    public FieldId Id => id;

    /// <summary>As in JSON and MATLAB.</summary>
    public string Name => name;

    /// <summary>As in C and Python.</summary>
    public string SnakeName { get; } = Spelled(name, '_');

    public string Flag { get; } = "--" + Spelled(name, '-');

    public Extent Extent => extent;

    public Unit Unit => unit;

    /// <summary>What stands for a value that is not given; NaN if nothing can.</summary>
    public double Default => fallback;

    /// <summary>What a problem has once any value is not the default.</summary>
    public Features Feature => feature;

    public string Help => help;

    /// <summary>Only an objective that counts power uses it.</summary>
    public bool NeedsEfficiency { get; private init; }

    /// <summary>What people also call it in their files, in lower case and without punctuation.</summary>
    public string[] Aliases { get; private init; } = [];

    private double Least { get; init; }

    private bool ExcludesLeast { get; init; }

    public static Field Of(FieldId id) => All[(int)id];

    public bool Allows(double value) =>
        (ExcludesLeast ? value > Least : value >= Least) && value < (unit == Unit.Objective ? Goal.All.Length : NoLimit);

    /// <exception cref="ArgumentException">The message names the field and the place in it.</exception>
    public void Check(ReadOnlySpan<double> values)
    {
        for (int at = 0; at < values.Length; at++)
        {
            if (!Allows(values[at]))
            {
                throw Fault(values.Length == 1 ? name : $"{name}[{at}]", values[at]);
            }
        }
    }

    public ArgumentException Fault(string place, double value) => unit == Unit.Objective
        ? new(Invariant($"{name} is {value}, which names none."), name)
        : Require.Bad(name, place, value, Invariant($"{(ExcludesLeast ? "above" : "at least")} {Least}"));

    private static string Spelled(string name, char between)
    {
        var words = new System.Text.StringBuilder();
        foreach (char letter in name)
        {
            words.Append(between, char.IsAsciiLetterUpper(letter) ? 1 : 0).Append(char.ToLowerInvariant(letter));
        }

        return words.ToString();
    }
}
