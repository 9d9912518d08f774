using System.CommandLine;
using FastRate.Data;
using FastRate.Data.Reading;
using FastRate.Data.Results;
using FastRate.Model;

namespace FastRate.Cli.Flags;

/// <summary>The flags that set a field of the problem, and so override the file's.</summary>
internal sealed class ProblemFlags
{
    private const string PerHertz = "/Hz";

    private readonly OrderedDictionary<Field, Option> flags = [];
    private readonly Flag bandwidth, noiseFigure;
    private readonly BudgetFlag budget;
    private readonly ExclusiveFlag exclusive;
    private readonly DiscreteFlags discrete;

    public ProblemFlags(Command command)
    {
        // Only an input has users to assign.
        foreach (Field field in Field.All.Where(field => field.Unit != Unit.Station))
        {
            string each = field.Unit.ToString().ToUpperInvariant() + (field.Extent == Extent.One ? "" : "[,…]");
            string choices = field.Unit == Unit.Objective ? $" {string.Join(", ", Names.AllObjectives)}." : "";
            string usual = double.IsFinite(field.Default) ? $" [default: {field.Spell([field.Default])}]" : "";
            flags[field] = field.Unit == Unit.Switch
                ? command.AddSwitch(field.Flag, field.Help)
                : new Flag(command, field.Flag, each, field.Help + choices + usual);
        }

        (budget, exclusive, discrete) = (new(command), new(command), new(command));
        bandwidth = new(command, "--bandwidth", "HZ",
            "Of one carrier, such as 5MHz. It turns a noise density into a power, and tables then show bit/s too.");
        noiseFigure = new(command, "--noise-figure", "DB", "Raises the noise by this many dB.");
    }

    public double? Bandwidth(ParseResult parsed) => bandwidth.Value(parsed, Quantities.Frequency);

    /// <inheritdoc cref="DiscreteFlags.PathOf"/>
    public string[] TablePath(ParseResult parsed) => discrete.PathOf(parsed) is string path ? [path] : [];

    /// <summary>Checks the values now, so that a mistake is one error and not one for each instance of a batch.</summary>
    public ReadOptions Read(ParseResult parsed)
    {
        if (TextOf(FieldId.MinSinr, parsed) is not null && TextOf(FieldId.MinRates, parsed) is not null)
        {
            throw new UsageException("--min-sinr sets the minimum rates, so give it or --min-rates.");
        }

        (double? hertz, double figure) = (Bandwidth(parsed), NoiseFactor(parsed));
        (GivenFields given, Dictionary<string, string> sources) = (default, []);
        foreach ((Field field, Option option) in flags)
        {
            Field stored = field.Id == FieldId.MinSinr ? Field.Of(FieldId.MinRates) : field;
            double Parse(string text)
            {
                double value = field.Id == FieldId.Noise ? figure * NoisePower(text, hertz) : Quantities.In(field.Unit, text);
                value = field.Id == FieldId.MinSinr ? FieldNames.RateOfSinr(value) : value;
                stored.Check([value]);
                return value;
            }

            if (option is not Flag flag)
            {
                given = parsed.GetValue((Option<bool>)option) ? given.With(field.Id, 1) : given;
            }
            else if (FieldSources.IsSource(flag.Text(parsed)) && FieldNames.Readable.Contains(field))
            {
                sources[field.Name] = flag.Text(parsed)!;
            }
            else if (flag.Text(parsed) is string text)
            {
                given = given.With(
                    stored.Id, field.Extent == Extent.One ? [flag.Convert(text, Parse)] : flag.List(parsed, Parse));
            }
        }

        var options = new ReadOptions
        {
            Given = given,
            Budgets = budget.Read(parsed),
            Sources = sources.Count > 0 ? sources : null,
            MinRatesAreOfSinr = TextOf(FieldId.MinSinr, parsed) is not null,
        };
        return discrete.AddTo(exclusive.AddTo(options, parsed), parsed);
    }

    /// <summary>In 10,20,30dBm only the last is in dBm, which is rarely what was meant.</summary>
    public void WarnOfMixedUnits(ParseResult parsed, Terminal terminal)
    {
        foreach ((Field field, Option option) in flags.Where(one => one.Key.Unit is Unit.Power or Unit.Ratio))
        {
            if (option is Flag flag && !FieldSources.IsSource(flag.Text(parsed))
                && flag.List(parsed, text => char.IsLetter(text.LastOrDefault()))?.Distinct().Count() > 1)
            {
                string unit = field.Unit == Unit.Ratio ? "plain ratios" : "watts";
                terminal.Say($"warning: in {flag.Name} {flag.Text(parsed)}, the numbers without a unit count as {unit}.");
            }
        }
    }

    private static double NoisePower(string text, double? hertz) =>
        !text.EndsWith(PerHertz, StringComparison.OrdinalIgnoreCase) ? Quantities.Power(text)
        : Quantities.Power(text[..^PerHertz.Length]) * (hertz ?? throw new FormatException("a density needs --bandwidth."));

    private string? TextOf(FieldId id, ParseResult parsed) => ((Flag)flags[Field.Of(id)]).Text(parsed);

    private double NoiseFactor(ParseResult parsed) => noiseFigure.Value(parsed, Quantities.Decibels) switch
    {
        null => 1,
        < 0 => throw new UsageException("--noise-figure must be at least 0 dB."),
        _ when TextOf(FieldId.Noise, parsed) is not string noise || FieldSources.IsSource(noise) =>
            throw new UsageException("--noise-figure raises the numbers of --noise, so it needs those."),
        double decibels => Math.Pow(10, decibels / 10),
    };
}
