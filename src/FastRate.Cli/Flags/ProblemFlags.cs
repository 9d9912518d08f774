using System.CommandLine;
using FastRate.Data;

namespace FastRate.Cli.Flags;

/// <summary>The flags that set a field of the problem, and so override the file's.</summary>
internal sealed class ProblemFlags(Command command)
{
    private readonly Flag noise =
        new(command, "--noise", "POWER[,…]", "Noise at each receiver. A power may end in W, mW, dBW or dBm.");
    private readonly Flag totalPower = new(command, "--total-power", "POWER", "The limit on the sum of the powers.");
    private readonly Flag maxPower = new(command, "--max-power", "POWER[,…]", "The limit on each link's power.");
    private readonly Flag weights = new(command, "--weights", "W[,…]", "The weight of each link's rate. [default: 1]");
    private readonly Flag minRates =
        new(command, "--min-rates", "R[,…]", "The least rate of each link, in bit/s/Hz. [default: 0]");
    private readonly Flag sinrGap = new(command, "--sinr-gap", "GAP", "The gap to capacity, as a ratio or in dB. [default: 1]");
    private readonly Flag selfInterference =
        new(command, "--self-interference", "S[,…]", "Each link's gain into its own noise. [default: 0]");

    /// <summary>Checks the values now, so that a mistake is one error and not one for each instance of a batch.</summary>
    public ReadOptions Read(ParseResult parsed)
    {
        double[]? PerLink(Flag flag, Func<string, double> parse, Action<Problem, double> set) =>
            flag.List(parsed, text => Checked(parse(text), set));
        double? Single(Flag flag, Func<string, double> parse, Action<Problem, double> set) =>
            flag.Value(parsed, text => Checked(parse(text), set));
        return new()
        {
            Noise = PerLink(noise, Quantities.Power, (problem, value) => problem.Noise = [value]),
            TotalPower = Single(totalPower, Quantities.Power, (problem, value) => problem.TotalPower = value),
            MaxPower = PerLink(maxPower, Quantities.Power, (problem, value) => problem.MaxPower = [value]),
            Weights = PerLink(weights, Quantities.Number, (problem, value) => problem.Weights = [value]),
            MinRates = PerLink(minRates, Quantities.Number, (problem, value) => problem.MinRates = [value]),
            SinrGap = Single(sinrGap, Quantities.Ratio, (problem, value) => problem.SinrGap = value),
            SelfInterference =
                PerLink(selfInterference, Quantities.Number, (problem, value) => problem.SelfInterference = [value]),
        };
    }

    /// <summary>In 10,20,30dBm only the last is in dBm, which is rarely what was meant.</summary>
    public void WarnOfMixedUnits(ParseResult parsed, Terminal terminal)
    {
        foreach (Flag flag in new[] { noise, maxPower })
        {
            if (flag.List(parsed, text => char.IsLetter(text.LastOrDefault()))?.Distinct().Count() > 1)
            {
                terminal.Say($"warning: in {flag.Name} {flag.Text(parsed)}, the numbers without a unit count as watts.");
            }
        }
    }

    private static double Checked(double value, Action<Problem, double> set)
    {
        set(new Problem([1.0]), value);
        return value;
    }
}
