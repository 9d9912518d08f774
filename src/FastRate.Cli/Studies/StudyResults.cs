using FastRate.Cli.Running;

namespace FastRate.Cli.Studies;

/// <summary>Hands measurements to their study, and keeps what decides the exit code and describes the hardware.</summary>
/// <param name="terminal">Gets the table and the messages.</param>
/// <param name="study">Takes the measurements.</param>
/// <param name="output">Null for one of several shards, which has no table of its own.</param>
internal sealed class StudyResults(Terminal terminal, Study study, StudyOutput? output)
{
    private readonly Tally tally = new();
    private readonly HashSet<Machine> machines = [];

    /// <summary>In order.</summary>
    public void Add(Measurement measurement)
    {
        Trial telling = measurement.Trials.FirstOrDefault(trial => trial.Status == SolveStatus.Invalid, measurement.Trials[0]);
        tally.Add(new(measurement.Index % study.Instances, null, default, telling.Status) { Message = telling.Message });
        machines.Add(measurement.Machine);
        if (output is not null)
        {
            study.Add(measurement, terminal);
        }
    }

    /// <summary>A heuristic that finds nothing is a finding of the study, not a failure of the command.</summary>
    public ExitCode Report()
    {
        if (output is not null)
        {
            Machine.Describe(machines, output.Provenance);
            study.Report(terminal, output, study.Notes + Machine.Note(machines));
        }

        tally.ReportInvalid(terminal);
        return tally.ExitCode == ExitCode.NoAllocation && !tally.Has(SolveStatus.Infeasible) ? ExitCode.Success : tally.ExitCode;
    }
}
