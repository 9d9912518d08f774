using FastRate.Model.Goals;

namespace FastRate.Carriers;

/// <summary>
/// The range of each link's rate on each carrier, in a node of the search. Ranges of powers would do less: at a high SNR a
/// carrier escapes them by scaling all its powers. But under power levels, which no rate tells apart, they are ranges of powers.
/// </summary>
internal sealed unsafe class RateRanges(Spectrum spectrum, Arena arena)
{
    // Powers come from a climb, which meets a rate only so closely.
    private const double Slack = 1e-7;

    private readonly NativeBuffer<double> least = arena.Buffer<double>(), most = arena.Buffer<double>();

    public Span<double> Least(int carrier) => new(least.Data + (carrier * spectrum.Links), spectrum.Links);

    public Span<double> Most(int carrier) => new(most.Data + (carrier * spectrum.Links), spectrum.Links);

    public void Open()
    {
        least.Span(spectrum.PowerCount).Clear();
        most.Span(spectrum.PowerCount).Fill(double.PositiveInfinity);
        spectrum.Terms.Open();
    }

    /// <summary>
    /// Carriers with the same gains and ranges can trade places. So either this one is above the cut, or none of them is.
    /// </summary>
    public void Apply(in Cut cut)
    {
        if (cut.Carrier < 0)
        {
            ref TermBox box = ref spectrum.Terms[cut.Link];
            box = cut.Carrier == Cut.OfTerm
                ? cut.IsAbove ? box with { LeastTerm = cut.At } : box with { MostTerm = cut.At }
                : cut.IsAbove ? box with { LeastSpent = cut.At } : box with { MostSpent = cut.At };
            return;
        }

        for (int other = 0; !cut.IsAbove && other < spectrum.Carriers; other++)
        {
            if (other != cut.Carrier && AreTwins(cut.Carrier, other))
            {
                Most(other)[cut.Link] = cut.At;
            }
        }

        (cut.IsAbove ? Least(cut.Carrier) : Most(cut.Carrier))[cut.Link] = cut.At;
    }

    /// <summary>Whether N × K powers give rates within the ranges on some of the carriers.</summary>
    public bool Hold((int First, int End) carriers, Span<double> power)
    {
        for (int carrier = carriers.First; carrier < carriers.End; carrier++)
        {
            for (int k = 0; k < spectrum.Links; k++)
            {
                (double low, double high) = (Least(carrier)[k], Most(carrier)[k]);
                double rate = low > 0 || double.IsFinite(high) ? Ranged(carrier, k, spectrum.On(carrier, power)) : 0;
                if (rate < low * (1 - Slack) || rate > high * (1 + Slack))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>What a range holds of a carrier's powers.</summary>
    public double Ranged(int carrier, int k, ReadOnlySpan<double> power) =>
        spectrum.Levels is null ? spectrum.RateOn(carrier, k, power) : power[k];

    private bool AreTwins(int carrier, int other) =>
        spectrum.AreAlike(carrier, other) && Least(carrier).SequenceEqual(Least(other))
            && Most(carrier).SequenceEqual(Most(other));
}

/// <summary>One side of a branch on a link's rate on one carrier.</summary>
internal readonly record struct Cut(int Carrier, int Link, double At, bool IsAbove = false)
{
    /// <summary>In place of a carrier, these stand for the two sides of the link's <see cref="TermBox"/>.</summary>
    public const int OfTerm = -1, OfSpent = -2;
}
