using FastRate.Cli.Plots;

namespace FastRate.Cli.Studies;

/// <summary>The study of sweep: a round for each SNR.</summary>
internal sealed class SweepStudy : Study
{
    private Sweep? sweep;

    public required Method[] Methods { get; init; }

    public required double[] SnrsDb { get; init; }

    public override int Rounds => SnrsDb.Length;

    public override int Width => Methods.Length;

    public override bool ShowsPowers => Instances == 1;

    private Sweep Sweep => sweep ??= new(Methods);

    public override void Add(Measurement measurement, Terminal terminal)
    {
        if (Completed(measurement) is List<Measurement> round)
        {
            Sweep.Add(SnrsDb[measurement.Index / Instances], round.ConvertAll(one => one.Trials), measurement.Results);
        }
    }

    public override void Report(Terminal terminal, StudyOutput output, string notes)
    {
        terminal.Print(Sweep.Table(Units, terminal.Width) + notes);
        output.Save(Sweep.Rows(Units), path => SweepPlot.Save(path, Sweep, Units));
    }
}
