namespace FastRate.Tests.Numerics;

public sealed class Kernel512Tests : KernelTests
{
    private protected override IChecks Checks => new AtWidth<Lanes512, Singles512>();
}

public sealed class Kernel256Tests : KernelTests
{
    private protected override IChecks Checks => new AtWidth<Lanes256, Singles256>();
}

public sealed class Kernel128Tests : KernelTests
{
    private protected override IChecks Checks => new AtWidth<Lanes128, Singles128>();
}

/// <summary>
/// Each kernel against a plain scalar form. A width that the processor lacks is emulated, so all three always run.
/// </summary>
public abstract class KernelTests
{
    private protected interface IChecks
    {
        void Kernels(int links);

        void Singles(int links);

        void Transposes();

        double Log(double x, double y);

        double BestResponse(double weight, double self, double interference, double price);
    }

    private protected abstract IChecks Checks { get; }

    [Fact]
    public void InterferenceRatesAndGradientMatchForEveryTailLength() =>
        Assert.All([.. Enumerable.Range(1, 34), .. Enumerable.Range(63, 11)], Checks.Kernels);

    [Fact]
    public void TheLogarithmKeepsItsRelativeAccuracy()
    {
        var random = new Random(1);
        Assert.Equal(0, Checks.Log(0, 3));
        for (int sample = 0; sample < 100_000; sample++)
        {
            double y = Math.Pow(10, (120 * random.NextDouble()) - 60);
            double ratio = sample % 2 == 0 ? 4 * random.NextDouble() : Math.Pow(10, (120 * random.NextDouble()) - 60),
                x = ratio * y;
            double expected = Plain.LogOnePlus(x / y);
            Assert.Equal(expected, Checks.Log(x, y), 2e-15 * expected);
        }
    }

    [Fact]
    public void InSinglesTheLogarithmAndTheSpreadProductKeepTheirs() =>
        Assert.All([.. Enumerable.Range(1, 20), 67, 101], Checks.Singles);

    [Fact]
    public void ASquareIsTurnedOverWithItsLastRowRepeated() => Checks.Transposes();

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public void TheBestResponseEarnsMoreThanItsNeighbours(double self)
    {
        double Profit(double p) => (1.5 * Math.Log(1 + (p / (0.2 + (self * p))))) - (0.7 * p);
        double best = Checks.BestResponse(1.5, self, 0.2, 0.7);
        Assert.True(Profit(best) > Profit(best + 1e-6) && Profit(best) > Profit(best - 1e-6));
    }

    private protected sealed class AtWidth<T, TSingle> : IChecks
        where T : unmanaged, ILanes<T>
        where TSingle : unmanaged, ILanes<TSingle>
    {
        public double Log(double x, double y) => T.Largest(Logarithm.OfOnePlusRatio<T>(x, y));

        public double BestResponse(double weight, double self, double interference, double price)
        {
            var links = new Links<T>(weight, self, self > 0);
            return T.Largest(links.Response(links.Level(price), interference));
        }

        public void Transposes()
        {
            Transposes<T>();
            Transposes<TSingle>();
        }

        public void Singles(int links)
        {
            var random = new Random(links);
            using var loaded = new Loaded<T>(Problems.Rayleigh(links, links, total: false));
            Instance<TSingle> spread = loaded.Spread<TSingle>(out Arena arena);
            Vec<TSingle> power = arena.Vector<TSingle>(), interference = arena.Vector<TSingle>(), rates = arena.Vector<TSingle>();
            for (int place = 0; place < links * spread.Nodes; place++)
            {
                power.Set(place, place % 2 == 0 ? random.NextDouble() : Math.Pow(10, 6 - (14 * random.NextDouble())));
            }

            Vec<TSingle> largest = arena.Vector<TSingle>();
            spread.Coupling.LargestProducts(power, largest);
            spread.Interference(power, interference);
            for (nint k = 0; k < spread.Stride; k += T.Count)
            {
                rates[k] = spread.LinksAt(k).Rate(power[k], interference[k]);
            }

            for (int place = 0; place < links * spread.Nodes; place++)
            {
                (int link, int lane) = Math.DivRem(place, spread.Nodes);
                IEnumerable<double> products = Enumerable.Range(0, links)
                    .Select(l => loaded.Instance.Coupling.Column(l).At(link) * power.Get((l * spread.Nodes) + lane));
                double heard = loaded.Instance.Noise.At(link) + products.Sum();
                Assert.Equal(products.Max(), largest.Get(place), products.Max() / (1 << 22));
                double rate = Plain.LogOnePlus(power.Get(place) / interference.Get(place));
                Assert.Equal(heard, interference.Get(place), heard * spread.Rounding / 2);
                Assert.Equal(rate, rates.Get(place), rate * 9 / (1 << 23));
            }
        }

        public void Kernels(int links)
        {
            var random = new Random(links);
            Problem problem = Problems.Rayleigh(links, links, total: false);
            problem.Weights = [1, .. random.Draw(links - 1, x => 0.1 + (0.9 * x))];
            problem.SelfInterference = random.Draw(links, x => 0.1 * x);
            double[] power = random.Draw(links, x => 0.1 + x);
            using var loaded = new Loaded<T>(problem);
            Instance<T> instance = loaded.Instance;
            Vec<T> p = loaded.Vector(power), interference = loaded.Vector(), harm = loaded.Vector(), gradient = loaded.Vector();

            double sumRate = instance.Evaluate(p, interference);
            instance.Costs(p, interference, harm, gradient);
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                gradient[k] = instance.LinksAt(k).Marginal(p[k], interference[k]) - gradient[k];
            }

            Assert.Equal(Plain.Objective(problem, power) * Math.Log(2), sumRate, 1e-13 * sumRate);
            for (int k = 0; k < links; k++)
            {
                double heard = 0.01
                    + Enumerable.Range(0, links).Where(l => l != k).Sum(l => problem.Gains[(k * links) + l] * power[l]);
                Assert.Equal(heard / problem.Gains[(k * links) + k], interference.At(k), 1e-13 * interference.At(k));
                double Shifted(double by) =>
                    Plain.Objective(problem, [.. power.Select((value, l) => l == k ? value + by : value)]) * Math.Log(2);
                Assert.Equal((Shifted(1e-5) - Shifted(-1e-5)) / 2e-5, gradient.At(k), 1e-7);
            }
        }

        private static unsafe void Transposes<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes>
        {
            int side = Precision<TLanes>.Lanes;
            TLanes* rows = stackalloc TLanes[6 * side];
            TLanes* columns = rows + (2 * side), scratch = rows + (5 * side);
            for (int place = 0; place < 2 * side * side; place++)
            {
                new Vec<TLanes>((double*)rows).Set(place, place);
            }

            for (int last = 0; last < side; last++)
            {
                Transposition<TLanes>.Square(rows, 2, last, columns, 3, scratch);
                for (int place = 0; place < side * side; place++)
                {
                    (int row, int column) = Math.DivRem(place, side);
                    var turned = new Vec<TLanes>((double*)(columns + (3 * column)));
                    Assert.Equal((2 * side * Math.Min(row, last)) + column, turned.Get(row));
                }
            }
        }
    }
}
