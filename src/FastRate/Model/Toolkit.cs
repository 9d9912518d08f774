using System.Numerics;

namespace FastRate.Model;

/// <summary>
/// The techniques that a solve may use. It tells which only for given features, so none can be reached without its declaration.
/// </summary>
/// <param name="Off">Those that a test or a benchmark has turned off.</param>
/// <param name="Forced">These run even where they are not expected to pay, and a way of bounding then runs alone.</param>
/// <param name="Rehearses">For a warm-up: a search makes all its trees, whichever it needs, and room for their nodes.</param>
internal sealed record Toolkit(Techniques Off = Techniques.None, Techniques Forced = Techniques.None, bool Rehearses = false)
{
    public static readonly Toolkit Usual = new();

    // For each feature, the techniques that handle it.
    private static readonly Techniques[] Handlers = new Techniques[32];
    private static readonly Techniques Declared = ReadTable();

    [MethodImpl(Inline)]
    public Techniques For(Features features)
    {
        // To a technique, budgets are rows, and it makes no difference whether they overlap; nor how a set was given.
        Techniques valid = Declared & ~Off;
        features &= ~(Features.OverlappingBudgets | Features.ListedSets | Features.Hints);
        for (uint left = (uint)features; left != 0; left &= left - 1)
        {
            valid &= Handlers[BitOperations.TrailingZeroCount(left)];
        }

        return valid;
    }

    private static Techniques ReadTable()
    {
        Techniques declared = Techniques.None;
        foreach (Technique technique in Technique.All)
        {
            declared |= technique.Name;
            for (uint left = (uint)technique.Handles; left != 0; left &= left - 1)
            {
                Handlers[BitOperations.TrailingZeroCount(left)] |= technique.Name;
            }
        }

        return declared;
    }
}
