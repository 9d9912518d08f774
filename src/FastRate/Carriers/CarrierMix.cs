using System.Numerics.Tensors;

namespace FastRate.Carriers;

/// <summary>What a mixture holds for one carrier.</summary>
internal sealed unsafe class CarrierMix(Spectrum spectrum, Arena arena)
{
    private readonly double* average = arena.Zeros<double>(arena.MaxLinks), rates = arena.Zeros<double>(arena.MaxLinks);
    private readonly double* ratesOfAverage = arena.Zeros<double>(arena.MaxLinks);

    /// <summary>The average of its columns' powers, with only the loudest link of each exclusive set.</summary>
    public Span<double> Average => new(average, spectrum.Links);

    /// <summary>The average of its columns' rates.</summary>
    public Span<double> Rates => new(rates, spectrum.Links);

    public Span<double> RatesOfAverage => new(ratesOfAverage, spectrum.Links);

    /// <summary>False if the carrier has just one column, and then it writes no rates.</summary>
    [MethodImpl(Hot)]
    public bool TryMix(ColumnPool pool, int bundle, int carrier)
    {
        ReadOnlySpan<ColumnPool.Column> columns = pool.ColumnsOf(bundle);
        Average.Clear();
        Rates.Clear();
        for (int column = 0; column < columns.Length; column++)
        {
            ReadOnlySpan<double> power = spectrum.On(carrier, pool.Power(column));
            if (columns[column].Share == 1)
            {
                power.CopyTo(Average);
                return false;
            }

            if (columns[column].Share > 0)
            {
                spectrum.RatesOn(carrier, power, RatesOfAverage);
                TensorPrimitives.MultiplyAdd(RatesOfAverage, columns[column].Share, Rates, Rates);
                TensorPrimitives.MultiplyAdd(power, columns[column].Share, Average, Average);
            }
        }

        spectrum.Sets?.Enforce(Average);
        spectrum.RatesOn(carrier, Average, RatesOfAverage);
        return true;
    }
}
