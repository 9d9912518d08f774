using FastRate.Cli.Plots;
using FastRate.Data.Text;

namespace FastRate.Cli.Studies;

/// <summary>The study of compare. After the methods' trials come any for the optimum, and any of the user's powers.</summary>
internal sealed class CompareStudy : Study
{
    private const int ListedFaults = 10;

    private Comparison? comparison;
    private int faults;

    public required Method[] Methods { get; init; }

    public required string? PowersPath { get; init; }

    public required double AbsoluteGap { get; init; }

    public required double RelativeGap { get; init; }

    public override int Rounds => 1;

    public override int Width => Solved().Length + (PowersPath is null ? 0 : 1);

    private Comparison Comparison => comparison ??= new(
        [.. Methods.Select(Data.Results.Names.Word), .. PowersPath is null ? [] : new[] { Path.GetFileName(PowersPath) }],
        (AbsoluteGap, RelativeGap), Units.Objective);

    /// <summary>The optimum comes from the price method, which is run for the purpose if it was not asked for.</summary>
    public Method[] Solved() => Methods.Any(GivesOptimum) ? Methods : [.. Methods, Method.Auto];

    public override void Add(Measurement measurement, Terminal terminal)
    {
        Trial[] trials = measurement.Trials, theirs = PowersPath is null ? [] : trials[^1..];
        int reference = Array.FindIndex(Methods, GivesOptimum);
        Trial optimum = trials[reference < 0 ? Methods.Length : reference];
        Comparison.Add(measurement.Index, optimum, [.. trials[..Methods.Length], .. theirs]);
        if (theirs is [{ Status: SolveStatus.NotFound } broken] && ++faults <= ListedFaults)
        {
            terminal.Say($"{PowersPath} breaks a constraint in instance {measurement.Index}: {broken.Message}.");
        }
    }

    public override void Report(Terminal terminal, StudyOutput output, string notes)
    {
        if (faults > ListedFaults)
        {
            terminal.Say($"It does so in {Counting.Of(faults - ListedFaults, "more instance")}, which --details lists.");
        }

        var report = new ComparisonReport(Comparison, Units);
        terminal.Print(report.Table(terminal.Width) + notes);
        if (output.DetailsPath is not null)
        {
            StudyOutput.SaveCsv(output.DetailsPath, report.Details());
        }

        output.Save(report.Rows(), path => ComparePlot.Save(path, Comparison, Units));
    }

    private static bool GivesOptimum(Method method) => method is Method.Auto or Method.Prices;
}
