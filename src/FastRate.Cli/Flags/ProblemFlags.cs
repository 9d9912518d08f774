using System.CommandLine;
using FastRate.Data;
using FastRate.Data.Reading;
using FastRate.Data.Results;

namespace FastRate.Cli.Flags;

/// <summary>The flags that set a field of the problem, and so override the file's.</summary>
internal sealed class ProblemFlags(Command command)
{
    private const string PerHertz = "/Hz";

    private readonly Flag noise = new(command, "--noise", "POWER[,…]",
        "Noise at each receiver. A power may end in W, mW, dBW or dBm; and this one in /Hz, with --bandwidth.");
    private readonly Flag bandwidth = new(command, "--bandwidth", "HZ",
        "Of one carrier, such as 5MHz. It turns a noise density into a power, and tables then show bit/s too.");
    private readonly Flag noiseFigure = new(command, "--noise-figure", "DB", "Raises the noise by this many dB.");
    private readonly Flag totalPower = new(command, "--total-power", "POWER", "The limit on the sum of the powers.");
    private readonly Flag maxPower = new(command, "--max-power", "POWER[,…]", "The limit on each link's power.");
    private readonly Flag maxCarrierPower =
        new(command, "--max-carrier-power", "POWER[,…]", "The limit on each link's power on any one carrier.");
    private readonly Flag stationPower =
        new(command, "--station-power", "POWER[,…]", "The limit on each station's power, over all its users and carriers.");
    private readonly BudgetFlag budget = new(command);
    private readonly Flag weights = new(command, "--weights", "W[,…]",
        "The weight of each link's rate. Like the other fields, it may be var:NAME or file:PATH. [default: 1]");
    private readonly Flag minRates =
        new(command, "--min-rates", "R[,…]", "The least rate of each link, in bit/s/Hz. [default: 0]");
    private readonly Flag minSinr =
        new(command, "--min-sinr", "SINR[,…]", "A least rate of log2(1 + this), given as a ratio or in dB.");
    private readonly Flag maxSinr =
        new(command, "--max-sinr", "SINR[,…]", "Beyond this a link's rate on a carrier rises no more; a ratio or in dB.");
    private readonly Flag sinrGap = new(command, "--sinr-gap", "GAP", "The gap to capacity, as a ratio or in dB. [default: 1]");
    private readonly Flag selfInterference =
        new(command, "--self-interference", "S[,…]", "Each link's gain into its own noise. [default: 0]");
    private readonly Flag objective =
        new(command, "--objective", "NAME", $"{string.Join(", ", Names.AllObjectives)}. [default: {default(Objective).Word()}]");
    private readonly Flag inefficiency =
        new(command, "--inefficiency", "M[,…]", "For an efficiency: what each link draws for a watt that it sends. [default: 1]");
    private readonly Flag circuitPower =
        new(command, "--circuit-power", "POWER[,…]", "For an efficiency: what each link draws even when it is off.");
    private readonly Option<bool> timeSharing =
        command.AddSwitch("--time-sharing", "Average the rates over slots, each of which has its own powers.");

    public double? Bandwidth(ParseResult parsed) => bandwidth.Value(parsed, Quantities.Frequency);

