using FastRate.Benchmarks;
using FastRate.Relaxations.Prices.Bounds;
using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;

namespace FastRate.Tests.Relaxations.Prices;

/// <summary>
/// The ellipsoid against a grid: of all powers whose terms together lose no more than the slack, it takes those that each
/// receiver hears the most and the least.
/// </summary>
public class EllipsoidTests
{
    private const int Links = 4, Grid = 120;

    [Theory]
    [InlineData("plain")]
    [InlineData("self")]
    [InlineData("rays")]
    public void EveryPointStaysWhoseTermsAreWithinTheSlack(string kind)
    {
        int count = 600 * Soak.Scale, narrowed = 0;
        Assert.All(Enumerable.Range(0, count), seed =>
            narrowed += (seed % 2 == 0 ? Check<Lanes256>(kind, new(seed)) : Check<Singles256>(kind, new(seed))) < 0.8 ? 1 : 0);
        Assert.InRange(narrowed, count / 5, count);
    }

    // It returns the share of the error that is left.
    private static double Check<T>(string kind, Random random)
        where T : unmanaged, ILanes<T>
    {
        double self = kind == "self" ? random.Decades(-1.5, 0.5) : 0, target = kind == "rays" ? random.Decades(-0.7, 0.3) : 0;
        double[] gains =
            [.. Enumerable.Range(0, Links * Links).Select(at => at % (Links + 1) == 0 ? 1 : random.Decades(-2, -0.3))];
        double noise = random.Decades(-2, -0.7);
        using var loaded = new Loaded<Lanes256>(
            new(gains)
            {
                Noise = [noise],
                MaxPower = [1],
                SelfInterference = [self],
                MinRates = [Math.Log2(1 + target), 0, 0, 0],
            });
        Instance<T> instance = loaded.Spread<T>(out Arena arena);
        var tables = new PriceTables(loaded.Workspace) { UsesRays = target > 0, UsesEllipsoid = true };
        var box = new Box<T>(arena) { Lower = arena.Vector<T>(), Upper = arena.Vector<T>() };
        (box.InterferencePrice, box.RatePrice) = (arena.Vector<T>(), arena.Vector<T>());
        double Heard(int k, double[] power) => noise + power.Select((one, l) => l == k ? 0 : gains[(k * Links) + l] * one).Sum();
        static double Of(Vec<T> vector, int k) => vector.Get(k * Precision<T>.Lanes);

        double[] lower = random.Draw(Links, x => x < 0.5 ? 0 : 0.4 * (x - 0.5)), upper = random.Draw(Links, x => 1 - (0.7 * x));
        double width = random.Decades(-1, 0);
        for (int k = 0; k < Links; k++)
        {
            double quiet = double.Lerp(Heard(k, lower), Heard(k, upper), (1 - width) * random.NextDouble() * random.Next(2));
            double loud = random.Next(2) == 0 ? Heard(k, upper) : quiet + (width * (Heard(k, upper) - Heard(k, lower)));
            nint at = k * T.Count;
            (box.Lower[at], box.Upper[at], box.Quiet[at], box.Loud[at]) = (lower[k], upper[k], quiet, loud);
        }

        if (target * Of(box.Loud, 0) > upper[0])
        {
            return 1;
        }

        var bound = new PriceBound<T>(instance, box, tables, arena);
        Estimate<T> estimate = default;
        bound.Begin();
        for (int k = 0; k < Links; k++)
        {
            box.InterferencePrice[k * T.Count] = random.Decades(0, 1.8);
        }

        bound.Evaluate(1, 0, ref estimate);
        Term[] terms = [.. Enumerable.Range(0, Links).Select(k => new Term(Of(box.Lower, k), Of(box.Upper, k), Of(box.Quiet, k),
            Of(box.Loud, k), Of(box.Cost, k), Of(box.InterferencePrice, k), self, k == 0 ? target : 0))];
        double slack = random.Decades(-2.5, 0.3);
        Vec<T> left = arena.Vector<T>();
        left[0] = bound.Narrow(slack + 1e-4);

        (double Power, double Loss)[][] losses = [.. terms.Select(term => term.Losses())];
        foreach ((int k, int side) in Enumerable.Range(0, 2 * Links).Select(index => (index / 2, (2 * (index % 2)) - 1)))
        {
            foreach (double[] point in Extremes(losses, l => l == k ? 0 : side * gains[(k * Links) + l], slack))
            {
                for (int l = 0; l < Links; l++)
                {
                    Assert.InRange(point[l], Of(box.Lower, l) - 1e-6, Of(box.Upper, l) + 1e-6);
                }

                // An end that has not moved may leave the point out, as it did before.
                double heard = Heard(k, point);
                Assert.InRange(Math.Min(heard, terms[k].Loud), 0, Of(box.Loud, k) + 1e-6);
                Assert.InRange(Of(box.Quiet, k), 0, Math.Max(heard, terms[k].Quiet) + 1e-6);
            }
        }

        return left.Get(0);
    }

    // For each price of a loss, the powers that go furthest in a direction.
    private static IEnumerable<double[]> Extremes(
        (double Power, double Loss)[][] losses, Func<int, double> direction, double slack) =>
        from step in Enumerable.Range(-24, 40)
        let price = Math.Pow(1.3, step)
        let chosen = losses.Select((ofLink, l) => ofLink.MaxBy(one => (direction(l) * one.Power) - (price * one.Loss))).ToArray()
        where chosen.Sum(one => one.Loss) <= slack
        select chosen.Select(one => one.Power).ToArray();

    /// <summary>One link's term of the bound.</summary>
    private sealed record Term(
        double Lower, double Upper, double Quiet, double Loud, double Cost, double Price, double Self, double Target)
    {
        /// <summary>For each power that can meet the rate, the least by which it falls short of the term.</summary>
        public (double Power, double Loss)[] Losses()
        {
            // The bound keeps to one of the two floors.
            double ray = Lower < Target * Math.Sqrt(Quiet * Loud) ? Target : 0;
            double best = new[] { Quiet, Loud }.Max(heard => Best(heard, from: ray > 0 ? ray * heard : Lower));
            return [.. from step in Enumerable.Range(0, Grid + 1)
                       let power = double.Lerp(Math.Max(Lower, Target * Quiet), Upper, (double)step / Grid)
                       let loudest = Target > 0 ? Math.Min(Loud, power / Target) : Loud
                       select (power, best - Math.Max(At(power, Quiet), At(power, loudest)))];
        }

        private double At(double power, double heard) =>
            Math.Log(1 + (power / (heard + (Self * power)))) + (Price * heard) - (Cost * power);

        private double Best(double heard, double from)
        {
            for (double to = Upper; to - from > 1e-9;)
            {
                (double left, double right) = (double.Lerp(from, to, 0.4), double.Lerp(from, to, 0.6));
                (from, to) = At(left, heard) < At(right, heard) ? (left, to) : (from, right);
            }

            return At(from, heard);
        }
    }
}
