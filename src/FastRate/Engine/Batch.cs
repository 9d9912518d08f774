using System.Diagnostics;
using FastRate.Search;

// The results hold a reference, but they are pinned for as long as the threads write through the pointer.
#pragma warning disable CS8500

namespace FastRate.Engine;

/// <summary>Hands out the instances of a batch to threads that each have an engine. Its arguments have been checked.</summary>
internal sealed unsafe class Batch(int maxLinks, int threads) : ISharedWork, IDisposable
{
    private readonly ThreadTeam team = new();
    private readonly Member?[] members = new Member?[threads];
    private Job job;
    private long next;

    public int Completed
    {
        get
        {
            int sum = 0;
            foreach (Member? member in members)
            {
                sum += member?.Completed ?? 0;
            }

            return sum;
        }
    }

    public void ForgetCompleted() => Array.ForEach(members, member => member?.Completed = 0);

    public void Solve(
        Problem shared, BatchFields? each, SolverOptions options, ReadOnlySpan<double> gains, Span<SolveResult> results,
        Span<double> schedules, Span<double> power, Span<double> rates, CancellationToken cancellation)
    {
        ForgetCompleted();
        int working = Math.Clamp(results.Length, 1, threads);
        for (int member = 0; member < working; member++)
        {
            members[member] ??= new(IEngine.Create(maxLinks, IEngine.HardwareWidth), shared.Clone());
            members[member]!.Problem.CopyGains(shared);
            members[member]!.Problem.CopyAllButGains(shared);
        }

        team.Hire(working);
        fixed (double* gainsStart = gains, powerStart = power, ratesStart = rates, schedulesStart = schedules)
        fixed (SolveResult* resultsStart = results)
        {
            job = new() { Options = options, Shared = shared, Count = results.Length, Cancellation = cancellation };
            job.Each = each;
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
        Member self = members[member]!;
        Problem problem = self.Problem;
        (int links, int powers, int slots) = (job.Shared.Links, job.Shared.PowerCount, job.Shared.ScheduleLength);
        long gains = BatchFields.GainCount(job.Each, job.Shared);
        for (long index; (index = Interlocked.Increment(ref next) - 1) < job.Count; self.Completed++)
        {
            var request = new Request
            {
                Problem = problem,
                Options = job.Options,
                Power = new(job.Power + (index * powers), powers),
                Rates = job.Rates is null ? default : new(job.Rates + (index * links), links),
                Schedule = job.Schedules is null ? default : new(job.Schedules + (index * slots), slots),
                Start = job.Each is null ? default : BatchFields.RowOf(job.Each.Start, (int)index, job.Count),
                Started = Stopwatch.GetTimestamp(),
                Cancellation = job.Cancellation,
                InBatch = true,
            };
            try
            {
                BatchFields.SetGains(job.Each, problem, job.Shared, new(job.Gains + (index * gains), (int)gains), (int)index);
                if (job.Each is not null)
                {
                    job.Each.CopyTo(problem, job.Shared, (int)index, job.Count);
                    problem.Validate();
                }

                job.Results[index] = self.Engine.Solve(request);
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

    private sealed record Member(IEngine Engine, Problem Problem)
    {
        // Each counts for itself, so that the threads share no write.
        public volatile int Completed;
    }

    private struct Job
    {
        public BatchFields? Each;
        public SolverOptions Options;
        public Problem Shared;
        public int Count;
        public double* Gains, Power, Rates, Schedules;
        public SolveResult* Results;
        public CancellationToken Cancellation;
    }
}