    /// <summary>Checks the values now, so that a mistake is one error and not one for each instance of a batch.</summary>
    public ReadOptions Read(ParseResult parsed)
    {
        bool IsSource(Flag flag) => FieldSources.IsSource(flag.Text(parsed));
        double[]? PerLink(Flag flag, Func<string, double> parse, Action<Problem, double> set) =>
            IsSource(flag) ? null : flag.List(parsed, text => Checked(parse(text), set));
        double? Single(Flag flag, Func<string, double> parse, Action<Problem, double> set) =>
            flag.Value(parsed, text => Checked(parse(text), set));
        if (minSinr.Text(parsed) is not null && minRates.Text(parsed) is not null)
        {
            throw new UsageException("--min-sinr sets the minimum rates, so give it or --min-rates.");
        }

        (double? hertz, double figure) = (Bandwidth(parsed), NoiseFactor(parsed));
        Flag[] fields =
        [
            noise, totalPower, maxPower, weights, minRates, minSinr, selfInterference, maxSinr, maxCarrierPower, stationPower,
            inefficiency, circuitPower,
        ];
        Dictionary<string, string> sources = fields
            .Where(IsSource)
            .ToDictionary(flag => Field.Called(flag.Name)!.Name, flag => flag.Text(parsed)!);
        return new()
        {
            Noise = PerLink(noise, text => figure * NoisePower(text, hertz), (problem, value) => problem.Noise = [value]),
            TotalPower = IsSource(totalPower)
                ? null
                : Single(totalPower, Quantities.Power, (problem, value) => problem.TotalPower = value),
            MaxPower = PerLink(maxPower, Quantities.Power, (problem, value) => problem.MaxPower = [value]),
            Weights = PerLink(weights, Quantities.Number, (problem, value) => problem.Weights = [value]),
            MinRates = PerLink(minRates, Quantities.Number, (problem, value) => problem.MinRates = [value])
                ?? PerLink(
                    minSinr, text => Field.RateOfSinr(Quantities.Ratio(text)), (problem, value) => problem.MinRates = [value]),
            SinrGap = Single(sinrGap, Quantities.Ratio, (problem, value) => problem.SinrGap = value),
            SelfInterference =
                PerLink(selfInterference, Quantities.Number, (problem, value) => problem.SelfInterference = [value]),
            MaxSinr = PerLink(maxSinr, Quantities.Ratio, (problem, value) => problem.MaxSinr = [value]),
            MaxCarrierPower = PerLink(maxCarrierPower, Quantities.Power, (problem, value) => problem.MaxCarrierPower = [value]),
            StationPower =
                PerLink(stationPower, Quantities.Power, (problem, value) => Downlink.AddStationBudgets(problem, 1, [0], [value])),
            Objective = objective.Value(parsed, Quantities.Objective),
            Inefficiency = PerLink(inefficiency, Quantities.Number, (problem, value) => problem.Inefficiency = [value]),
            CircuitPower = PerLink(circuitPower, Quantities.Power, (problem, value) => problem.CircuitPower = [value]),
            TimeSharing = parsed.GetValue(timeSharing) ? true : null,
            Budgets = budget.Read(parsed),
            Sources = sources.Count > 0 ? sources : null,
        };
    }

    /// <summary>In 10,20,30dBm only the last is in dBm, which is rarely what was meant.</summary>
    public void WarnOfMixedUnits(ParseResult parsed, Terminal terminal)
    {
        Flag[] lists = [noise, maxPower, maxCarrierPower, stationPower, circuitPower, minSinr, maxSinr];
        foreach (Flag flag in lists.Where(flag => !FieldSources.IsSource(flag.Text(parsed))))
        {
            if (flag.List(parsed, text => char.IsLetter(text.LastOrDefault()))?.Distinct().Count() > 1)
            {
                string unit = flag == minSinr || flag == maxSinr ? "plain ratios" : "watts";
                terminal.Say($"warning: in {flag.Name} {flag.Text(parsed)}, the numbers without a unit count as {unit}.");
            }
        }
    }

    private static double NoisePower(string text, double? hertz) =>
        !text.EndsWith(PerHertz, StringComparison.OrdinalIgnoreCase) ? Quantities.Power(text)
        : Quantities.Power(text[..^PerHertz.Length]) * (hertz ?? throw new FormatException("a density needs --bandwidth."));

    private static double Checked(double value, Action<Problem, double> set)
    {
        set(new Problem([1.0]), value);
        return value;
    }

    private double NoiseFactor(ParseResult parsed) => noiseFigure.Value(parsed, Quantities.Decibels) switch
    {
        null => 1,
        < 0 => throw new UsageException("--noise-figure must be at least 0 dB."),
        _ when noise.Text(parsed) is null || FieldSources.IsSource(noise.Text(parsed)) =>
            throw new UsageException("--noise-figure raises the numbers of --noise, so it needs those."),
        double decibels => Math.Pow(10, decibels / 10),
    };
}
