using System.CommandLine;
using FastRate.Cli.Flags;
using FastRate.Cli.Output;
using FastRate.Cli.Plots;
using FastRate.Cli.Running;
using FastRate.Cli.Studies;
using FastRate.Data;
using FastRate.Data.Reading;
using FastRate.Data.Results;
using FastRate.Data.Text;

namespace FastRate.Cli.Commands;

/// <summary>Measures methods, and the user's own powers, against the optimum.</summary>
internal sealed class CompareCommand : Command
{
    private const int ListedFaults = 10;

    private static readonly Method[] UsualMethods = [.. Enum.GetValues<Method>().Except([Method.Prices, Method.Dc])];

    private readonly Terminal terminal;
    private readonly InputFlags inputFlags;
    private readonly SearchFlags search;
    private readonly StudyFlags studyFlags;
    private readonly Flag methodsFlag, powersFlag, powersVariable, threads, details;

    public CompareCommand(Terminal terminal)
        : base("compare", """
            Measure how far methods, or your own powers, are from the optimum.

            Example:
              fastrate generate rayleigh --links 8 --count 200 --output batch.jsonl
              fastrate compare batch.jsonl --methods auto,local,wmmse,greedy --plot compare.png
            """)
    {
        this.terminal = terminal;
        inputFlags = new(this);
        methodsFlag = this.AddMethods("all that take the problem, but prices and dc; least-power only with minimum rates");
        powersFlag = new(this, "--powers", "FILE",
            "Also score these powers, in the unit of the limits: an array of instances × links, or × carriers × links.");
        powersVariable = new(this, "--powers-variable", "NAME", "The array of powers, if the file holds several.");
        search = new(this);
        threads = this.AddThreads();
        studyFlags = new(this);
        details = new(this, "--details", "FILE", "Write a row for each instance and method, as .csv.");
        SetAction(parsed => (int)Run(parsed));
    }

    private ExitCode Run(ParseResult parsed)
    {
        ReadOptions read = inputFlags.Read(parsed);
        SolverOptions options = search.Read(parsed);
        Method[]? named = methodsFlag.Methods(parsed);
        string? powersPath = powersFlag.Text(parsed);
        StudyOutput output = studyFlags.Read(parsed, options, [.. inputFlags.PathsOf(parsed), powersPath]);
        string? detailsPath =
            OutputPaths.Check(details, parsed, [.. inputFlags.PathsOf(parsed), powersPath, output.TablePath], ".csv");

        using Input input = inputFlags.Open(parsed, read, terminal, readsTwice: true);
        (long count, InstanceShape shape) = input.MeasureForStudy(output);
        Method[] wanted = named ?? [.. UsualMethods.Where(method => method != Method.LeastPower || input.HasMinRates())];
        var choice = new MethodChoice(wanted, named is not null, input.Kinds());
        Method[] methods = choice.Methods;
        var batch = new BatchSize(input.File.Count ?? count, shape, count, shape.Links, input.File.BatchIsLast);
        UserPowers? powers =
            powersPath is null ? null : new(powersPath, powersVariable.Text(parsed), batch, read.Take is not null);
        powers?.Warnings.ForEach(warning => terminal.Say($"warning: --powers {powersPath}: {warning}"));
        string[] theirName = powersPath is null ? [] : [Path.GetFileName(powersPath)];
        var comparison =
            new Comparison([.. methods.Select(method => method.Word()), .. theirName], options.Gaps, input.Units.Objective);

        // The optimum comes from the price method, which is run for the purpose if it was not asked for.
        int reference = Array.FindIndex(methods, method => method is Method.Auto or Method.Prices);
        int workers = (int)Math.Min(count, threads.ThreadCount(parsed)), faults = 0;
        SolverOptions[] variants = Trials.Variants(options, reference < 0 ? [.. methods, Method.Auto] : methods);
        using var trials = new Trials(terminal, count, WarmUp.Full);
        trials.Run(input.Read(), variants, workers, (entry, rows) =>
        {
            Trial[] theirs = powers is not null && entry.IsValid ? [powers.Score(entry.Index, entry.Problem)] : [];
            Trial optimum = Trial.Of(rows[reference < 0 ? ^1 : reference]);
            comparison.Add(entry.Index, optimum, [.. rows[..methods.Length].Select(Trial.Of), .. theirs]);
            if (theirs is [{ HasAllocation: false } broken] && ++faults <= ListedFaults)
            {
                terminal.Say($"{powersPath} breaks a constraint in instance {entry.Index}: {broken.Message}.");
            }
        });

        if (faults > ListedFaults)
        {
            terminal.Say($"It does so in {Counting.Of(faults - ListedFaults, "more instance")}, which --details lists.");
        }

        var report = new ComparisonReport(comparison, input.Units);
        terminal.Print($"{report.Table(terminal.Width)}{choice.Note}{Quoting.Visible(input.Reading)}\n");
        if (detailsPath is not null)
        {
            StudyOutput.SaveCsv(detailsPath, report.Details());
        }

        output.Save(report.Rows(), path => ComparePlot.Save(path, comparison, input.Units));
        return trials.Finish();
    }
}
