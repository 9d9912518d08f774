using FastRate.Model;

namespace FastRate.Native;

/// <summary>Solves or scores the instances of a C batch.</summary>
internal sealed class NativeBatch(int maxLinks, SolverOptions options) : IDisposable
{
    private readonly Problem scored = new([1.0]);
    private volatile BatchSolver? solvers;
    private volatile int completedBefore;

    public BatchReader Reader { get; } = new();

    /// <summary>The instances that the running batch has finished, or else the last one.</summary>
    public int Completed => completedBefore + (solvers?.Completed ?? 0);

    public void Solve(int threads, in Outputs outputs, Span<SolveResult> results, CancellationToken cancellation)
    {
        completedBefore = 0;
        if (solvers?.Threads != threads)
        {
            var replacement = new BatchSolver(maxLinks, options, threads);
            solvers?.Dispose();
            solvers = replacement;
        }

        ref readonly ProblemStruct fields = ref Reader.Fields;
        Span<double> power = outputs.Power, rates = outputs.Rates(results.Length, fields.Links);
        Span<double> schedules = outputs.Schedules((long)results.Length * fields.ScheduleLength);
        CheckBuffers(power, rates, schedules);
        (int powers, int links) = (fields.PowerCount, rates.IsEmpty ? 0 : fields.Links);
        int scheduleLength = schedules.IsEmpty ? 0 : fields.ScheduleLength;

        // An empty batch without stations is a run too, so that its shared fields are checked.
        for (int first = 0, count = 1; first < results.Length || (first == 0 && count > 0 && fields.Stations == 0);
            first += count)
        {
            ReadOnlySpan<double> gains;
            try
            {
                gains = Reader.ReadRun(first, out count);
            }
            catch (ArgumentException error) when (Reader.IsOfInstance(error))
            {
                count = 1;
                power.Slice(first * powers, powers).Clear();
                rates.Slice(first * links, links).Clear();
                schedules.Slice(first * scheduleLength, scheduleLength).Clear();
                SolveResult invalid = SolveResult.Without(SolveStatus.Invalid);
                results[first] = invalid with { Method = options.ChosenMethod, Remark = error.Reason() };
                completedBefore = first + 1;
                continue;
            }

            solvers.Run(
                Reader.Shared, gains, Reader.Each, results.Slice(first, count), power.Slice(first * powers, count * powers),
                rates.Slice(first * links, count * links), schedules.Slice(first * scheduleLength, count * scheduleLength),
                cancellation);
            solvers.ForgetCompleted();
            completedBefore = first + count;
        }
    }

    public void Evaluate(in Outputs outputs, Span<double> objectives, Span<int> feasible)
    {
        (int powers, int links) = (Reader.Fields.PowerCount, Reader.Fields.Links);
        Span<double> power = outputs.Power, rates = outputs.Rates(Reader.Instances, links);
        CheckBuffers(power, rates, default);
        int index = 0;
        try
        {
            while (index < Reader.Instances)
            {
                ReadOnlySpan<double> gains = Reader.ReadRun(index, out int count);
                scored.SetGainsLike(Reader.Shared, Reader.Shared.Gains);
                scored.CopyAllButGains(Reader.Shared);
                Reader.Each?.Check(scored, count);

                // Powers can be scored without any limit, but a problem needs one.
                scored.TotalPower ??= double.MaxValue;
                for (int inRun = 0; inRun < count; inRun++, index++)
                {
                    scored.SetGainsLike(Reader.Shared, gains.Slice(inRun * powers * links, powers * links));
                    Reader.Each?.CopyTo(scored, Reader.Shared, inRun, count);
                    Span<double> own = power.Slice(index * powers, powers);
                    objectives[index] = scored.Evaluate(own, rates.IsEmpty ? default : rates.Slice(index * links, links));
                    if (!feasible.IsEmpty)
                    {
                        feasible[index] = scored.IsFeasible(own) ? 1 : 0;
                    }
                }
            }
        }
        catch (ArgumentException error) when (Reader.Instances > 1)
        {
            throw new ArgumentException($"In instance {index}: {error.Reason()}");
        }
    }

    public void Dispose() => solvers?.Dispose();

    private void CheckBuffers(ReadOnlySpan<double> power, ReadOnlySpan<double> rates, ReadOnlySpan<double> schedules)
    {
        Require.PowerAndRates(power, rates, (long)Reader.Instances * Reader.Fields.PowerCount, rates.Length);
        Require.Schedules(schedules, schedules.Length, power, rates);
        if (Reader.Gains.Overlaps(power) || Reader.Gains.Overlaps(rates) || Reader.Gains.Overlaps(schedules))
        {
            throw new ArgumentException("gains overlaps power, rates or schedules; each needs memory of its own.");
        }
    }
}
