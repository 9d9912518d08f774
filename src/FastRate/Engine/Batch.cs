using System.Diagnostics;
using FastRate.Model;
using FastRate.Search;

// The results hold a reference, but they are pinned for as long as the threads write through the pointer.
#pragma warning disable CS8500

namespace FastRate.Engine;

/// <summary>Hands out the instances of a batch to threads that each have an engine. Its arguments have been checked.</summary>
internal sealed unsafe class Batch(int maxLinks, int threads) : ISharedWork, IDisposable
{
    private readonly ThreadTeam team = new();
    private readonly (IEngine Engine, Problem Problem)?[] members = new (IEngine, Problem)?[threads];
    private Job job;
    private long next;

    public void Solve(
        Problem shared, SolverOptions options, ReadOnlySpan<double> gains, Span<SolveResult> results, Span<double> schedules,
        Span<double> power, Span<double> rates, CancellationToken cancellation)
    {
        int working = Math.Clamp(results.Length, 1, threads);
        for (int member = 0; member < working; member++)
        {
            members[member] ??= (IEngine.Create(maxLinks, IEngine.HardwareWidth), shared.Clone());
            members[member]!.Value.Problem.CopyAllButGains(shared);
        }

        team.Hire(working);
        fixed (double* gainsStart = gains, powerStart = power, ratesStart = rates, schedulesStart = schedules)
        fixed (SolveResult* resultsStart = results)
        {
            job = new() { Options = options, Shared = shared, Count = results.Length, Cancellation = cancellation };
            job.Gains = gainsStart;
            job.Power = powerStart;
            job.Rates = ratesStart;
            job.Schedules = schedulesStart;
            job.Results = resultsStart;
            next = 0;
            try
            {
                team.Wake(this, working);
                Join(0);
            }
            finally
            {
                Abort();
                team.Finish();
            }
        }
    }

    public void Join(int member)
    {
        (IEngine engine, Problem problem) = members[member]!.Value;
        (int links, int powers, int slots) = (job.Shared.Links, job.Shared.PowerCount, job.Shared.ScheduleLength);
        for (long index; (index = Interlocked.Increment(ref next) - 1) < job.Count;)
        {
            var request = new Request
            {
                Problem = problem,
                Options = job.Options,
                Power = new(job.Power + (index * powers), powers),
                Rates = job.Rates is null ? default : new(job.Rates + (index * links), links),
                Schedule = job.Schedules is null ? default : new(job.Schedules + (index * slots), slots),
                Started = Stopwatch.GetTimestamp(),
                Cancellation = job.Cancellation,
                InBatch = true,
            };
            try
            {
                var gains = new ReadOnlySpan<double>(job.Gains + (index * powers * links), powers * links);
                if (job.Shared.HasCarriers)
                {
                    problem.SetCarriers(gains, job.Shared.Carriers);
                }
                else
                {
                    problem.Gains = gains;
                }

                job.Results[index] = engine.Solve(request);
            }
            catch (ArgumentException error)
            {
                request.Power.Clear();
                request.Rates.Clear();
                request.Schedule.Clear();
                SolveResult invalid = SolveResult.Without(SolveStatus.Invalid);
                job.Results[index] = invalid with { Method = job.Options.ChosenMethod, Remark = error.Reason() };
            }
        }
    }

    public void Abort() => Interlocked.Exchange(ref next, job.Count);

    public void Dispose()
    {
        team.Dispose();
        Array.ForEach(members, member => member?.Engine.Dispose());
    }

    private struct Job
    {
        public SolverOptions Options;
        public Problem Shared;
        public int Count;
        public double* Gains, Power, Rates, Schedules;
        public SolveResult* Results;
        public CancellationToken Cancellation;
    }
}
