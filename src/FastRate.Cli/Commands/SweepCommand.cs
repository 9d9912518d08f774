using System.CommandLine;
using FastRate.Cli.Flags;
using FastRate.Cli.Running;
using FastRate.Cli.Studies;
using FastRate.Data;
using FastRate.Data.Results;

namespace FastRate.Cli.Commands;

/// <summary>Solves a batch at each SNR of a range.</summary>
internal sealed class SweepCommand : Command
{
    private readonly Terminal terminal;
    private readonly InputFlags inputFlags;
    private readonly SearchFlags search;
    private readonly StudyFlags studyFlags;
    private readonly Flag snr, methodsFlag, threads;

    public SweepCommand(Terminal terminal)
        : base("sweep", """
            Show each method's mean sum rate, or other objective, against SNR.

            Example:
              fastrate generate rayleigh --links 6 --count 50 --total-power 1 | fastrate sweep - --snr -10:5:30 --plot sweep.png
            """)
    {
        this.terminal = terminal;
        const string SnrHelp =
            "The total power, or else the largest limit, over the noise of all carriers, in dB. It replaces the input's noise.";
        snr = new(this, "--snr", "FROM:STEP:TO", SnrHelp) { Required = true };
        inputFlags = new(this);
        methodsFlag = this.AddMethods("auto and five comparison schemes, if they take the problem");
        search = new(this, hasSeed: true);
        threads = this.AddThreads();
        studyFlags = new(this);
        SetAction(parsed => (int)Run(parsed));
    }

    private ExitCode Run(ParseResult parsed)
    {
        double[] snrs = snr.Convert(snr.Text(parsed)!, Sweep.ParseRange);
        ReadOptions read = inputFlags.Read(parsed);
        SolverOptions options = search.Read(parsed);
        Method[]? named = methodsFlag.Methods(parsed);
        StudyOutput output = studyFlags.Read(parsed, options, inputFlags.PathsOf(parsed));
        if (read.Noise is not null || read.Sources?.ContainsKey("noise") == true)
        {
            terminal.Say("warning: --snr sets the noise, so --noise has no effect.");
        }

        using Input input = inputFlags.Open(parsed, read with { Noise = [1] }, terminal, readsTwice: true);
        long count = input.MeasureForStudy(output).Count;
        var choice = new MethodChoice(named ?? UsualMethods.ToSweep(input), named is not null, input.Kinds(), output.Resumed());
        var study = new SweepStudy { Instances = count, Provenance = output.Provenance, Methods = choice.Methods, SnrsDb = snrs };
        if (output.Log is not null)
        {
            Array.ForEach([snrs[0], snrs[^1]], snrDb => input.Survey(entry => Sweep.AtSnr(entry, snrDb)));
            study.Describe(input, choice);
        }

        SortedDictionary<string, string> Settings() => ResumableOutput.SettingsOf(read, options,
            ("the command", Name), ("--methods", string.Join(',', study.Methods.Select(Names.Word))),
            ("--snr", $"{snrs.Length} from {snrs[0]} to {snrs[^1]}"));
        int workers = (int)Math.Min(count, threads.ThreadCount(parsed));
        using var trials = new Trials(terminal, study, output, options.TimeLimit is null ? WarmUp.None : WarmUp.Quick, Settings);
        trials.Run(
            Enumerable.Range(0, snrs.Length), (round, wanted) => input.Read(wanted, entry => Sweep.AtSnr(entry, snrs[round])),
            Trials.Variants(options, study.Methods, threads.ThreadCount(parsed) / workers), workers);
        study.Describe(input, choice);
        return trials.Finish();
    }
}
