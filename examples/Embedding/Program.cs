// The C# samples of the README and of docs/guide/embedding.md. A test checks that those still match this file.
using FastRate;

double[][] gains = [[10.01, 10, 0.01], [0.11, 0.5, 0.06], [1e-5, 1e-6, 0.41]];
var problem = new Problem(gains) { Noise = [0.1], TotalPower = 1 };
using var solver = new Solver(problem.Links);
Console.WriteLine(solver.Solve(problem)); // Optimal: 7.281595 bit/s/Hz, within …; power 0.635422, 0, 0.364578

solver.Options.Method = Method.Dc;
Console.WriteLine(solver.Solve(problem));

double[] measured = [.. problem.Gains];

// Once: everything at its largest size, and a warm-up with the options that the slots will use.
var slot = new Problem(new double[32 * 32]) { Noise = [0.1], MaxPower = [1] };
var options = new SolverOptions { TimeLimit = TimeSpan.FromMicroseconds(500), WarmStart = true };
using var scheduler = new Solver(32, options);
var power = new double[32];
scheduler.WarmUp();

// In each slot: nothing is allocated, and the number of links may change.
slot.Gains = measured;
slot.Weights = [1, 2, 1];
SolveResult result = scheduler.Solve(slot, power.AsSpan(0, slot.Links));
Console.WriteLine(result);

double[] allGains = [.. measured, .. measured];

using var batch = new BatchSolver(problem.Links);
var results = new SolveResult[allGains.Length / problem.Gains.Length];
var allPowers = new double[results.Length * problem.Links];
batch.Solve(problem, allGains, results, allPowers);
Console.WriteLine(results[^1]);

// Two instances of three links, each with its own noise and its own three weights.
var each = new BatchFields { Noise = new[] { 0.1, 0.2 }, Weights = new[] { 1.0, 1, 1, 1, 2, 1 } };
batch.SolveEach(problem, allGains, each, results, allPowers);
Console.WriteLine(results[^1]);

// Two links that drown each other, so the fairest answer lets them take turns.
var pair = new Problem([3, 8, 8, 15]) { Noise = [1], MaxPower = [1], Objective = Objective.MaxMin, TimeSharing = true };
using var fair = new Solver(pair.Links);
foreach (Slot turn in fair.Solve(pair).Slots)
{
    Console.WriteLine($"{turn.Share:P0} of the time: powers {turn.Power[0]:F2} and {turn.Power[1]:F2}");
}

foreach (RegionPoint point in RateRegion.Trace(pair, points: 3))
{
    Console.WriteLine($"{point.Rate0:F2} and {point.Rate1:F2} bit/s/Hz");
}
