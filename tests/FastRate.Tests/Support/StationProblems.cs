using FastRate.Benchmarks;

namespace FastRate.Tests.Support;

/// <summary>Seeded downlinks, and their answers by means that know nothing of stations, sets or masks.</summary>
internal static class StationProblems
{
    /// <summary>What solved the problems of links and budgets before there were stations.</summary>
    public static readonly Toolkit OverLinks =
        new(Techniques.StationTree | Techniques.StationNeighbourhoods | Techniques.Annealing);

    /// <summary>Cells of as many users each, who hear their own station best on average.</summary>
    public static Problem Cells(int seed, int stations, int usersEach, int carriers)
    {
        var random = new Random(seed);
        int[] serving = [.. Enumerable.Range(0, stations * usersEach).Select(user => user / usersEach)];
        double[] mean = [.. serving.SelectMany(own =>
            Enumerable.Range(0, stations).Select(station => station == own ? random.Decades(-1, 1) : random.Decades(-4, -1)))];
        return new(
            [.. Enumerable.Repeat(mean, carriers).SelectMany(all => all.Select(gain => gain * Fade(random)))], stations, serving)
        {
            Noise = [1e-3 / carriers],
            StationPower = [1],
            Weights = random.Draw(serving.Length, x => 0.3 + x),
        };
    }

    /// <summary>From −20 to 80 dB. Stations may be empty, and weights, gains and limits may be 0, tied or far apart.</summary>
    public static Problem Mixed(int seed, int mostStations, int mostUsers, int carriers = 1, bool exclusive = true)
    {
        var random = new Random(seed);
        int stations = random.Next(1, mostStations + 1), users = random.Next(Math.Min(stations + 1, mostUsers), mostUsers + 1);
        int[] serving = [.. Enumerable.Range(0, users).Select(_ => random.Next(stations))];
        (int family, double coupling, double noise) = (random.Next(5), random.Decades(-3, 0), random.Decades(-8, 2));
        double Gain(bool own) => family switch
        {
            0 => Fade(random),
            1 => Fade(random) * (own ? 1 : coupling),
            2 => random.Decades(own ? -3 : -6, 0),
            3 => random.NextDouble() < (own ? 0.1 : 0.4) ? 0 : Fade(random) * (own ? 1 : coupling),
            _ => own ? random.Next(1, 3) : coupling,
        };
        bool Now(double share) => random.NextDouble() < share;
        double[] gains = [.. Enumerable.Range(0, carriers * users * stations)
            .Select(at => Gain(serving[at / stations % users] == at % stations))];
        return new(gains, stations, serving)
        {
            ExclusiveStations = exclusive,
            Noise = Now(0.5) ? [noise] : random.Draw(users, x => noise * Math.Pow(30, x)),
            StationPower = Now(0.4) ? [1] : random.Draw(stations, x => x < 0.06 ? 0 : x < 0.3 ? x * x * x : x),
            Weights = Now(0.3) ? [] : [1, .. random.Draw(users - 1, x => x < 0.1 ? 0 : 2 * x)],
            MaxPower = Now(0.6) ? [] : random.Draw(users, x => x < 0.06 ? 0 : 1.5 * x * x),
            MaxSinr = Now(0.5) ? [] : random.Draw(Now(0.5) ? 1 : users, x => Math.Min(1000, 1 / noise) * Math.Pow(300, -x)),
            MaxCarrierPower = Now(0.6) ? [] : random.Draw(Now(0.3) ? users : carriers * users, x => x < 0.1 ? 0 : x),
            SinrGap = Now(0.7) ? 1 : 1 + (3 * random.NextDouble()),
            TotalPower = Now(0.85) ? null : 0.3 + random.NextDouble(),
        };
    }

    /// <summary>The same problem as K × K gains, budgets and listed sets.</summary>
    public static Problem AsLinks(this Problem problem)
    {
        Problem twin = Rebuilt(problem, (_, _) => true);
        Array.ForEach(Plain.Sets(problem), set => twin.AddExclusive(set));
        return twin;
    }

