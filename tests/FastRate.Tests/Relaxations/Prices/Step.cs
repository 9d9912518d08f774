using FastRate.Relaxations.Prices.Reductions;
using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;

namespace FastRate.Tests.Relaxations.Prices;

/// <summary>One box of a problem, for the steps of the price method to work on.</summary>
internal sealed class Step : IDisposable
{
    private readonly Loaded<Lanes256> loaded;
    private readonly Problem problem;

    public Step(Problem given, Techniques techniques = ~Techniques.None, double[]? costs = null)
    {
        (problem, loaded) = (given, new(given));

        costs?.CopyTo(Instance.PowerCost.First(costs.Length));
        Instance.HasCosts = costs is not null;
        loaded.Workspace.Presolve(new(Off: ~techniques), absorbs: false);
        Box = new(Arena) { Lower = loaded.Vector(), Upper = loaded.Vector() };
        (Box.InterferencePrice, Box.RatePrice) = (loaded.Vector(), loaded.Vector());
        Tables = new(loaded.Workspace) { ManyAreOn = true };
        Tables.Build(Instance, oneRoot: true);
    }

    public PriceTables Tables { get; }

    public Box<Lanes256> Box { get; }

    public Instance<Lanes256> Instance => loaded.Instance;

    public Arena Arena => loaded.Workspace.Arena;

    public double PowerUnit => loaded.Normaliser.PowerUnit;

    public bool IsEmpty => Lanes256.Largest(Box.Emptiness) > 0;

    public double Size => Box.Upper.Sum(Instance.Stride) - Box.Lower.Sum(Instance.Stride);

    public void SetBox(double[] lower, double[] upper)
    {
        lower.CopyTo(Box.Lower.First(lower.Length));
        upper.CopyTo(Box.Upper.First(upper.Length));
        Box.Quiet.Fill(0, Instance.Stride);
        Box.Loud.Fill(1e100, Instance.Stride);
    }

    public void Propagate()
    {
        var propagation = new Propagation<Lanes256>(Instance, Box, Tables, Arena);
        propagation.Prepare();
        propagation.Apply();
    }

    public bool Holds(double[] point, double tolerance = 0) =>
        point.Select((power, k) => power >= Box.Lower.At(k) - tolerance && power <= Box.Upper.At(k) + tolerance)
            .All(inside => inside);

    public double Value(double[] point) =>
        Plain.Objective(problem, [.. point.Select(power => power * PowerUnit)]) / loaded.Normaliser.RateUnit;

    public double Interference(double[] point, int k) =>
        Instance.Noise.At(k) + point.Select((power, l) => Instance.Coupling.Column(l).At(k) * power).Sum();

    public void Dispose() => loaded.Dispose();
}
