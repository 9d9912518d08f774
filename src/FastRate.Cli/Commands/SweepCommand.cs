using System.CommandLine;
using FastRate.Cli.Flags;
using FastRate.Cli.Plots;
using FastRate.Cli.Running;
using FastRate.Cli.Studies;
using FastRate.Data;
using FastRate.Data.Results;
using FastRate.Data.Text;

namespace FastRate.Cli.Commands;

/// <summary>Solves a batch at each SNR of a range.</summary>
internal sealed class SweepCommand : Command
{
    private static readonly Method[] PaperMethods =
        [Method.Auto, Method.IterativeWaterfilling, Method.Greedy, Method.Waterfilling, Method.Equal, Method.SirBalancing];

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
        methodsFlag = this.AddMethods("auto and the five comparison schemes, if they take the problem");
        search = new(this);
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
        var choice = new MethodChoice(named ?? PaperMethods, named is not null, input.Kinds());
        var sweep = new Sweep(choice.Methods);
        int workers = (int)Math.Min(count, threads.ThreadCount(parsed));
        SolverOptions[] variants = Trials.Variants(options, sweep.Methods, threads.ThreadCount(parsed) / workers);
        using var trials = new Trials(terminal, count * snrs.Length, options.TimeLimit is null ? WarmUp.None : WarmUp.Quick);
        foreach (double snrDb in snrs.TakeWhile(_ => !trials.IsInterrupted))
        {
            List<Trial[]> instances = [];
            ResultRow[]? last = null;
            trials.Run(input.Read(adjust: entry => Sweep.AtSnr(entry, snrDb)), variants, workers,
                (_, rows) => instances.Add([.. (last = rows).Select(Trial.Of)]));
            if (instances.Count == count)
            {
                sweep.Add(snrDb, instances, count == 1 ? last : null);
            }
        }

        terminal.Print($"{sweep.Table(input.Units, terminal.Width)}{choice.Note}{Quoting.Visible(input.Reading)}\n");
        output.Save(sweep.Rows(input.Units), path => SweepPlot.Save(path, sweep, input.Units));
        return trials.Finish();
    }
}
