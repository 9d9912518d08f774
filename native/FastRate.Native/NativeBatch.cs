using FastRate.Model;

namespace FastRate.Native;

/// <summary>Solves or scores the instances of a C batch.</summary>
internal sealed class NativeBatch(int maxLinks, SolverOptions options) : IDisposable
{
    private readonly Problem scored = new([1.0]);
    private volatile BatchSolver? solvers;

    public BatchReader Reader { get; } = new();

    /// <summary>The instances that the running batch has finished, or else the last one.</summary>
    public int Completed => solvers?.Completed ?? 0;

    public void Solve(int threads, in Outputs outputs, Span<SolveResult> results, CancellationToken cancellation)
    {
        if (solvers?.Threads != threads)
        {
            var replacement = new BatchSolver(maxLinks, options, threads);
            solvers?.Dispose();
            solvers = replacement;
        }

        Span<double> power = outputs.Power, rates = outputs.Rates(results.Length, Reader.Shared.Links);
        Span<double> schedules = outputs.Schedules((long)results.Length * Reader.Shared.ScheduleLength);
        CheckBuffers(power, rates, schedules);
        solvers.Run(Reader.Shared, Reader.Gains, Reader.Each, results, power, rates, schedules, cancellation);

        // Released programs know this message by C's name for the field.
        foreach (ref SolveResult result in Reader.Each is { StationPower.IsEmpty: false } ? results : default)
        {
            if (result.Status == SolveStatus.Invalid)
            {
                string? remark = result.Message?.Replace("stationPower", "station_power", StringComparison.Ordinal);
                result = result with { Remark = remark };
            }
        }
    }

    /// <summary>Until the next batch runs, another thread must not take the last one's count for its progress.</summary>
    public void ForgetCompleted() => solvers?.ForgetCompleted();

    public void Evaluate(in Outputs outputs, Span<double> objectives, Span<int> feasible)
    {
        (int count, int powers, int links) = (Reader.Instances, Reader.Shared.PowerCount, Reader.Shared.Links);
        Span<double> power = outputs.Power, rates = outputs.Rates(count, links);
        CheckBuffers(power, rates, default);
        BeginScoring();
        int index = 0;
        try
        {
            for (; index < count; index++)
            {
                Load(index);
                Span<double> own = power.Slice(index * powers, powers);
                objectives[index] = scored.Evaluate(own, rates.IsEmpty ? default : rates.Slice(index * links, links));
                if (!feasible.IsEmpty)
                {
                    feasible[index] = scored.IsFeasible(own) ? 1 : 0;
                }
            }
        }
        catch (ArgumentException error) when (count > 1)
        {
            throw InInstance(index, error);
        }
    }

    public void FindSteps(ReadOnlySpan<double> power, Span<int> steps)
    {
        StepFinder.Check(Reader.Shared, Reader.Instances, power.Length);
        BeginScoring();
        steps.Fill(-1);
        (int index, int length) = (0, power.Length / Math.Max(Reader.Instances, 1));
        try
        {
            for (; index < Reader.Instances; index++)
            {
                // An invalid instance has no powers, and cannot be loaded.
                if (power.Slice(index * length, length).ContainsAnyExcept(0))
                {
                    Load(index);
                    StepFinder.Find(scored, power.Slice(index * length, length), steps.Slice(index * length, length));
                }
            }
        }
        catch (ArgumentException error) when (Reader.Instances > 1)
        {
            throw InInstance(index, error);
        }
    }

    public void Dispose() => solvers?.Dispose();

    private static ArgumentException InInstance(int index, ArgumentException error) =>
        new($"In instance {index}: {error.Reason()}");

    private void BeginScoring()
    {
        scored.ClearBudgets();
        scored.CopyGains(Reader.Shared);
        scored.CopyAllButGains(Reader.Shared);
        Reader.Each?.Check(scored, Reader.Instances);

        // Powers can be scored without any limit, but a problem needs one.
        scored.TotalPower ??= double.MaxValue;
    }

    private void Load(int index)
    {
        int gains = (int)BatchFields.GainCount(Reader.Each, Reader.Shared);
        BatchFields.SetGains(Reader.Each, scored, Reader.Shared, Reader.Gains.Slice(index * gains, gains), index);
        Reader.Each?.CopyTo(scored, Reader.Shared, index, Reader.Instances);
    }

    private void CheckBuffers(ReadOnlySpan<double> power, ReadOnlySpan<double> rates, ReadOnlySpan<double> schedules)
    {
        Require.PowerAndRates(power, rates, (long)Reader.Instances * Reader.Shared.PowerCount, rates.Length);
        Require.Schedules(schedules, schedules.Length, power, rates);
        if (Reader.Gains.Overlaps(power) || Reader.Gains.Overlaps(rates) || Reader.Gains.Overlaps(schedules))
        {
            throw new ArgumentException("gains overlaps power, rates or schedules; each needs memory of its own.");
        }
    }
}
