using FastRate.Data.Scenarios;

namespace FastRate.Data;

/// <summary>Independent exponential gains of mean 1, with a limit of 1 a link.</summary>
public sealed class RayleighScenario : Scenario
{
    /// <summary>The power limit over the noise, in dB; 20 by default.</summary>
    public double SnrDb { get; init => field = Within(value, -200, 200, "snr"); } = 20;

    /// <inheritdoc/>
    public override double Noise => PortableMath.FromDecibels(-SnrDb);

    /// <inheritdoc/>
    public override double MaxPower => 1;

    private protected override void Draw(Span<double> gains, int links, ref SeededRandom random)
    {
        foreach (ref double gain in gains)
        {
            gain = random.Exponential();
        }
    }
}
