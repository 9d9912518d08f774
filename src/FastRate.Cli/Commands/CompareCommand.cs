using System.CommandLine;
using FastRate.Cli.Flags;
using FastRate.Cli.Output;
using FastRate.Cli.Running;
using FastRate.Cli.Studies;
using FastRate.Data;
using FastRate.Data.Reading;
using FastRate.Data.Results;

namespace FastRate.Cli.Commands;

/// <summary>Measures methods, and the user's own powers, against the optimum.</summary>
internal sealed class CompareCommand : Command
{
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
        methodsFlag = this.AddMethods("auto, local and the baselines that suit the problem");
        powersFlag = new(this, "--powers", "FILE",
            "Also score these powers, in the unit of the limits: an array of instances × links, or × carriers × links. "
            + "With levels, zeros and ones mean off and on.");
        powersVariable = new(this, "--powers-variable", "NAME", "The array of powers, if the file holds several.");
        search = new(this, hasSeed: true);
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
        output.RefuseInShard(details, parsed);
        string?[] taken = [.. inputFlags.PathsOf(parsed), powersPath, output.TablePath];
        output = output with { DetailsPath = OutputPaths.Check(details, parsed, taken, ".csv") };

        using Input input = inputFlags.Open(parsed, read, terminal, readsTwice: true);
        (long count, InstanceShape shape) = input.MeasureForStudy(output);
        MethodChoice.Require([Method.Auto], input.Kinds().Where(entry => entry.IsValid).Take(1));
        Method[] wanted = named ?? UsualMethods.ToCompare(input);
        var choice = new MethodChoice(wanted, named is not null, input.Kinds(), output.Resumed());
        var batch = new BatchSize(input.File.Count ?? count, shape, count, shape.Links, input.File.BatchIsLast);
        UserPowers? powers =
            powersPath is null ? null : new(powersPath, powersVariable.Text(parsed), batch, read.Take is not null);
        powers?.Warnings.ForEach(warning => terminal.Say($"warning: --powers {powersPath}: {warning}"));
        var study = new CompareStudy
        {
            Instances = count,
            Provenance = output.Provenance,
            Units = input.Units,
            Methods = choice.Methods,
            PowersPath = powersPath,
            AbsoluteGap = options.Gaps.Absolute,
            RelativeGap = options.Gaps.Relative,
        };
        if (output.Log is not null)
        {
            input.Survey();
            study.Describe(input, choice);
        }

        SortedDictionary<string, string> Settings() => ResumableOutput.SettingsOf(read, options,
            ("the command", Name), ("--methods", string.Join(',', study.Methods.Select(Names.Word))),
            ("--powers", powersPath is null ? null : ResumableOutput.Fingerprint(powersPath, powersVariable.Text(parsed))));
        Trial Score(ProblemEntry entry) => entry.IsValid
            ? powers!.Score(entry.Index, entry.Problem)
            : Trial.Of(ResultRow.Invalid(entry, Method.Auto, entry.Error));
        using var trials = new Trials(terminal, study, output, WarmUp.Full, Settings);
        int workers = (int)Math.Min(count, threads.ThreadCount(parsed));
        trials.Run([0], (_, wanted) => input.Read(wanted), Trials.Variants(options, study.Solved()), workers,
            powers is null ? null : Score);
        study.Describe(input, choice);
        return trials.Finish();
    }
}
