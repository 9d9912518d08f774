namespace FastRate.Objectives.Fairness;

/// <summary>
/// Proportional fairness as a concave problem, and a point in it. With x = ln p, each link's z = ln SINR is concave. The link
/// claims some s ≤ z within its minimum rate and its cap, and earns U(s) = w ln log2(1 + eˢ), which is concave too.
/// </summary>
internal sealed unsafe class FairPoint<T>(Instance<T> instance, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // The first s is this far below its upper limits, so that the method starts well inside them.
    private const double StartingRoom = 0.5;

    private readonly NativeBuffer<Inequality> budgets = arena.Buffer<Inequality>();
    private readonly FairLink* links = arena.Zeros<FairLink>(arena.MaxLinks);
    private readonly Vec<T> ones = arena.Vector<T>();

    /// <summary>p, and I + s p.</summary>
    public readonly Vec<T> Power = arena.Vector<T>(), Heard = arena.Vector<T>();

    public Span<FairLink> Links => new(links, instance.Count);

    /// <summary>−ln(d·p) ≥ 0 for each row, and then for any total.</summary>
    public Span<Inequality> Budgets => budgets.Span(instance.Rows.Count + (instance.HasTotal ? 1 : 0));

    public Vec<T> SharesOf(int budget) => budget < instance.Rows.Count ? instance.Rows[budget] : ones;

    public void Start(Vec<T> power)
    {
        ones.Fill(1 / instance.TotalPower, instance.Stride);
        Power.Fill(0, instance.Stride);
        for (int k = 0; k < instance.Count; k++)
        {
            (double target, double limit) = (instance.Target.At(k), instance.Limit.At(k));
            links[k] = new()
            {
                X = Math.Log(power.At(k)),
                MostX = Math.Log(limit),
                LeastS = Math.Log(target / (1 + (target * instance.Self.At(k)))),

                // Even without a cap, a limit on s keeps each price below its slope, which is the safe side for the bound.
                MostS = Math.Log(Math.Min(instance.MaxSinrOf(k), 2 * limit / instance.Noise.At(k))),
            };
        }

        Evaluate();
        for (int k = 0; k < instance.Count; k++)
        {
            ref FairLink link = ref links[k];
            double weight = BarrierWeight(k);
            link.S = Math.Max(Math.Min(link.Z, link.MostS) - StartingRoom, link.LeastS);
            link.Limit = Inequality.Start(weight, link.MostX - link.X);
            link.Claim = Inequality.Start(weight, link.Z - link.S);
            link.Cap = Inequality.Start(weight, link.MostS - link.S);
            link.Floor = Inequality.Start(double.IsFinite(link.LeastS) ? weight : 0, link.S - link.LeastS);
        }

        // A barrier that outweighs all links of its budget would drive their powers to 0.
        for (int budget = 0; budget < Budgets.Length; budget++)
        {
            double weight = 0;
            for (int k = 0; k < instance.Count; k++)
            {
                weight = SharesOf(budget).At(k) > 0 ? Math.Max(weight, BarrierWeight(k)) : weight;
            }

            Budgets[budget] = Inequality.Start(weight, Budgets[budget].Value);
        }

        Evaluate();
    }

    /// <summary>Works out all that follows from x and s.</summary>
    [MethodImpl(Hot)]
    public void Evaluate()
    {
        for (int k = 0; k < instance.Count; k++)
        {
            Power.At(k) = Math.Exp(links[k].X);
        }

        instance.Interference(Power, Heard);
        for (int k = 0; k < instance.Count; k++)
        {
            ref FairLink link = ref links[k];
            Heard.At(k) += instance.Self.At(k) * Power.At(k);
            double sinr = Math.Exp(link.S), rate = Logarithm.OfOnePlus(sinr), share = sinr / (1 + sinr);
            (link.Z, link.Rate) = (Math.Log(Power.At(k) / Heard.At(k)), rate);
            link.Slope = instance.Weight.At(k) * share / rate;
            link.Bend = link.Slope * Math.Max((share / rate) - (1 / (1 + sinr)), 0);
            (link.Limit.Value, link.Claim.Value) = (link.MostX - link.X, link.Z - link.S);
            (link.Cap.Value, link.Floor.Value) = (link.MostS - link.S, link.S - link.LeastS);
        }

        for (int budget = 0; budget < Budgets.Length; budget++)
        {
            Budgets[budget].Value = -Math.Log(SharesOf(budget).Dot(Power, instance.Stride));
        }
    }

    /// <summary>For prices m on z and λ on the budgets, what raising each x takes from the z and the budgets.</summary>
    /// <param name="prices">m; it is overwritten.</param>
    /// <param name="budgetPrices">λ.</param>
    /// <param name="harm">Receives it.</param>
    [MethodImpl(Hot)]
    public void Harm(Vec<T> prices, ReadOnlySpan<double> budgetPrices, Vec<T> harm)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            prices[k] = T.IfLess(0, Power[k], prices[k] / Heard[k], 0);
        }

        instance.Transposed.MultiplyAdd(prices, instance.Zero, harm);
        for (int budget = 0; budget < budgetPrices.Length; budget++)
        {
            harm.AddScaled(
                budgetPrices[budget] / SharesOf(budget).Dot(Power, instance.Stride), SharesOf(budget), instance.Stride);
        }

        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            harm[k] = T.MultiplyAdd(instance.Self[k], prices[k], harm[k]) * Power[k];
        }
    }

    // A minimum rate may cost the heaviest link its rate, so its prices do not follow the link's own weight.
    private double BarrierWeight(int k) => instance.Weight.At(k) > 0 && instance.Target.At(k) == 0 ? instance.Weight.At(k) : 1;
}

/// <summary>One link of a <see cref="FairPoint{T}"/>.</summary>
internal struct FairLink
{
    public double X, S, Z, MostX, LeastS, MostS;

    /// <summary>ln(1 + eˢ), U′ and −U″.</summary>
    public double Rate, Slope, Bend;

    /// <summary>x ≤ its most, s ≤ z, s ≤ its most, and s ≥ its least.</summary>
    public Inequality Limit, Claim, Cap, Floor;

    /// <summary>The steps of x and of s.</summary>
    public double StepX, StepS;
}
