using System.Globalization;
using FastRate.Data.Arrays;
using FastRate.Data.Reading;

namespace FastRate.Data.Layouts;

/// <summary>
/// One instance as rows of a transmitter, a receiver and a gain. A link is the two ends that have the same number, and the links
/// are in the order of their numbers. Users and stations are each in the order of their own.
/// </summary>
internal sealed class ListedInstance : ArrayInstances
{
    private readonly int transmitter, receiver = 1;
    private readonly double[] values;

    public ListedInstance(NumericArray array, ReadOptions options)
        : base(array, options)
    {
        if (options.Carriers)
        {
            throw new InvalidDataException("A list holds one matrix, so --carriers does not apply.");
        }

        if (!Fits(array) || options.Rows == RowMeaning.Transmitter)
        {
            throw Fits(array)
                ? new InvalidDataException("A list names both ends of each gain, so --rows does not apply.")
                : Misfit("a list has three columns: the transmitter, the receiver and the gain");
        }

        List<RowMeaning?> ends = [.. array.Table?.ColumnLabels.Select(LinkEnds.Of) ?? []];
        (int from, int to) = (ends.IndexOf(RowMeaning.Transmitter), ends.IndexOf(RowMeaning.Receiver));
        if (ends.Count == 3 && from >= 0 && to >= 0 && (from, to) != (0, 1))
        {
            (transmitter, receiver) = (from, to);
            Warnings.Add($"as the header says, column {from + 1} was read as the transmitter and {to + 1} as the receiver.");
        }

        if (array.Table?.HeaderFrom == 0)
        {
            Warnings.Add("the first row reads 0, 1, 2 like a header, but was read as a gain. If it is a header, delete it.");
        }

        array.Open();
        double[] receivers = options.HasStations ? NumbersIn(receiver) : NumbersIn(transmitter, receiver);
        double[] transmitters = options.HasStations ? NumbersIn(transmitter) : receivers;
        Size = (1, new(receivers.Length, Stations: options.HasStations ? transmitters.Length : 0));
        values = Fill(options.Gains, receivers, transmitters);
    }

    public override string Description => $"{base.Description}, a list of gains";

    public static bool Fits(NumericArray candidate) => TableOf(candidate) is ( > 0, 3);

    public override IEnumerable<RawInstance> Read() => [new() { Values = values, Shape = Shape }];

    private double NumberOf(double stored, int row) =>
        (Array.IsComplex ? Math.Sqrt(stored) : stored) is double number && double.IsInteger(number)
            ? number + 0.0
            : throw new InvalidDataException(string.Create(CultureInfo.InvariantCulture,
                $"Row {row + 1} of the list names the link {stored}, but links have whole numbers."));

    private double[] NumbersIn(params int[] columns)
    {
        double[] numbers = [.. Rows().SelectMany((row, place) => columns.Select(column => NumberOf(row[column], place)))
            .Distinct().Take(Problem.MaxLinks + 1).Order()];
        return numbers.Length <= Problem.MaxLinks
            ? numbers
            : throw new InvalidDataException($"The list names more links than the limit of {Problem.MaxLinks}.");
    }

    private double[] Fill(GainUnit unit, double[] receivers, double[] transmitters)
    {
        double nothing = unit == GainUnit.Db ? double.NegativeInfinity : unit == GainUnit.LossDb ? double.PositiveInfinity : 0;
        double[] gains = [.. Enumerable.Repeat(nothing, Links * transmitters.Length)];
        var listed = new bool[gains.Length];
        foreach ((int place, double[] row) in Rows().Index())
        {
            (double from, double to) = (NumberOf(row[transmitter], place), NumberOf(row[receiver], place));
            int at = (receivers.BinarySearch(to) * transmitters.Length) + transmitters.BinarySearch(from);
            (gains[at], listed[at]) = !listed[at] ? (row[3 - transmitter - receiver], true) : throw new InvalidDataException(
                $"Row {place + 1} of the list gives the gain from {from} to {to} a second time. Keep one, or their mean.");
        }

        double[] dead = [.. receivers.Where((_, link) => Shape.Stations == 0 && !listed[link * (Links + 1)])];
        if (dead.Length > 0)
        {
            Warnings.Add($"no gain is listed from {dead[0]} to {dead[0]}, so that link has no signal"
                + (dead.Length > 1 ? $", nor have {dead.Length - 1} more" : "")
                + ". Both ends of a link must have the same number.");
        }

        return gains;
    }
}
