namespace FastRate;

/// <summary>A limit on Σ coefficient × power, over some links and all carriers. It is valid until its problem changes.</summary>
public readonly ref struct Budget
{
    /// <summary>The links that it limits.</summary>
    public ReadOnlySpan<int> Links { get; internal init; }

    /// <summary>One for each of those links.</summary>
    public ReadOnlySpan<double> Coefficients { get; internal init; }

    /// <summary>The most that the sum may be.</summary>
    public double Limit { get; internal init; }

    /// <summary>The sum at powers that lie carrier after carrier.</summary>
    internal double UsedBy(ReadOnlySpan<double> power, int links)
    {
        double sum = 0;
        for (int first = 0; first < power.Length; first += links)
        {
            for (int i = 0; i < Links.Length; i++)
            {
                sum += Coefficients[i] * power[first + Links[i]];
            }
        }

        return sum;
    }
}
