using FastRate.Data.Reading;
using FastRate.Model;

namespace FastRate.Data;

/// <summary>What the numbers of a gain matrix are.</summary>
public enum GainUnit
{
    /// <summary>Power gains. Complex numbers are still read as amplitudes.</summary>
    Power = 0,

    /// <summary>Amplitudes, which are squared.</summary>
    Amplitude = 1,

    /// <summary>Power gains in dB.</summary>
    Db = 2,

    /// <summary>Path losses in dB: a larger number is a weaker gain.</summary>
    LossDb = 3,
}

/// <summary>What a row of a gain matrix stands for.</summary>
public enum RowMeaning
{
    /// <summary>Element [k, l] is from transmitter l to receiver k.</summary>
    Receiver = 0,

    /// <summary>Element [k, l] is from transmitter k to receiver l.</summary>
    Transmitter = 1,
}

/// <summary>The axes of an array that count instances, as the program that wrote it shows them.</summary>
public enum BatchAxis
{
    /// <summary>N × K × K.</summary>
    First = 0,

    /// <summary>K × K × N.</summary>
    Last = 1,
}

/// <summary>How the gains lie in an array or a table.</summary>
public enum Layout
{
    /// <summary>K × K, with any batch axes before or after.</summary>
    Matrix = 0,

    /// <summary>Each row is one matrix, row by row.</summary>
    FlatRows = 1,

    /// <summary>Each column is one matrix, column by column, as MATLAB's G(:) gives it.</summary>
    FlatColumns = 2,

    /// <summary>Matrices under each other.</summary>
    Stacked = 3,

    /// <summary>Each row is a transmitter, a receiver and a gain. Pairs that are not listed hear nothing.</summary>
    List = 4,
}

/// <summary>How to read a file. A field of the problem that is set here replaces the file's.</summary>
public sealed record ReadOptions
{
    /// <summary>What the numbers of the matrix are.</summary>
    public GainUnit Gains { get; init; }

    /// <summary>What a row of the matrix stands for.</summary>
    public RowMeaning Rows { get; init; }

    /// <summary>How the gains lie.</summary>
    public Layout Layout { get; init; }

    /// <summary>
    /// What the columns of flat rows hold, such as <c>skip:1,gains:9,weights:3</c>. It implies <see cref="Layout.FlatRows"/>.
    /// </summary>
    public string? Columns { get; init; }

    /// <summary>
    /// Fields that come from an array, by their JSON names, minSinr, serving or stationPower: <c>var:NAME</c> for one of this
    /// file, or <c>file:PATH</c>. It holds one value, K, N × 1 or N × K. Noise and maxCarrierPower may also have an axis
    /// of carriers.
    /// </summary>
    public IReadOnlyDictionary<string, string>? Sources { get; init; }

    /// <summary>Needed only when the shape leaves a doubt.</summary>
    public BatchAxis? BatchAxis { get; init; }

    /// <summary>The array to read; needed only when the file holds several that could be gains.</summary>
    public string? Variable { get; init; }

    /// <summary>The batch axis next to the matrix holds the carriers of one instance.</summary>
    public bool Carriers { get; init; }

    /// <summary>The gains are users × stations, and this is each user's station.</summary>
    public int[]? Serving { get; init; }

    /// <summary>The gains are users × stations, and each user is served by the station that it hears best.</summary>
    public bool StrongestServes { get; init; }

    /// <summary>With users × stations: the budget of every station, or of each. They come after any other budgets.</summary>
    public double[]? StationPower
    {
        get => Given[FieldId.StationPower];
        init => Given = Given.With(FieldId.StationPower, value);
    }

    /// <summary>Keeps only this many links, from the first. Budgets and sets lose the others, and all stations stay.</summary>
    public int? Links { get; init; }

    /// <summary>Keeps only this many instances, from the first.</summary>
    public long? Take { get; init; }

    /// <inheritdoc cref="Problem.Noise"/>
    public double[]? Noise
    {
        get => Given[FieldId.Noise];
        init => Given = Given.With(FieldId.Noise, value);
    }

    /// <inheritdoc cref="Problem.TotalPower" path="/summary"/>
    public double? TotalPower
    {
        get => Given[FieldId.TotalPower]?[0];
        init => Given = Given.With(FieldId.TotalPower, value);
    }

