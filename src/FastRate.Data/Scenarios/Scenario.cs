using FastRate.Data.Scenarios;
using FastRate.Model;

namespace FastRate.Data;

/// <summary>
/// A model that draws random channels. A seed and an index give the same instance on every platform and in every
/// release, whichever other instances are drawn.
/// </summary>
public abstract class Scenario
{
    private protected Scenario()
    {
    }

    /// <summary>The noise power at each receiver, in watts.</summary>
    public abstract double Noise { get; }

    /// <summary>The limit on each link's power, in watts.</summary>
    public abstract double MaxPower { get; }

    private protected virtual int CarrierCount => 1;

    /// <summary>Draws an instance, with this scenario's noise and limits.</summary>
    public Problem Create(int links, long seed, long index = 0)
    {
        Problem problem = DrawProblem(links, seed, index);
        problem.Noise = [Noise];
        Limit(problem);
        return problem;
    }

    /// <summary>Draws an instance's power gains, row after row and carrier after carrier. A row is a receiver.</summary>
    public void Fill(Span<double> gains, int links, long seed, long index = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(gains.Length, GainCount(links));
        var random = new SeededRandom(seed, index);
        Draw(gains, links, ref random);
    }

    /// <summary>The gains of an instance. It throws if there cannot be so many links.</summary>
    internal int GainCount(int links)
    {
        CheckLinks(links);
        GainMatrix.CheckCarrierSize(CarrierCount, links);
        return CarrierCount * links * links;
    }

    private protected static double Within(double value, double least, double most, string name) =>
        value >= least && value <= most
            ? value
            : throw new ArgumentException(
                FormattableString.Invariant($"{name} is {value}, but it must be from {least} to {most}."), name);

    private protected abstract void Draw(Span<double> gains, int links, ref SeededRandom random);

    /// <summary>With its gains alone.</summary>
    private protected virtual Problem DrawProblem(int links, long seed, long index)
    {
        var gains = new double[GainCount(links)];
        Fill(gains, links, seed, index);
        return CarrierCount > 1 ? new(gains, CarrierCount) : new(gains);
    }

    private protected virtual void Limit(Problem problem) => problem.MaxPower = [MaxPower];

    private protected virtual void CheckLinks(int links) => Within(links, 1, Problem.MaxLinks, nameof(links));
}
