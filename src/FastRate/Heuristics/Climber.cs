using FastRate.Responses;
using FastRate.Search;

namespace FastRate.Heuristics;

/// <summary>Climbs to a local optimum: every link's best response to the harm that it does is a direction uphill.</summary>
internal sealed unsafe class Climber<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Tolerances: enough to tell local optima apart, and as far as is worth going.</summary>
    public const double Rough = 1e-4, Polished = 1e-13;

    private const int MostSteps = 200;
    private const double ShortestStep = 1e-3;

    // A step is halved until it gains this share of what its slope promised, which is Armijo's rule.
    private const double SufficientGain = 0.1;

    // The steps and tolerances for the prices of a response. With a total alone, scaling mends an error, so rough ones do.
    private const int PriceSteps = 12;
    private const double FinePrices = 1e-11, RoughPrices = 1e-5;

    private readonly Instance<T> instance;
    private readonly FeasibleSet<T> feasible;
    private readonly Clock clock;

    // All powers, with the interference known exactly: the relaxed point is then the best response.
    private readonly Box<T> box;
    private readonly ConstraintPrices<T> constraints;
    private readonly CappedLinks<T> capped;
    private readonly NativeBuffer<double> rowPrices;
    private readonly Vec<T> interference, harm, cost, trial, trialInterference;

    public Climber(Workspace<T> workspace)
    {
        (instance, feasible, clock) = (workspace.Instance, workspace.Feasible, workspace.Clock);
        var arena = workspace.Arena;
        box = new(arena) { Lower = instance.Zero, Upper = instance.Limit, RatePrice = arena.Vector<T>() };
        interference = box.Loud = box.Quiet;
        (constraints, capped, rowPrices) = (new(instance, box, arena), new(instance, box, arena), arena.Buffer<double>());
        (harm, cost, trial, trialInterference) = (arena.Vector<T>(), arena.Vector<T>(), arena.Vector<T>(), arena.Vector<T>());
        OnLevels = new(workspace);
    }

    /// <summary>Takes its place where powers are on levels.</summary>
    public LevelClimber<T> OnLevels { get; }

    /// <summary>The steps of the last climb.</summary>
    public int Steps { get; private set; }

    /// <summary>
    /// Makes the powers feasible and improves them in place, until a step promises less than a share
    /// <paramref name="tolerance"/> of the sum rate, which it returns.
    /// </summary>
    [MethodImpl(Hot)]
    public double Climb(Vec<T> power, double tolerance)
    {
        if (instance.HasLevels)
        {
            return OnLevels.Climb(power);
        }

        double value = feasible.Repair(power, interference), step = 1;
        Begin();
        for (Steps = 0; Steps < MostSteps && !clock.Expired; Steps++)
        {
            double promised = Respond(power, first: Steps == 0) - value;
            if (!(promised > tolerance * Math.Abs(value)))
            {
                break;
            }

            double reached;
            step = Math.Min(1, 2 * step);
            while (!((reached = Try(power, step)) > value + (SufficientGain * step * promised))
                && step > ShortestStep && !clock.Expired)
            {
                step /= 2;
            }

            if (!(reached > value))
            {
                break;
            }

            value = reached;
            trial.CopyTo(power, instance.Stride);
            trialInterference.CopyTo(interference, instance.Stride);
        }

        return value;
    }

    [MethodImpl(Inline)]
    private void Begin()
    {
        box.RatePrice.Fill(0, instance.Stride);
        box.QuietMost = box.LoudMost = instance.Limit;
        constraints.Prepare();
        if (instance.HasRows)
        {
            rowPrices.Span(instance.Rows.Count).Clear();
            box.RowPrice = rowPrices.Data;
        }

        if (instance.HasCaps)
        {
            capped.Begin();
        }
    }

    /// <summary>
    /// Sets the box's point to the best response, and returns the sum rate that a linear harm would leave there.
    /// </summary>
    [MethodImpl(Hot)]
    private double Respond(Vec<T> power, bool first)
    {
        instance.Costs(power, interference, harm, cost);
        if (instance.HasCaps)
        {
            capped.Correct(power, harm, cost);
        }

        if (instance.HasTotal || instance.HasConstraints)
        {
            RespondWithinConstraints(first);
        }
        else
        {
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                Links<T> links = instance.LinksAt(k);
                box.Point[k] =
                    T.Min(T.Max(links.Response(links.Level(cost[k]), interference[k]), box.Lower[k]), box.QuietMost[k]);
            }
        }

        T sum = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            sum += instance.RateAt(k, box.Point[k], interference[k]) - (cost[k] * (box.Point[k] - power[k]));
        }

        // What the response leaves of a budget, or takes beyond it, counts at its price.
        double unspent = instance.HasTotal ? instance.TotalPower - box.Point.Sum(instance.Stride) : 0;
        double promised = T.Sum(sum) + (T.Largest(box.TotalPrice) * unspent) - instance.Outlay(power);
        for (int row = 0; row < instance.Rows.Count; row++)
        {
            promised += box.RowPrice[row] * (1 - instance.Rows.Use(row, box.Point));
        }

        return promised;
    }

    [MethodImpl(Hot)]
    private void RespondWithinConstraints(bool first)
    {
        if (first)
        {
            box.TotalPrice = instance.HasTotal ? instance.Noise.Dot(harm, instance.Stride) / instance.TotalPower : 0;
        }

        cost.CopyTo(box.Cost, instance.Stride);
        if (instance.HasMinRates)
        {
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                harm[k] = instance.Target[k] * box.RatePrice[k];
            }

            instance.Transposed.MultiplyAdd(harm, cost, box.Cost);
        }

        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            box.Cost[k] += box.TotalPrice - box.RatePrice[k];
        }

        if (instance.HasRows)
        {
            instance.Rows.Charge(box.RowPrice, box.Cost);
        }

        constraints.Adjust(steps: PriceSteps, tolerance: instance.HasConstraints ? FinePrices : RoughPrices);
        constraints.Respond();
        if (instance.HasCaps)
        {
            capped.NotePrices(cost);
        }
    }

    [MethodImpl(Inline)]
    private double Try(Vec<T> power, double step)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            trial[k] = T.MultiplyAdd(step, box.Point[k], power[k] * (1 - step));
        }

        if (instance.HasCaps)
        {
            capped.Follow(trial, trialInterference);
        }

        return feasible.Repair(trial, trialInterference);
    }
}