    /// <inheritdoc cref="Problem.MaxPower"/>
    public double[]? MaxPower
    {
        get => Given[FieldId.MaxPower];
        init => Given = Given.With(FieldId.MaxPower, value);
    }

    /// <inheritdoc cref="Problem.Weights"/>
    public double[]? Weights
    {
        get => Given[FieldId.Weights];
        init => Given = Given.With(FieldId.Weights, value);
    }

    /// <inheritdoc cref="Problem.MinRates"/>
    public double[]? MinRates
    {
        get => Given[FieldId.MinRates];
        init => Given = Given.With(FieldId.MinRates, value);
    }

    /// <inheritdoc cref="Problem.SinrGap"/>
    public double? SinrGap
    {
        get => Given[FieldId.SinrGap]?[0];
        init => Given = Given.With(FieldId.SinrGap, value);
    }

    /// <inheritdoc cref="Problem.SelfInterference"/>
    public double[]? SelfInterference
    {
        get => Given[FieldId.SelfInterference];
        init => Given = Given.With(FieldId.SelfInterference, value);
    }

    /// <inheritdoc cref="Problem.MaxSinr"/>
    public double[]? MaxSinr
    {
        get => Given[FieldId.MaxSinr];
        init => Given = Given.With(FieldId.MaxSinr, value);
    }

    /// <inheritdoc cref="Problem.MaxCarrierPower"/>
    public double[]? MaxCarrierPower
    {
        get => Given[FieldId.MaxCarrierPower];
        init => Given = Given.With(FieldId.MaxCarrierPower, value);
    }

    /// <summary>Limits on sums of powers. They replace all budgets of the file.</summary>
    public IReadOnlyList<BudgetDefinition>? Budgets { get; init; }

    /// <summary>
    /// Sets of links, as the file numbers them, of which at most one has power on a carrier. They replace all sets of the file.
    /// </summary>
    public IReadOnlyList<int[]>? Exclusive { get; init; }

    /// <summary>Each station's users are an exclusive set. Like <see cref="Exclusive"/>, it replaces the file's sets.</summary>
    public bool ExclusiveStations { get; init; }

    /// <inheritdoc cref="Problem.Objective" path="/summary"/>
    public Objective? Objective
    {
        get => (Objective?)Given[FieldId.Objective]?[0];
        init => Given = Given.With(FieldId.Objective, (int?)value);
    }

    /// <inheritdoc cref="Problem.Inefficiency"/>
    public double[]? Inefficiency
    {
        get => Given[FieldId.Inefficiency];
        init => Given = Given.With(FieldId.Inefficiency, value);
    }

    /// <inheritdoc cref="Problem.CircuitPower"/>
    public double[]? CircuitPower
    {
        get => Given[FieldId.CircuitPower];
        init => Given = Given.With(FieldId.CircuitPower, value);
    }

    /// <inheritdoc cref="Problem.TimeSharing"/>
    public bool? TimeSharing
    {
        get => Given[FieldId.TimeSharing] is [double isOn] ? isOn != 0 : null;
        init => Given = Given.With(FieldId.TimeSharing, value is null ? null : value.Value ? 1 : 0);
    }

    /// <inheritdoc cref="Problem.RateTable"/>
    public double[]? RateTable { get; init; }

    /// <inheritdoc cref="Problem.PowerLevels"/>
    public double[]? PowerLevels { get; init; }

    /// <summary>The minimum rates were worked out from minimum SINRs.</summary>
    internal bool MinRatesAreOfSinr { get; init; }

    internal GivenFields Given { get; init; }

    internal bool HasStations => Serving is not null || StrongestServes || HasSource(FieldId.Serving);

    internal ExclusiveList? Sets =>
        Exclusive is null && !ExclusiveStations ? null : ExclusiveList.Of(Exclusive ?? [], ExclusiveStations);

    internal Layout ChosenLayout => Layout == Layout.Matrix && Columns is not null ? Layout.FlatRows : Layout;

    internal bool Gives(FieldId id) => id == FieldId.Serving ? Serving is not null || StrongestServes
        : Given[id == FieldId.MinSinr ? FieldId.MinRates : id] is not null;

    internal bool HasSource(FieldId id) => Sources?.Keys.Any(name => FieldNames.Called(name)?.Id == id) == true;
}
