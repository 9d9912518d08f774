using System.Numerics.Tensors;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Decompositions.Mixtures;

/// <summary>The range of each power on each carrier, in a node of the search.</summary>
internal sealed unsafe class CarrierBoxes(Spectrum spectrum, Arena arena)
{
    private readonly NativeBuffer<double> lowers = arena.Buffer<double>(), uppers = arena.Buffer<double>();
    private readonly double* least = arena.Zeros<double>(arena.MaxLinks), room = arena.Zeros<double>(arena.MaxLinks);

    public Span<double> Lower => new(lowers.Data, spectrum.PowerCount);

    public Span<double> Upper => new(uppers.Data, spectrum.PowerCount);

    public void Open()
    {
        lowers.Span(spectrum.PowerCount).Clear();
        uppers.Reserve(spectrum.PowerCount);
        for (int carrier = 0; carrier < spectrum.Carriers; carrier++)
        {
            for (int k = 0; k < spectrum.Links; k++)
            {
                spectrum.On(carrier, Upper)[k] = spectrum.Loss(carrier, k) > 0 ? spectrum.Limit[k] : 0;
            }
        }
    }

    /// <summary>
    /// Carriers with the same gains and boxes can trade places. So either this one is above the cut, or none of them is.
    /// </summary>
    public void Apply(in Cut cut)
    {
        for (int other = 0; !cut.IsAbove && other < spectrum.Carriers; other++)
        {
            if (other != cut.Carrier && AreTwins(cut.Carrier, other))
            {
                spectrum.On(other, Upper)[cut.Link] = cut.At;
            }
        }

        spectrum.On(cut.Carrier, cut.IsAbove ? Lower : Upper)[cut.Link] = cut.At;
    }

    /// <summary>Lowers each upper end to what the budgets leave. It returns false if the lower ends overdraw one.</summary>
    public bool TryTighten()
    {
        Span<double> used = new(least, spectrum.Links), left = new(room, spectrum.Links);
        spectrum.AddUp(Lower, used);
        left.Fill(double.PositiveInfinity);
        for (int budget = 0; budget < spectrum.BudgetCount; budget++)
        {
            double spare = 1 + spectrum.Rounding - TensorPrimitives.Dot(spectrum.Budget(budget), used);
            if (spare <= 0)
            {
                return false;
            }

            for (int k = 0; k < left.Length; k++)
            {
                left[k] = Math.Min(left[k], spare / spectrum.Budget(budget)[k]);
            }
        }

        for (int at = 0; at < spectrum.PowerCount; at++)
        {
            Upper[at] = Math.Min(Upper[at], Lower[at] + left[at % spectrum.Links]);
        }

        return true;
    }

    public bool Hold((int First, int End) carriers, ReadOnlySpan<double> power)
    {
        for (int at = carriers.First * spectrum.Links; at < carriers.End * spectrum.Links; at++)
        {
            if (power[at] < lowers.Data[at] || power[at] > uppers.Data[at])
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(Inline)]
    public void Clip(int carrier, ReadOnlySpan<double> power, Span<double> clipped)
    {
        for (int k = 0, at = carrier * power.Length; k < power.Length; k++, at++)
        {
            clipped[k] = double.MinNative(double.MaxNative(power[k], lowers.Data[at]), uppers.Data[at]);
        }
    }

    private bool AreTwins(int carrier, int other) => spectrum.AreAlike(carrier, other)
        && spectrum.On(carrier, Lower).SequenceEqual(spectrum.On(other, Lower))
        && spectrum.On(carrier, Upper).SequenceEqual(spectrum.On(other, Upper));
}

/// <summary>One side of a branch on one power.</summary>
internal readonly record struct Cut(int Carrier, int Link, double At, bool IsAbove = false);
