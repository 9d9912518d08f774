using FastRate.Benchmarks;
using FastRate.Relaxations.Prices.Bounds;

namespace FastRate.Tests.Relaxations.Prices;

/// <summary>
/// Tightening, link by link. A whole sum rate seldom comes close enough to its bound to show a power that was wrongly cut off,
/// but a link's own term does.
/// </summary>
public class TighteningTests
{
    private const int Grid = 30;

    [Theory]
    [InlineData("plain")]
    [InlineData("self")]
    [InlineData("rays")]
    [InlineData("caps")]
    public void EveryPowerStaysWhoseTermIsWithinTheSlack(string kind)
    {
        int tightened = 0;
        Assert.All(Enumerable.Range(0, 3000 * Soak.Scale), seed =>
        {
            var random = new Random(seed);
            (double noise, double self) = (random.Decades(-2, 0), kind == "self" ? random.Decades(-2, 0) : 0);
            double target = kind == "rays" ? random.Decades(-1, 0) : 0, cap = kind == "caps" ? random.Decades(-0.5, 0.7) : 1e9;
            using var step = new Step(new([1, random.Decades(-1, 0.5), 1, 1])
            {
                Noise = [noise],
                MaxPower = [1],
                SelfInterference = [self],
                MinRates = [Math.Log2(1 + target), 0],
                MaxSinr = kind == "caps" ? [cap] : [],
            }, Techniques.RatePropagation);
            step.Tables.UsesRays = kind == "rays";
            step.SetBox([random.Next(2) * random.Decades(-2, -0.3), 0], [1, 1]);
            step.Propagate();
            if (step.IsEmpty)
            {
                return;
            }

            var bound = new PriceBound<Lanes256>(step.Instance, step.Box, step.Tables, step.Arena);
            Estimate<Lanes256> estimate = default;
            bound.Begin();
            (step.Box.InterferencePrice.At(0), step.Box.InterferencePrice.At(1)) = (random.Decades(-2, 1), random.Decades(-2, 1));
            bound.Evaluate(1, 0, ref estimate);

            (double lower, double upper) = (step.Box.Lower.At(0), step.Box.Upper.At(0));
            (double quiet, double loud) = (step.Box.Quiet.At(0), step.Box.Loud.At(0));
            (double price, double cost) = (step.Box.InterferencePrice.At(0), step.Box.Cost.At(0));
            IEnumerable<(double Power, double Term)> Points(Func<double, double> floor) =>
                from heard in Steps(quiet, loud)
                from power in Steps(floor(heard), Math.Min(upper, cap * heard))
                select (power, Math.Log(1 + (power / (heard + (self * power)))) + (price * heard) - (cost * power));

            // The bound keeps to one of the two floors. The grid's best is a little below its term, so it gets more slack.
            bool followsRay = lower < target * Math.Sqrt(quiet * loud);
            double best = Points(heard => followsRay ? target * heard : Math.Min(lower, cap * heard)).Max(point => point.Term);
            double slack = random.Decades(-1.3, 0.3);
            bound.Tighten(slack + 0.01);
            Assert.DoesNotContain(Points(heard => Math.Max(lower, target * heard)), point => point.Term >= best - slack
                && (point.Power < step.Box.Lower.At(0) - 1e-9 || point.Power > step.Box.Upper.At(0) + 1e-9));
            tightened += step.Box.Upper.At(0) - step.Box.Lower.At(0) < 0.9 * (upper - lower) ? 1 : 0;
        });
        Assert.InRange(tightened, 100, int.MaxValue);
    }

    private static IEnumerable<double> Steps(double from, double to) =>
        Enumerable.Range(0, from <= to ? Grid + 1 : 0).Select(step => double.Lerp(from, to, (double)step / Grid));
}
