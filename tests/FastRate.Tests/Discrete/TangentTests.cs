using FastRate.Benchmarks;
using FastRate.Discrete;

namespace FastRate.Tests.Discrete;

/// <summary>The search's tangents are so near the best that their slopes add next to nothing. Here they are not.</summary>
public unsafe class TangentTests
{
    private const int Links = 3, Least = 2, Most = 9;

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3)]
    public void ATangentAtAnyPowersAndPricesIsABound(int rounds)
    {
        using var arena = new Arena(Links);
        var (carrier, table) = (new ChoiceCarrier(arena), new StepTable());
        table.Set(RateTables.Named("lte-cqi"));
        var boxes = new StepBoxes<Lanes256>(carrier, arena);
        var bound = new StepBound<Lanes256>(carrier, boxes, arena);
        int tighter = 0;
        for (int seed = 0; seed < 200; seed++)
        {
            var random = new Random(seed);
            carrier.Resize(Links, table, null);
            for (int k = 0; k < Links; k++)
            {
                carrier.Link(k) = new(random.Decades(-3, -1.5), 1, 0, 1) { MaxSinr = double.PositiveInfinity, Group = k };
                for (int l = 0; l < Links; l++)
                {
                    carrier.Heard(k)[l] = k == l ? 0 : random.Decades(-1.5, 0);
                }
            }

            boxes.Prepare();
            bound.Prepare();
            double[] node = [.. Enumerable.Range(0, Links).SelectMany(_ =>
                new[] { Least, Most, random.Decades(-2, 0), random.NextDouble() })];
            fixed (double* start = node)
            {
                boxes.Read(start, 1, node.Length);
            }

            boxes.Propagate();
            double plain = Lanes256.Largest(bound.Bound(isPriced: false, 0));
            double priced = Lanes256.Largest(bound.Bound(isPriced: true, bound.Tangent(rounds))), best = Best(carrier, table);
            Assert.True(priced >= best, $"Seed {seed}: {priced} is below {best}.");
            tighter += priced < plain ? 1 : 0;
        }

        Assert.True(tighter > 10, $"{tighter}");
    }

    // Over a grid of powers.
    private static double Best(ChoiceCarrier carrier, StepTable table)
    {
        const int Points = 16;
        double best = double.NegativeInfinity;
        double* power = stackalloc double[Links];
        for (int point = 0; point < Points * Points * Points; point++)
        {
            for (int k = 0, rest = point; k < Links; k++, rest /= Points)
            {
                power[k] = Math.Pow(0.75, rest % Points);
            }

            double sum = 0;
            for (int k = 0; k < Links; k++)
            {
                int step = Math.Min(table.StepAt(power[k] / carrier.Interference(k, power)), Most);
                sum += step < Least ? double.NegativeInfinity : table.Rates[step];
            }

            best = Math.Max(best, sum);
        }

        return best;
    }
}
