using System.Runtime.InteropServices;

namespace FastRate.Model;

/// <summary>Power levels as they were given, and the different ones in rising order. Level 0 is off.</summary>
internal sealed class LevelList
{
    /// <summary>Levels may pass a limit by this share, as three times 0.1 passes 0.3. That is taken out at the end.</summary>
    public const double Leeway = 1e-12;

    private const string Name = "powerLevels";

    private readonly List<double> given = [], shares = [0];

    public ReadOnlySpan<double> Given => CollectionsMarshal.AsSpan(given);

    public ReadOnlySpan<double> Shares => CollectionsMarshal.AsSpan(shares);

    /// <summary>The highest level.</summary>
    public int Top => shares.Count - 1;

    /// <summary>The highest level whose power is at most some power.</summary>
    /// <param name="power">Any number.</param>
    /// <param name="full">What the levels are shares of.</param>
    public int LevelAt(double power, double full)
    {
        int level = full > 0 ? Top : 0;
        while (level > 0 && !(shares[level] * full <= power))
        {
            level--;
        }

        return level;
    }

    public void Set(ReadOnlySpan<double> levels)
    {
        if (levels.Length > Problem.MaxSteps || (!levels.IsEmpty && !levels.ContainsAnyExcept(0)))
        {
            throw new ArgumentException($"{Name} needs from 1 to {Problem.MaxSteps} levels above 0.", Name);
        }

        for (int at = 0; at < levels.Length; at++)
        {
            if (!(levels[at] == 0 || levels[at] is >= 1e-12 and <= 1))
            {
                throw Require.Bad(Name, $"{Name}[{at}]", levels[at], "from 1e-12 to 1, or 0; it is a share of the limit");
            }
        }

        CollectionsMarshal.SetCount(given, levels.Length);
        levels.CopyTo(CollectionsMarshal.AsSpan(given));
        CollectionsMarshal.SetCount(shares, 1);
        foreach (double level in given)
        {
            if (shares.BinarySearch(level) is < 0 and int place)
            {
                shares.Insert(~place, level);
            }
        }
    }
}
