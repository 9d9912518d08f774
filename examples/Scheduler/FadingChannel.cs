namespace Scheduler;

/// <summary>Rayleigh fading that changes a little from slot to slot, with cross gains 10 dB below the direct ones.</summary>
internal sealed class FadingChannel(int links, double correlation, int seed)
{
    private readonly Random random = new(seed);
    private readonly double[] amplitudes = new double[2 * links * links], gains = new double[links * links];
    private bool started;

    public ReadOnlySpan<double> Next()
    {
        double kept = started ? correlation : 0, fresh = Math.Sqrt(1 - (kept * kept));
        for (int i = 0; i < gains.Length; i++)
        {
            double size = Math.Sqrt(-Math.Log(1 - random.NextDouble()));
            (double sin, double cos) = Math.SinCos(2 * Math.PI * random.NextDouble());
            double real = amplitudes[2 * i] = (kept * amplitudes[2 * i]) + (fresh * size * cos);
            double imaginary = amplitudes[(2 * i) + 1] = (kept * amplitudes[(2 * i) + 1]) + (fresh * size * sin);
            gains[i] = ((real * real) + (imaginary * imaginary)) * (i / links == i % links ? 1 : 0.1);
        }

        started = true;
        return gains;
    }
}
