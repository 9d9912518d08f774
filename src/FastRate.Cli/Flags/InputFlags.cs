using System.CommandLine;
using FastRate.Cli.Running;
using FastRate.Data;

namespace FastRate.Cli.Flags;

/// <summary>The input of a command, the flags that say how to read it, and the problem's own.</summary>
internal sealed class InputFlags
{
    private readonly ProblemFlags problem;
    private readonly Flag gains, rows, batchAxis, variable, links, take;
    private readonly Argument<string> input = new("INPUT")
    {
        Description = "One instance or a batch: JSON, JSON Lines, text, NPY, NPZ, MAT or HDF5. - is standard input.",
    };

    public InputFlags(Command command)
    {
        command.Arguments.Add(input);
        problem = new(command);
        gains = new(command, "--gains", "power|amplitude|db|loss-db",
            "What the numbers are. Complex ones are amplitudes. [default: power]");
        rows = new(command, "--rows", "receiver|transmitter", "What a row stands for. [default: receiver]");
        batchAxis = new(command, "--batch-axis", "first|last", "The axis that counts instances, if the shape does not tell.");
        variable = new(command, "--variable", "NAME", "The array to read, if the file holds several.");
        links = new(command, "--links", "K", "Keep the top-left K × K block.");
        take = new(command, "--take", "N", "Keep the first N instances.");
    }

    public string PathOf(ParseResult parsed) => parsed.GetRequiredValue(input);

    public ReadOptions Read(ParseResult parsed) => problem.Read(parsed) with
    {
        Gains = (GainUnit)(gains.Value(parsed, text => Quantities.OneOf(text, ["power", "amplitude", "db", "loss-db"])) ?? 0),
        Rows = (RowMeaning)(rows.Value(parsed, text => Quantities.OneOf(text, ["receiver", "transmitter"])) ?? 0),
        BatchAxis = (BatchAxis?)batchAxis.Value(parsed, text => Quantities.OneOf(text, ["first", "last"])),
        Variable = variable.Text(parsed),
        Links = links.Value(parsed, Quantities.Links),
        Take = take.Value(parsed, Quantities.Whole(1)),
    };

    public Input Open(ParseResult parsed, ReadOptions options, Terminal terminal, bool readsTwice)
    {
        problem.WarnOfMixedUnits(parsed, terminal);
        return new(PathOf(parsed), options, terminal, readsTwice);
    }
}
