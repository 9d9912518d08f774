using static System.FormattableString;

namespace FastRate.Model;

/// <summary>Why minimum rates cannot be met. It holds numbers, so that only whoever reads the message pays for it.</summary>
internal struct Obstacle
{
    private const int NamedLinks = 12;

    private LinkList links;
    private int count;

    public enum Cause
    {
        None,
        DeadLink,
        SelfInterference,
        LinkLimit,
        TotalLimit,
        Conflict,
    }

    public Cause Kind { get; init; }

    public int Link { get; init; }

    public double Needed { get; init; }

    public double Limit { get; init; }

    /// <summary>Names a link whose minimum rate is part of the cause.</summary>
    public void Involve(int link)
    {
        if (count < NamedLinks)
        {
            links[count] = (short)link;
        }

        count++;
    }

    public readonly string? Describe() => Kind switch
    {
        Cause.DeadLink => $"Link {Link} has a minimum rate, but no direct gain or no power to reach it with.",
        Cause.SelfInterference => $"Self-interference keeps link {Link} below its minimum rate at any power.",
        Cause.LinkLimit => $"To meet minRates of {Involved()}, "
            + Invariant($"link {Link} needs a power of at least {Needed:G10}, but its maxPower is {Limit:G10}."),
        Cause.TotalLimit => Invariant(
            $"To meet minRates of {Involved()}, the powers must add up to at least {Needed:G10}, but totalPower is {Limit:G10}."),
        Cause.Conflict => $"No powers, however large, meet minRates of {Involved()}: they interfere too much with each other.",
        _ => null,
    };

    private readonly string Involved()
    {
        ReadOnlySpan<short> named = links;
        string list = string.Join(", ", named[..Math.Min(count, NamedLinks)].ToArray());
        return count == 1 ? $"link {list}" : count <= NamedLinks
            ? $"links {list}"
            : $"links {list} and {count - NamedLinks} more";
    }

    [InlineArray(NamedLinks)]
    private struct LinkList
    {
        private short first;
    }
}
