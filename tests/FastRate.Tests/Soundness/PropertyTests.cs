namespace FastRate.Tests.Soundness;

public class PropertyTests
{
    public static TheoryData<Method, int, int> Sizes => new() { { Method.Prices, 6, 300 }, { Method.Dc, 3, 40 } };

    [Theory]
    [MemberData(nameof(Sizes))]
    public void NoSampledFeasiblePointBeatsTheBound(Method method, int mostLinks, int count) =>
        Assert.All(Enumerable.Range(0, count), seed =>
    {
        var random = new Random(seed);
        Problem problem = Problems.Mixed(seed, mostLinks);
        Solution solution = problem.Solve(new() { Method = method, AbsoluteGap = 1e-5, NodeLimit = seed % 3 == 0 ? 5 : 3000 });
        for (int sample = 0; sample < 200; sample++)
        {
            // Half of the points lie close to the answer, where the bound is tight.
            double share = sample % 2 == 0 ? 1 : Math.Pow(10, -4 * random.NextDouble());
            double[] power = [.. Problems.FeasiblePowers(problem, random, sparse: true)
                .Zip(solution.Power, (far, near) => (share * far) + ((1 - share) * near))];
            Assert.True(!Plain.MeetsRates(problem, power, 0) || Plain.Objective(problem, power) <= solution.Result.UpperBound);
        }
    });

    [Theory]
    [MemberData(nameof(Sizes))]
    public void ReorderingTheLinksAndChangingTheUnitsChangesNothing(Method method, int mostLinks, int count) =>
        Assert.All(Enumerable.Range(0, count), seed =>
    {
        Problem problem = Problems.Mixed(seed, mostLinks);
        int links = problem.Links;
        int[] order = [.. Enumerable.Range(0, links)];
        new Random(seed).Shuffle(order);
        const double Gain = 3e-13, Watts = 700;
        double[] Moved(ReadOnlySpan<double> field, double factor)
        {
            double[] values = field.ToArray();
            return values.Length == 0 ? [] : [.. order.Select(k => Plain.Of(values, k, 0) * factor)];
        }

        var moved = new Problem([.. order.SelectMany(k => Moved(problem.Gains.Slice(k * links, links), Gain))])
        {
            Noise = Moved(problem.Noise, Gain * Watts),
            TotalPower = problem.TotalPower * Watts,
            MaxPower = Moved(problem.MaxPower, Watts),
            Weights = Moved(problem.Weights, 1),
            MinRates = Moved(problem.MinRates, 1),
            SelfInterference = Moved(problem.SelfInterference, Gain),
            SinrGap = problem.SinrGap,
        };
        var options = new SolverOptions { Method = method, AbsoluteGap = 1e-3, NodeLimit = 3000 };
        (SolveResult before, SolveResult after) = (problem.Solve(options).Result, moved.Solve(options).Result);
        Assert.InRange(after.Objective, before.Objective - Math.Max(after.Gap, 0) - 1e-7, before.UpperBound + 1e-7);
        Assert.InRange(before.Objective, after.Objective - before.Gap - 1e-7, after.UpperBound + 1e-7);
    });

    [Theory]
    [InlineData(Method.Prices)]
    [InlineData(Method.Dc)]
    [InlineData(Method.Waterfilling)]
    [InlineData(Method.IterativeWaterfilling)]
    public void WithNoInterferenceTheAnswerIsWaterfilling(Method method) => Assert.All(Enumerable.Range(0, 40), seed =>
    {
        var random = new Random(seed);
        double[] direct = random.Draw(2 + (seed % 7), x => Math.Pow(10, -2 * x)),
            weights = random.Draw(direct.Length, x => 0.5 + x);
        Problem problem = Problems.FromFormula(direct.Length, (k, l) => k == l ? direct[k] : 0, 0.05);
        problem.Weights = weights;
        problem.MaxPower = seed % 3 == 0 && method != Method.Dc ? [0.6] : [];

        double[] AtLevel(double level) =>
            [.. direct.Select((gain, k) => Math.Clamp((weights[k] * level) - (0.05 / gain), 0, Plain.Limit(problem, k)))];
        (double low, double high) = (0, 100);
        while (high - low > 1e-13)
        {
            (low, high) = AtLevel((low + high) / 2).Sum() < 1 ? ((low + high) / 2, high) : (low, (low + high) / 2);
        }

        Solution solution = problem.Solve(new() { Method = method });
        Assert.All(AtLevel(high).Zip(solution.Power), pair => Assert.Equal(pair.First, pair.Second, 1e-4));
        Assert.True(solution.Result.UpperBound >= Plain.Objective(problem, AtLevel(low)));
    });
}