    /// <summary>Solves each way of choosing the links that may be on, as plain links. −∞ stands for no feasible powers.</summary>
    public static (double Found, double Bound) Enumerate(Problem problem)
    {
        int[] sets = [.. Plain.Sets(problem).Select(set => set.Sum(k => 1 << k))];
        bool IsFree(int on) => sets.All(set => int.PopCount(on & set) <= 1);
        int[] largest = [.. Enumerable.Range(0, 1 << problem.Links)
            .Where(on => IsFree(on) && Enumerable.Range(0, problem.Links).All(k => (on >> k & 1) == 1
                || !IsFree(on | (1 << k))))];
        IEnumerable<int[]> choices = Enumerable.Range(0, problem.Carriers).Aggregate(
            (IEnumerable<int[]>)[[]], (before, _) => before.SelectMany(some => largest.Select(on => (int[])[.. some, on])));
        using var solver = new Solver(problem.Links, new() { Toolkit = OverLinks, RelativeGap = 1e-5, NodeLimit = 1000 });
        (double found, double bound) = (double.NegativeInfinity, double.NegativeInfinity);
        foreach (int[] choice in choices)
        {
            bool MayBeOn(int carrier, int k) => (choice[carrier] >> k & 1) == 1;
            Solution solution = solver.Solve(Rebuilt(problem, MayBeOn));
            double[] power = [.. solution.Power.Select((p, at) => MayBeOn(at / problem.Links, at % problem.Links) ? p : 0)];
            double value = solution.Result.HasAllocation ? Plain.Objective(problem, power) : double.NegativeInfinity;

            // Proportional fairness leaves out a link that the choice has silenced, but the problem itself does not.
            bool isEmpty =
                solution.Result.Status == SolveStatus.Infeasible || (solution.Result.HasAllocation && double.IsInfinity(value));
            found = Math.Max(found, value);
            bound =
                isEmpty ? bound : Math.Max(bound, solution.Result.HasAllocation ? solution.Result.UpperBound : double.MaxValue);
        }

        return (found, bound);
    }

    /// <summary>
    /// Every vector width, with and without heuristics, on one thread and on two; mostly by the stations' tree.
    /// </summary>
    public static Solver SolverFor(int seed, int links, SolverOptions? options = null)
    {
        options ??= new() { RelativeGap = seed % 5 < 3 ? 1e-3 : 2e-5, NodeLimit = 20_000 };
        (options.Toolkit, options.Threads) =
            (new(seed % 2 == 0 ? Techniques.Heuristics : Techniques.None, seed % 5 > 0 ? Techniques.StationTree : default),
                seed % 7 == 0 ? 2 : 1);
        return new(links, options, vectorWidth: 128 << (seed % 3));
    }

    /// <summary>Holds a solution to another answer, and tells whether it was proved.</summary>
    public static bool AssertWithin(Problem problem, Solution solution, (double Found, double Bound) other)
    {
        SolveResult result = solution.Result;
        if (!result.HasAllocation)
        {
            Assert.False(
                result.Status == SolveStatus.Infeasible && double.IsFinite(other.Found), $"But {other.Found} is feasible.");
            return result.Status == SolveStatus.Infeasible;
        }

        // The slack is what minimum rates that hold to 1e-9 can buy.
        Plain.AssertConsistent(problem, solution);
        double size = Math.Abs(result.Objective) + (problem.Objective == Objective.ProportionalFair ? problem.Links : 0);
        double slack = double.IsFinite(size) ? (problem.MinRates.IsEmpty ? 1e-12 * size : 1e-6 * (1 + size)) : 0;
        Assert.True(result.UpperBound >= other.Found - slack, $"{result} is below {other.Found}.");
        Assert.True(result.Objective <= other.Bound + slack, $"{result} is above {other.Bound}.");
        return result.Status == SolveStatus.Optimal;
    }

    /// <summary>Checks each seed, of which at least a share must return true.</summary>
    public static void ForSeeds(int count, double share, Func<int, bool> check)
    {
        List<int> others = [];
        Assert.All(Enumerable.Range(0, count * Soak.Scale), seed => others.AddRange(check(seed) ? [] : [seed]));
        Assert.True(others.Count <= (1 - share) * count * Soak.Scale, $"Not so for the seeds {string.Join(", ", others)}.");
    }

    private static double Fade(Random random) => -Math.Log(1 - random.NextDouble());

    // A link that may not be on gets no direct gain.
    private static Problem Rebuilt(Problem problem, Func<int, int, bool> mayBeOn)
    {
        int links = problem.Links;
        double Gain(int row, int l) => l == row % links && !mayBeOn(row / links, l) ? 0
            : problem.Stations == 0 ? problem.Gains[(row * links) + l]
            : problem.StationGains[(row * problem.Stations) + problem.Serving[l]];
        var twin = new Problem(
            [.. Enumerable.Range(0, problem.PowerCount * links).Select(at => Gain(at / links, at % links))], problem.Carriers);
        Array.ForEach(Field.Stored, field => twin.Set(field.Id, problem.Get(field.Id)));
        for (int index = 0; index < problem.BudgetCount; index++)
        {
            Budget budget = problem.GetBudget(index);
            twin.AddBudget(budget.Links, budget.Limit, budget.Coefficients);
        }

        return twin;
    }
}
