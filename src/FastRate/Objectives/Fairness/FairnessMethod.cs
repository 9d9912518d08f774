using FastRate.Presolve;
using FastRate.Search;

namespace FastRate.Objectives.Fairness;

/// <summary>
/// Proportional fairness by Newton's method. The bound is the Lagrangian with each concave function replaced by its tangent, so
/// it holds at any point and any prices, however the steps went.
/// </summary>
internal sealed class FairnessMethod<T> : IDirectMethod<T>
    where T : unmanaged, ILanes<T>
{
    private const int MostSteps = 200, MostIdleSteps = 25;

    // τ falls no further than makes this share of the gap, so that the last steps come to rest.
    private const double GapShare = 0.3;

    // The start takes this share of the tightest limit, to be well inside it; and τ first falls as after a step of this length.
    private const double StartingLoad = 0.6, StartingStep = 0.5;

    // A step is idle unless it lowers the gap, or τ, to this share.
    private const double GapProgress = 0.99, TauProgress = 0.9;

    // τ stays this many roundings above 0, and a price as many below its slope, so that rounding cannot close the difference.
    private const int Roundings = 4;

    // Widens what the others could gain, to cover its rounding.
    private const double GainMargin = 1.01;

    private readonly Workspace<T> workspace;
    private readonly Instance<T> instance;
    private readonly Normaliser<T> normaliser;
    private readonly FairPoint<T> point;
    private readonly FairStep<T> step;
    private readonly NativeBuffer<double> budgetPrices;
    private readonly Vec<T> trial, interference, prices, harm;

    // The objective if each link had its limit and heard nobody.
    private double free;
    private double value;

    public FairnessMethod(Workspace<T> workspace, Normaliser<T> normaliser)
    {
        Arena arena = workspace.Arena;
        (this.workspace, instance, this.normaliser, budgetPrices) =
            (workspace, workspace.Instance, normaliser, arena.Buffer<double>());
        point = new(instance, arena);
        step = new(instance, point, workspace.Clock, arena);
        (trial, interference, prices, harm) = (arena.Vector<T>(), arena.Vector<T>(), arena.Vector<T>(), arena.Vector<T>());
    }

    public SearchState Solve(in SearchPlan plan, Tolerance tolerance, bool proves, Vec<T> power)
    {
        Begin(power);
        (double unit, double bound, double taken, int steps) = (normaliser.WeightUnit, free, StartingStep, 0);
        for (int idle = 0; steps < MostSteps && idle < MostIdleSteps && taken > 0 && !workspace.Clock.Expired; idle++)
        {
            double gap = tolerance.Within(value * unit) / unit, before = bound - value;
            if (before <= gap || (steps == plan.NodeLimit && workspace.Clock.Stop(SolveStatus.NodeLimit)))
            {
                break;
            }

            (double tau, double weight) = step.Centre();
            double rest = Math.Max(GapShare * gap / weight, Roundings * instance.Rounding),
                fall = Inequality.FallAfter(taken);
            taken = step.Take(Math.Max(tau * fall, Math.Min(rest, tau)));
            steps++;
            Offer(point.Power, power);
            bound = Bound() is double found && found < bound ? found : bound;
            idle = bound - value < GapProgress * before || step.Centre().Tau < TauProgress * tau ? -1 : idle;
            if (plan.Observer is { IsDue: true })
            {
                plan.Observer.Observe(value * unit, new(bound * unit, steps));
            }
        }

        return new(bound * unit, steps);
    }

    private void Begin(Vec<T> power)
    {
        value = double.NaN;
        Offer(power, power);
        Offer(instance.Limit, power);
        free = Value(instance.Limit, instance.Noise, out double size) + (size * instance.Rounding);
        trial.Fill(0, instance.Stride);
        trial.AddScaled(StartingLoad / workspace.Feasible.Load(instance.Limit), instance.Limit, instance.Stride);
        point.Start(trial);
    }

    private void Offer(Vec<T> power, Vec<T> best)
    {
        power.CopyTo(trial, instance.Stride);
        workspace.Feasible.MakeFeasible(trial, interference);
        if (Value(trial, interference, out _) is double reached && !(reached <= value) && !double.IsNaN(reached))
        {
            value = reached;
            trial.CopyTo(best, instance.Stride);
        }
    }

    [MethodImpl(Hot)]
    private double Value(Vec<T> power, Vec<T> heard, out double size)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            harm[k] = instance.RateAt(k, power[k], heard[k]) / (instance.Weight[k] * Logarithm.Ln2);
        }

        (double sum, size) = (0, 0);
        for (int k = 0; k < instance.Count; k++)
        {
            double term = instance.Weight.At(k) > 0 ? instance.Weight.At(k) * Math.Log(harm.At(k)) : 0;
            (sum, size) = (sum + term, size + Math.Abs(term) + instance.Weight.At(k));
        }

        return sum;
    }

    // Each tangent is linear in one s or one x, and is taken to the worse end of its range.
    [MethodImpl(Hot)]
    private double Bound()
    {
        (double sum, double size, double rounding) = (0, 0, instance.Rounding);
        Span<double> lambda = budgetPrices.Span(point.Budgets.Length);
        for (int budget = 0; budget < lambda.Length; budget++)
        {
            (lambda[budget], double slack) = (point.Budgets[budget].Price, point.Budgets[budget].Value);
            (sum, size) = (sum + (lambda[budget] * slack), size + (lambda[budget] * (1 + Math.Abs(slack))));
        }

        for (int k = 0; k < instance.Count; k++)
        {
            prices.At(k) = PriceOf(point.Links[k]);
        }

        point.Harm(prices, lambda, harm);
        for (int k = 0; k < instance.Count; k++)
        {
            ref readonly FairLink link = ref point.Links[k];
            (double weight, double price) = (instance.Weight.At(k), PriceOf(link));
            double earned = weight * Math.Log(link.Rate / Logarithm.Ln2), ofS = link.Slope - price, ofX = price - harm.At(k);
            (double errorS, double errorX) = (rounding * (link.Slope + price), rounding * (price + harm.At(k)));
            double leastS = ofS > errorS && ofX > errorX ? 0 : Math.Max(link.LeastS, LeastWorthHaving(k));
            double byS = AtWorseEnd(ofS, errorS, leastS - link.S, link.MostS - link.S);
            double byX = AtWorseEnd(
                ofX, errorX, ofX > errorX ? 0 : leastS + Math.Log(instance.Noise.At(k)) - link.X, link.MostX - link.X);
            sum += earned + (price * (link.Z - link.S)) + byS + byX;
            size += Math.Abs(earned) + Math.Abs(byS) + Math.Abs(byX)
                + ((weight + price + harm.At(k)) * (2 + Math.Abs(link.Z) + Math.Abs(link.S) + Math.Abs(link.X)));
        }

        return Math.Max(sum + (size * rounding), value);
    }

    private double PriceOf(in FairLink link) =>
        link.Floor.Weight > 0 ? link.Claim.Price : Math.Min(link.Claim.Price, link.Slope * (1 - (Roundings * instance.Rounding)));

    private static double AtWorseEnd(double slope, double error, double down, double up) =>
        slope > error
            ? (slope * up) + (error * Math.Abs(up))
            : Math.Max(slope * up, slope * down) + (error * Math.Max(Math.Abs(up), Math.Abs(down)));

    // Below this s, the link loses more than all others could gain over the best powers, since ln(1 + eˢ) ≤ eˢ.
    private double LeastWorthHaving(int k)
    {
        double weight = instance.Weight.At(k),
            alone = instance.Limit.At(k) / (instance.Noise.At(k) + (instance.Self.At(k) * instance.Limit.At(k)));
        return weight > 0
            ? Math.Log(Logarithm.OfOnePlus(Math.Min(alone, instance.MaxSinrOf(k)))) - 1 - (GainMargin * (free - value) / weight)
            : double.NegativeInfinity;
    }
}
