namespace FastRate.Tests.Relaxations.Prices;

/// <summary>Which links count as twins. Each condition has a case in which it alone fails.</summary>
public class TwinTests
{
    public static TheoryData<string> Drawbacks =>
    [
        "noise", "weight", "self", "limit", "rate", "cap", "cost", "hears more", "is heard more", "hears its twin more", "budget",
    ];

    [Theory]
    [MemberData(nameof(Drawbacks))]
    public void ALinkWithAnyDrawbackIsNotTheBetterTwin(string drawback)
    {
        Assert.True(IsFirstTheBetter(null));
        Assert.False(IsFirstTheBetter(drawback));
    }

    [Fact]
    public void TheOrderOfTwinsKeepsAllPowersWhoseSinrsAreInOrder()
    {
        int shrunk = 0;
        Assert.All(Enumerable.Range(0, 300), seed =>
        {
            var random = new Random(seed);
            Problem problem = Problems.FromFormula(3, (k, l) => k == l ? 1 - (0.08 * k) : 0.3, noise: random.NextDouble());
            problem.TotalPower = null;
            problem.MaxPower = [1];
            using var step = new Step(problem, Techniques.Twins);
            double[] power = random.Draw(3, x => 0.5 + (0.2 * x)), rates = Plain.Rates(problem, power);
            step.SetBox([0, power[1], 0], [1, power[1], 1]);
            step.Propagate();
            step.Propagate();
            shrunk += step.Size < 1.3 ? 1 : 0;
            Assert.True(rates[0] < rates[1] || rates[1] < rates[2] || step.Holds(power));
        });
        Assert.Equal(300, shrunk);
    }

    // The first link hears a little less than the second, and is heard less.
    private static bool IsFirstTheBetter(string? drawback)
    {
        double[] gains = [1, 0.49, 0.29, 0.5, 1, 0.3, 0.19, 0.2, 5];
        gains[1] = drawback == "hears its twin more" ? 0.51 : gains[1];
        gains[2] = drawback == "hears more" ? 0.31 : gains[2];
        gains[6] = drawback == "is heard more" ? 0.21 : gains[6];
        using Step step = With(new(gains) { Noise = [drawback == "noise" ? 1.01 : 0.99, 1, 1], MaxPower = [1] }, drawback);
        return step.Tables.HasTwins && step.Tables.Twins.All.ToArray().Any(pair => (pair.Better, pair.Worse) == (0, 1));
    }

    private static Step With(Problem problem, string? addition)
    {
        problem.Weights = addition == "weight" ? [0.9, 1, 1] : [];
        problem.SelfInterference = addition == "self" ? [0.1, 0, 0] : [];
        problem.MaxPower = addition == "limit" ? [0.9, 1, 1] : [1];
        problem.MinRates = addition == "rate" ? [0, 0.01, 0] : [];
        problem.MaxSinr = addition == "cap" ? [0.2, 0.3, 0.3] : [];
        problem.TotalPower = addition == "total" ? 2 : null;
        if (addition == "budget")
        {
            problem.AddBudget([0, 2], 1.2);
        }

        return new(problem, costs: addition == "cost" ? [0.1, 0, 0] : null);
    }
}
