// A proportional-fair scheduler over fading channels, by the exact search under a deadline and by WMMSE.
using System.Diagnostics;
using FastRate;
using Scheduler;

const int Links = 12, Slots = 5000;
const double Memory = 0.99, Correlation = 0.95;

Console.WriteLine($"{Links} links, {Slots} slots, a deadline of 500 µs. Rates are in bit/s/Hz, and times in µs.");
Console.WriteLine("method  throughput  weakest link  Σ log rate  proved  median     99%   99.9%  bytes allocated");
Run(Method.Auto);
Run(Method.Wmmse);

static void Run(Method method)
{
    var channel = new FadingChannel(Links, Correlation, seed: 1);
    var problem = new Problem(channel.Next()) { Noise = [0.01], MaxPower = [1] };
    var options = new SolverOptions
    {
        Method = method,
        TimeLimit = TimeSpan.FromMicroseconds(500),
        RelativeGap = 1e-3,
        WarmStart = true,
    };
    using var solver = new Solver(Links, options);
    double[] power = new double[Links], rates = new double[Links], weights = new double[Links], served = new double[Links];
    double[] recent = [.. Enumerable.Repeat(0.1, Links)], latency = new double[Slots];
    solver.WarmUp();

    int proved = 0;
    long allocated = GC.GetAllocatedBytesForCurrentThread();
    for (int slot = 0; slot < Slots; slot++)
    {
        // Whoever has had little of late counts for more.
        for (int k = 0; k < Links; k++)
        {
            weights[k] = 1 / (recent[k] + 1e-6);
        }

        ReadOnlySpan<double> gains = channel.Next();
        long started = Stopwatch.GetTimestamp();
        problem.Gains = gains;
        problem.Weights = weights;
        proved += solver.Solve(problem, power, rates).Status == SolveStatus.Optimal ? 1 : 0;
        latency[slot] = Stopwatch.GetElapsedTime(started).TotalMicroseconds;

        for (int k = 0; k < Links; k++)
        {
            recent[k] = (Memory * recent[k]) + ((1 - Memory) * rates[k]);
            served[k] += rates[k] / Slots;
        }
    }

    allocated = GC.GetAllocatedBytesForCurrentThread() - allocated;
    Array.Sort(latency);
    Console.WriteLine(
        $"{method,-6} {served.Sum(),11:F3} {served.Min(),13:F3} {served.Sum(Math.Log),11:F3} {100.0 * proved / Slots,6:F1}%"
        + $" {latency[Slots / 2],7:F0} {latency[Slots * 99 / 100],7:F0} {latency[Slots * 999 / 1000],7:F0} {allocated,16}");
}
