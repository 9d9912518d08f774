namespace FastRate.Data.Scenarios;

/// <summary>
/// SplitMix64, with a stream for each instance of each seed. Users rely on a seed giving the same numbers for ever, so
/// neither this nor the order in which a scenario draws from it may change.
/// </summary>
internal struct SeededRandom(long seed, long index)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    private ulong state = Mix(Mix((ulong)seed + Increment) + (ulong)index);

    /// <summary>Uniform between 0 and 1, both left out.</summary>
    public double Uniform() => ((Mix(state += Increment) >> 12) + 0.5) / (1L << 52);

    public double Exponential() => -PortableMath.Log(Uniform());

    /// <summary>By Marsaglia's polar method.</summary>
    public double Normal()
    {
        (double x, _, double squared) = InUnitDisc();
        return x * Math.Sqrt(-2 * PortableMath.Log(squared) / squared);
    }

    /// <summary>A point at this distance from another, at a uniform angle.</summary>
    public Position Around(Position centre, double distance)
    {
        (double x, double y, double squared) = InUnitDisc();
        double scale = distance / Math.Sqrt(squared);
        return new(centre.X + (x * scale), centre.Y + (y * scale));
    }

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    private (double X, double Y, double Squared) InUnitDisc()
    {
        while (true)
        {
            double x = (2 * Uniform()) - 1, y = (2 * Uniform()) - 1, squared = (x * x) + (y * y);
            if (squared < 1)
            {
                return (x, y, squared);
            }
        }
    }
}

/// <summary>A place on the ground, in metres.</summary>
internal readonly record struct Position(double X, double Y)
{
    public double DistanceTo(Position other) => Math.Sqrt(((X - other.X) * (X - other.X)) + ((Y - other.Y) * (Y - other.Y)));
}
