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
        (Problem shared, BatchFields? each, int count) = (Reader.Shared, Reader.Each, Reader.Instances);
        (int powers, int links, int gains) = (shared.PowerCount, shared.Links, (int)BatchFields.GainCount(each, shared));
        Span<double> power = outputs.Power, rates = outputs.Rates(count, links);
        CheckBuffers(power, rates, default);
        scored.ClearBudgets();
        scored.CopyGains(shared);
        scored.CopyAllButGains(shared);
        each?.Check(scored, count);

        // Powers can be scored without any limit, but a problem needs one.
        scored.TotalPower ??= double.MaxValue;
        int index = 0;
        try
        {
            for (; index < count; index++)
            {
                BatchFields.SetGains(each, scored, shared, Reader.Gains.Slice(index * gains, gains), index);
                each?.CopyTo(scored, shared, index, count);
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
            throw new ArgumentException($"In instance {index}: {error.Reason()}");
        }
    }

    public void Dispose() => solvers?.Dispose();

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
