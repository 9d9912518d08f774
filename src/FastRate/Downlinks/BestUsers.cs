namespace FastRate.Downlinks;

/// <summary>Goes between the powers of users and those of their stations, on one carrier and in full precision.</summary>
internal sealed class BestUsers(Spectrum spectrum, StationMap map)
{
    /// <summary>It then chooses by Shannon's formula, as the comparison schemes do.</summary>
    public bool IgnoresTable { get; init; }

    /// <summary>Each station's sum, as far as one of its users may have it.</summary>
    [MethodImpl(Hot)]
    public void AddUp(int carrier, ReadOnlySpan<double> power, Span<double> sent)
    {
        for (int station = 0; station < map.Count; station++)
        {
            (double sum, double limit) = (0, 0);
            foreach (int k in map.UsersOf(station))
            {
                (sum, limit) = (sum + power[k], double.MaxNative(limit, spectrum.LimitAt(carrier, k)));
            }

            sent[station] = double.MinNative(sum, limit);
        }
    }

    /// <summary>Gives each station's power to the user that makes the most of it.</summary>
    public void Serve(int carrier, ReadOnlySpan<double> sent, Span<double> power)
    {
        power.Clear();
        for (int station = 0; station < map.Count; station++)
        {
            Give(carrier, Of(carrier, station, sent), sent[station], power);
        }
    }

    [MethodImpl(Inline)]
    public void Give(int carrier, int k, double sent, Span<double> power) =>
        power[k] = double.MinNative(sent, spectrum.LimitAt(carrier, k));

    [MethodImpl(Hot)]
    public int Of(int carrier, int station, ReadOnlySpan<double> sent)
    {
        (int best, double most) = (map.UsersOf(station)[0], 0);
        ReadOnlySpan<int> senders = map.Senders;
        foreach (int k in sent[station] > 0 ? map.UsersOf(station) : default)
        {
            ReadOnlySpan<double> gains = spectrum.Channel.Into(k, carrier);
            double heard = 0, power = double.MinNative(sent[station], spectrum.LimitAt(carrier, k));
            for (int other = 0; other < senders.Length; other++)
            {
                heard += other == station ? 0 : gains[senders[other]] * sent[other];
            }

            heard = spectrum.Noise(carrier, k) + (heard * spectrum.Loss(carrier, k)) + (spectrum.Self(carrier, k) * power);
            double earning = spectrum.Weight[k] * (IgnoresTable
                ? Logarithm.OfOnePlus(double.MinNative(power / heard, spectrum.MaxSinr(k)))
                : spectrum.RateAt(k, power / heard));
            (best, most) = earning > most ? (k, earning) : (best, most);
        }

        return best;
    }

    /// <summary>The sum rate if no station heard another and each had its limit on every carrier, rounded up.</summary>
    [MethodImpl(Hot)]
    public double FreeBound()
    {
        (double sum, bool hasTable) = (0, spectrum.Table is not null);
        for (int carrier = 0; carrier < spectrum.Carriers; carrier++)
        {
            for (int station = 0; station < map.Count; station++)
            {
                double most = 0;
                foreach (int k in map.UsersOf(station))
                {
                    double sinr = spectrum.LimitAt(carrier, k) / spectrum.Noise(carrier, k);
                    most = double.MaxNative(most, spectrum.Weight[k]
                        * (hasTable ? spectrum.RateAt(k, sinr) : BitsAtMost(double.MinNative(sinr, spectrum.MaxSinr(k)))));
                }

                sum += most;
            }
        }

        return sum * (1 + (spectrum.Rounding * (map.Count + 1)));
    }

    // A number's bits, read as a whole number, follow its logarithm along a chord that is less than 0.0861 below it.
    [MethodImpl(Inline)]
    private static double BitsAtMost(double sinr) => double.MinNative(
        sinr * (1 / Logarithm.Ln2), (BitConverter.DoubleToInt64Bits(1 + sinr) * (1.0 / (1L << 52))) - (1023 - 0.0861));
}
