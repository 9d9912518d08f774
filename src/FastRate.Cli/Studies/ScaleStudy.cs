using FastRate.Cli.Plots;

namespace FastRate.Cli.Studies;

internal readonly record struct ScaleRun(int Links, Method Method, int Threads);

/// <summary>The study of scale: a round for each size, method and number of threads.</summary>
internal sealed class ScaleStudy : Study
{
    private readonly Scaling scaling = new();

    public required ScaleRun[] Runs { get; init; }

    public required TimeSpan? TimeLimit { get; init; }

    public override int Rounds => Runs.Length;

    public override int Width => 1;

    public override void Add(Measurement measurement, Terminal terminal)
    {
        if (Completed(measurement) is List<Measurement> round)
        {
            ScaleRun run = Runs[measurement.Index / Instances];
            scaling.Points.Add(new(run.Links, run.Method, run.Threads, [.. round.Select(one => one.Trials[0])], TimeLimit));
        }
    }

    public override void Report(Terminal terminal, StudyOutput output, string notes)
    {
        terminal.Print(scaling.Table(Units, terminal.Width) + notes);
        output.Save(scaling.Rows(Units), path => ScalePlot.Save(path, scaling, Units));
    }
}
