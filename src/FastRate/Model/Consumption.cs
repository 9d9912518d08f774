namespace FastRate.Model;

/// <summary>What the links of an instance draw, in the user's unit of power: μ p + c for a normal power p.</summary>
internal sealed class Consumption<T>(Instance<T> instance, Arena arena)
    where T : unmanaged, ILanes<T>
{
    public readonly Vec<T> PerPower = arena.Vector<T>(), Circuit = arena.Vector<T>();

    /// <summary>That of all the problem's links, left out or not; and the least that is above 0.</summary>
    public double AllCircuits { get; private set; }

    /// <inheritdoc cref="AllCircuits"/>
    public double LeastCircuit { get; private set; }

    public void Load(Problem problem, double powerUnit)
    {
        (AllCircuits, LeastCircuit) = (0, double.PositiveInfinity);
        for (int k = 0; k < problem.Links; k++)
        {
            double circuit = problem.CircuitPowerOf[k];
            (AllCircuits, LeastCircuit) = (AllCircuits + circuit, circuit > 0 ? Math.Min(LeastCircuit, circuit) : LeastCircuit);
        }

        PerPower.Fill(0, instance.Stride);
        Circuit.Fill(0, instance.Stride);
        for (int i = 0; i < instance.Count; i++)
        {
            int k = instance.Original[i];
            (PerPower.At(i), Circuit.At(i)) = (problem.InefficiencyOf[k] * powerUnit, problem.CircuitPowerOf[k]);
        }
    }
}
