namespace FastRate.Downlinks;

/// <summary>
/// The round of WMMSE and FP on carriers and stations: √p ← w √p / H / (π + (1 + s) q + Σ λ d) on each carrier, where each λ just
/// keeps its budget. Stations that serve one user choose it anew before each round, as in Shen and Yu's scheduling. The round
/// knows of no cap.
/// </summary>
internal sealed unsafe class CarrierWmmse(Spectrum spectrum, StationMap map, Arena arena)
{
    // Bisection halves the logarithm of λ's range, which starts at 300 dB. Budgets that share links take several passes.
    private const int Halvings = 40, PassesIfOverlapping = 8;
    private const double LeastPrice = 1e-30;

    // Fading powers are cut off at this share of their limit, before they become subnormal, which is slow.
    private const double Faded = 1e-100;

    private readonly BestUsers users = new(spectrum, map) { IgnoresTable = true };
    private readonly NativeBuffer<Term> terms = arena.Buffer<Term>(), members = arena.Buffer<Term>();
    private readonly NativeBuffer<double> prices = arena.Buffer<double>(), bySender = arena.Buffer<double>();
    private readonly double* cost = arena.Zeros<double>(arena.MaxLinks);
    private int count;

    /// <summary>Gives each station's power on each carrier to its best user.</summary>
    public void ChooseUsers(Span<double> power)
    {
        Span<double> sent = bySender.Span(map.Count);
        for (int carrier = 0; carrier < spectrum.Carriers; carrier++)
        {
            users.AddUp(carrier, spectrum.On(carrier, power), sent);
            users.Serve(carrier, sent, spectrum.On(carrier, power));
        }
    }

    /// <summary>Goes on from some powers, until a round gains no more than so many weighted bits.</summary>
    public void Run(Span<double> power, bool choosesUsers, double leastGain, int mostRounds, Clock clock)
    {
        prices.Span(spectrum.BudgetCount).Clear();
        new Span<double>(cost, spectrum.Links).Clear();
        double value = double.NegativeInfinity;
        int passes = BudgetsOverlap() ? PassesIfOverlapping : 1;
        for (int round = 0; ; round++)
        {
            if (choosesUsers)
            {
                ChooseUsers(power);
            }

            if (round == mostRounds || clock.Expired)
            {
                return;
            }

            (double before, value, count) = (value, 0, 0);
            for (int carrier = 0; carrier < spectrum.Carriers; carrier++)
            {
                value += AddTerms(carrier, spectrum.On(carrier, power)) / Logarithm.Ln2;
            }

            if (!(Math.Abs(value - before) > leastGain))
            {
                return;
            }

            Update(power, passes);
        }
    }

    // Returns the carrier's sum rate in nats.
    [MethodImpl(Hot)]
    private double AddTerms(int carrier, ReadOnlySpan<double> power)
    {
        Channel channel = spectrum.Channel;
        Span<double> both = bySender.Span(2 * channel.Senders), sent = both[..channel.Senders], harm = both[channel.Senders..];
        both.Clear();
        for (int k = 0; k < power.Length; k++)
        {
            sent[channel.SenderOf(k)] += power[k];
        }

        (double value, int first) = (0, count);
        for (int k = 0; k < power.Length; k++)
        {
            if (power[k] > 0)
            {
                ReadOnlySpan<double> gains = channel.Into(k, carrier);
                (int own, double loss, double self) = (channel.SenderOf(k), spectrum.Loss(carrier, k), spectrum.Self(carrier, k));
                double heard = 0;
                for (int sender = 0; sender < gains.Length; sender++)
                {
                    heard += gains[sender] * (sender == own ? sent[own] - power[k] : sent[sender]);
                }

                heard = spectrum.Noise(carrier, k) + (heard * loss) + (self * power[k]);
                double weight = loss > 0 ? spectrum.Weight[k] : 0, q = weight * power[k] / heard / (heard + power[k]);
                for (int sender = 0; sender < gains.Length; sender++)
                {
                    harm[sender] += q * loss * gains[sender];
                }

                // Its sender's harm will count its own signal as interference.
                terms.Reserve(count + 1)[count++] = new(
                    carrier, k, weight * Math.Sqrt(power[k]) / heard, q * (1 + self - (loss * gains[own])),
                        spectrum.LimitAt(carrier, k));
                value += weight * Logarithm.OfOnePlus(power[k] / heard);
            }
        }

        foreach (ref Term term in new Span<Term>(terms.Data + first, count - first))
        {
            term = term with { Denominator = Math.Max(term.Denominator + harm[channel.SenderOf(term.Link)], double.Epsilon) };
        }

        return value;
    }

    private bool BudgetsOverlap()
    {
        bool overlap = false;
        for (int k = 0; k < spectrum.Links && !overlap; k++)
        {
            for (int budget = 0, held = 0; budget < spectrum.BudgetCount; budget++)
            {
                overlap |= spectrum.Budget(budget)[k] > 0 && ++held > 1;
            }
        }

        return overlap;
    }

    private void Update(Span<double> power, int passes)
    {
        for (int pass = 0; pass < passes; pass++)
        {
            for (int budget = 0; budget < spectrum.BudgetCount; budget++)
            {
                Keep(budget);
            }
        }

        foreach (ref readonly Term term in new Span<Term>(terms.Data, count))
        {
            double next = term.PowerAt(cost[term.Link]);
            spectrum.On(term.Carrier, power)[term.Link] = next > Faded * term.Limit ? next : 0;
        }

        spectrum.Enforce(power);
    }

    [MethodImpl(Hot)]
    private void Keep(int budget)
    {
        ReadOnlySpan<double> coefficients = spectrum.Budget(budget);
        Charge(coefficients, -prices.Data[budget]);
        (int held, double squares) = (0, 0);
        members.Reserve(count);
        foreach (ref readonly Term term in new Span<Term>(terms.Data, count))
        {
            if (coefficients[term.Link] > 0)
            {
                members.Data[held++] = term with { Denominator = term.Denominator + cost[term.Link] };
                squares += term.Numerator * term.Numerator / coefficients[term.Link];
            }
        }

        // At the upper end even a denominator of λ d alone keeps it.
        double high = Spent(held, coefficients, 0) > 1 ? Math.Sqrt(squares) : 0, low = high * LeastPrice;
        for (int step = 0; step < Halvings && high > 0; step++)
        {
            double middle = Math.Sqrt(low) * Math.Sqrt(high);
            (low, high) = Spent(held, coefficients, middle) > 1 ? (middle, high) : (low, middle);
        }

        Charge(coefficients, prices.Data[budget] = high);
    }

    private void Charge(ReadOnlySpan<double> coefficients, double price)
    {
        for (int k = 0; k < coefficients.Length; k++)
        {
            cost[k] = Math.Max(cost[k] + (price * coefficients[k]), 0);
        }
    }

    [MethodImpl(Inline)]
    private double Spent(int held, ReadOnlySpan<double> coefficients, double price)
    {
        double sum = 0;
        foreach (ref readonly Term term in new Span<Term>(members.Data, held))
        {
            sum += coefficients[term.Link] * term.PowerAt(price * coefficients[term.Link]);
        }

        return sum;
    }

    private readonly record struct Term(int Carrier, int Link, double Numerator, double Denominator, double Limit)
    {
        [MethodImpl(Inline)]
        public double PowerAt(double unitCost)
        {
            double amplitude = Numerator / (Denominator + unitCost);
            return double.MinNative(amplitude * amplitude, Limit);
        }
    }
}
