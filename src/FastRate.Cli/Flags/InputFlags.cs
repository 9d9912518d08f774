using System.CommandLine;
using FastRate.Cli.Running;
using FastRate.Data;
using FastRate.Data.Reading;
using FastRate.Model;

namespace FastRate.Cli.Flags;

/// <summary>The input of a command, the flags that say how to read it, and the problem's own.</summary>
internal sealed class InputFlags
{
    private static readonly string[] Layouts = ["matrix", "flat-rows", "flat-columns", "stacked", "list"];

    private readonly ProblemFlags problem;
    private readonly Flag gains, rows, layout, columns, batchAxis, variable, links, take, serving;
    private readonly Option<bool> carriers;
    private readonly Argument<string> input = new("INPUT")
    {
        Description = "One instance or a batch: JSON, JSON Lines, text, XLSX, NPY, NPZ, MAT or HDF5. - is standard input.",
    };

    public InputFlags(Command command)
    {
        command.Arguments.Add(input);
        problem = new(command);
        serving = new(command, "--serving", "strongest|S,S,…",
            Field.Of(FieldId.Serving).Help);
        carriers = command.AddSwitch("--carriers", "The batch axis next to the matrix holds the carriers of one instance.");
        gains = new(command, "--gains", "power|amplitude|db|loss-db",
            "What the numbers are. Complex ones are amplitudes. [default: power]");
        rows = new(command, "--rows", "receiver|transmitter", "What a row stands for. [default: receiver]");
        layout = new(command, "--layout", string.Join('|', Layouts),
            "A matrix; one in each row or column; matrices under each other; or rows of transmitter, receiver, gain. "
            + "[default: matrix]");
        columns = new(command, "--columns", "NAME:COUNT,…", "What flat rows hold, such as skip:1,gains:9,weights:3.");
        batchAxis = new(command, "--batch-axis", "first|last", "The axis that counts instances, if the shape does not tell.");
        variable =
            new(command, "--variable", "NAME", "The array to read, if the file holds several; ch.G for a field of a struct.");
        links = new(command, "--links", "K", "Keep the top-left K × K block, or the first K users.");
        take = new(command, "--take", "N", "Keep the first N instances.");
    }

    /// <summary>The input, and the files that fields come from. No output may overwrite them.</summary>
    public string[] PathsOf(ParseResult parsed) =>
    [
        parsed.GetRequiredValue(input), .. problem.TablePath(parsed),
        .. Read(parsed).Sources?.Values.Select(source => FieldSources.FileOf(source)?.Path).OfType<string>() ?? [],
    ];

    public ReadOptions Read(ParseResult parsed) => WithServing(problem.Read(parsed), parsed) with
    {
        Carriers = parsed.GetValue(carriers),
        Gains = (GainUnit)(gains.Value(parsed, text => Quantities.OneOf(text, ["power", "amplitude", "db", "loss-db"])) ?? 0),
        Rows = (RowMeaning)(rows.Value(parsed, text => Quantities.OneOf(text, ["receiver", "transmitter"])) ?? 0),
        Layout = (Layout)(layout.Value(parsed, text => Quantities.OneOf(text, Layouts)) ?? 0),
        Columns = columns.Text(parsed),
        BatchAxis = (BatchAxis?)batchAxis.Value(parsed, text => Quantities.OneOf(text, ["first", "last"])),
        Variable = variable.Text(parsed),
        Links = links.Value(parsed, Quantities.Links),
        Take = take.Value(parsed, Quantities.Whole(1)),
    };

    public Input Open(ParseResult parsed, ReadOptions options, Terminal terminal, bool readsTwice)
    {
        problem.WarnOfMixedUnits(parsed, terminal);
        return new(parsed.GetRequiredValue(input), options, terminal, readsTwice) { Bandwidth = problem.Bandwidth(parsed) };
    }

    private ReadOptions WithServing(ReadOptions options, ParseResult parsed) => serving.Text(parsed) switch
    {
        null => options,
        string source when FieldSources.IsSource(source) => options with
        {
            Sources = new Dictionary<string, string>([.. options.Sources?.ToArray() ?? [], new("serving", source)]),
        },
        [char first, ..] word when char.IsLetter(first) =>
            options with { StrongestServes = serving.Convert(word, text => Quantities.OneOf(text, ["strongest"])) == 0 },
        _ => options with { Serving = serving.List(parsed, Quantities.Place) },
    };
}
