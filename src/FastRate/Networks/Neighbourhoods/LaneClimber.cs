namespace FastRate.Networks.Neighbourhoods;

/// <summary>
/// Climbs from many powers at once, one a lane, in a small problem: maximise Σ w_k r_k − Σ c_k p_k for powers from 0 to 1.
/// It works in singles, and proves nothing.
/// </summary>
/// <remarks>A batch of powers is one vector a link. Batches lie <c>capacity</c> vectors apart.</remarks>
internal sealed unsafe class LaneClimber<T>
    where T : unmanaged, ILanes<T>
{
    public const int Side = Block.MostMembers;

    /// <summary>The least noise. With the range of <see cref="InRange"/>, no formula then overflows.</summary>
    public const float Faintest = 1e-14f;

    // Within this range, products in singles neither overflow nor become subnormal.
    private const double Smallest = 1e-18, Largest = 1e12;

    // A power below this share of its interference earns next to nothing, so it may fall to 0 at once.
    private const double LeastSinrOn = 0.01;

    // While no power is at this share of its limit, all may fall together, but to no less than so much in a step.
    private const double NearlyFull = 0.999, MostJointFall = 0.5;

    // Links at their caps harm each other, so their harms take a few rounds. They start from 0 above this share of the cap.
    private const int HarmRounds = 2;
    private const double NearCap = 0.5;

    private readonly float* transposed;
    private readonly T* noise, cost, weight, interference, harm, price, scratch;

    public LaneClimber(Arena arena)
    {
        Couplings = arena.Zeros<float>((Side + 1) * Side);
        transposed = arena.Zeros<float>((Side + 1) * Side);
        Weights = arena.Zeros<float>(Side);
        Noises = arena.Zeros<float>(Side);
        Costs = arena.Zeros<float>(Side);
        Caps = arena.Zeros<float>(Side);
        Fulls = arena.Zeros<float>(Side);
        noise = Vectors(arena);
        cost = Vectors(arena);
        weight = Vectors(arena);
        interference = Vectors(arena);
        harm = Vectors(arena);
        price = Vectors(arena);
        scratch = Vectors(arena);
    }

    public static int Lanes
    {
        [MethodImpl(Inline)]
        get => Precision<T>.Lanes;
    }

    /// <summary>Column l, of <see cref="Side"/> floats, is what link l causes. The diagonal is self-interference.</summary>
    public float* Couplings { get; }

    public float* Weights { get; }

    public float* Noises { get; }

    public float* Costs { get; }

    /// <summary>The most SINR that counts. Only the methods that are named for caps read it.</summary>
    public float* Caps { get; }

    /// <summary>What each link's levels are shares of, over its limit. Only <see cref="StepOnLevels"/> reads it.</summary>
    public float* Fulls { get; }

    public int Size { get; private set; }

    /// <summary>Any other number of the problem.</summary>
    [MethodImpl(Inline)]
    public static float InRange(double number) => number > Smallest ? (float)Math.Min(number, Largest) : 0;

    /// <summary>Where a point's power of link 0 lies among batches. Each further link's is a vector on.</summary>
    [MethodImpl(Inline)]
    public static int PlaceOf(int point, int capacity) =>
        ((int)((uint)point / (uint)Lanes) * capacity * Lanes) + (point & (Lanes - 1));

    /// <summary>Turns rows of <paramref name="fromStep"/> vectors into rows of <paramref name="toStep"/>.</summary>
    [MethodImpl(Hot)]
    public void Transpose(T* from, int fromStep, int rows, int columns, T* to, int toStep)
    {
        for (int row = 0; row < rows; row += Lanes)
        {
            for (int column = 0; column < columns; column += Lanes)
            {
                Transposition<T>.Square(
                    from + (row * fromStep) + (column / Lanes), fromStep, Math.Min(Lanes, rows - row) - 1,
                    to + (column * toStep) + (row / Lanes), toStep, scratch);
            }
        }
    }

    /// <summary>Called once the problem has been written.</summary>
    [MethodImpl(Hot)]
    public void Begin(int size)
    {
        Size = size;
        Transpose((T*)Couplings, Side / Lanes, size, size, (T*)transposed, Side / Lanes);
        for (nint k = 0; k < size; k++)
        {
            noise[k] = T.Element(Noises, k);
            cost[k] = T.Element(Costs, k);
            weight[k] = T.Element(Weights, k);
        }
    }

    /// <summary>Each link moves to its best response to the harm that it does.</summary>
    [MethodImpl(Hot)]
    public void Step(T* power)
    {
        nint size = Size;
        T* heard = interference, harms = harm, prices = price, weights = weight, noises = noise, costs = cost;
        Multiply(Couplings, power, noises, heard);
        T byNoise = 0, spent = Precision<T>.Tiny, fullest = Precision<T>.Tiny;
        for (nint k = 0; k < size; k++)
        {
            T q = weights[k] * power[k] * T.RoughInverse(heard[k] * (heard[k] + power[k]));
            harms[k] = q;
            byNoise = T.MultiplyAdd(q, noises[k], byNoise);
            spent = T.MultiplyAdd(costs[k], power[k], spent);
        }

        Multiply(transposed, harms, costs, prices);
        for (nint k = 0; k < size; k++)
        {
            T response = (weights[k] * T.RoughInverse(prices[k] + Precision<T>.Tiny)) - heard[k];
            T next = Towards(response, power[k], heard[k]);
            power[k] = next;
            fullest = T.Max(fullest, next);
        }

        // Where noise is faint, responses hardly move all powers together. That pays until a limit or the cost stops it.
        T factor =
            T.Min(T.RoughInverse(fullest),
                T.Max(T.Sqrt(byNoise * T.RoughInverse(spent)), T.IfLess(fullest, NearlyFull, MostJointFall, 1)));
        for (nint k = 0; k < size; k++)
        {
            power[k] = T.Min(power[k] * factor, 1);
        }
    }

    /// <summary>
    /// Each link in turn tries another level, and keeps it where that gains. A jump is too large for a linear harm, so each try
    /// costs a logarithm a link. Powers between levels are first moved to the nearest.
    /// </summary>
    [MethodImpl(Hot)]
    public void StepOnLevels(T* power, ReadOnlySpan<double> shares, ref Dice dice)
    {
        nint size = Size;
        T* heard = interference, rates = harm, trialHeard = price;
        for (nint k = 0; k < size; k++)
        {
            Bracket(k, power[k], shares, out T below, out T at, out _);
            power[k] = T.IfLess(power[k] - below, at - power[k], below, at);
        }

        T value = Evaluate(power, heard, rates), paid = 0;
        for (nint k = 0; k < size; k++)
        {
            paid = T.MultiplyAdd(cost[k], power[k], paid);
        }

        for (nint l = 0; l < size; l++)
        {
            // Half of the tries switch the link, and the others take the next level up or down.
            Bracket(l, power[l], shares, out T below, out _, out T above);
            int kind = shares.Length > 2 ? dice.Below(4) : 0;
            T present = power[l], on = kind == 0 ? 1 : LevelOf(l, 1 + dice.Below(shares.Length - 1), shares);
            T change = (power[l] = kind < 2 ? T.IfLess(0, present, 0, on) : kind == 2 ? below : above) - present;
            T trialPaid = T.MultiplyAdd(cost[l], change, paid), reached = 0 - trialPaid;
            float* caused = Couplings + (l * Side);
            for (nint k = 0; k < size; k++)
            {
                T trial = trialHeard[k] = T.Max(T.MultiplyAddElement(change, caused, k, heard[k]), noise[k]);
                reached = T.MultiplyAdd(weight[k], Logarithm.OfOnePlusRatio(power[k], trial), reached);
            }

            for (nint k = 0; k < size; k++)
            {
                heard[k] = T.IfLess(value, reached, trialHeard[k], heard[k]);
            }

            (power[l], paid) = (T.IfLess(value, reached, power[l], present), T.IfLess(value, reached, trialPaid, paid));
            value = T.Max(value, reached);
        }
    }

    /// <summary>Returns the objective, and writes each link's interference and its rate without its weight.</summary>
    [MethodImpl(Hot)]
    public T Evaluate(T* power, T* heard, T* rates)
    {
        Multiply(Couplings, power, noise, heard);
        T sum = 0;
        for (nint k = 0, size = Size; k < size; k++)
        {
            T rate = Logarithm.OfOnePlusRatio(power[k], heard[k]);
            rates[k] = rate;
            sum += (weight[k] * rate) - (cost[k] * power[k]);
        }

        return sum;
    }

    /// <summary>
    /// A step under <see cref="Caps"/>. A link that can reach its cap answers interference with more power, so what harms it is
    /// at most the cost of that power.
    /// </summary>
    [MethodImpl(Hot)]
    public void StepUnderCaps(T* power)
    {
        nint size = Size;
        T* heard = interference, harms = harm, prices = price, fullHarms = scratch;
        Multiply(Couplings, power, noise, heard);
        for (nint k = 0; k < size; k++)
        {
            fullHarms[k] = weight[k] * power[k] * T.RoughInverse(heard[k] * (heard[k] + power[k]));
            harms[k] = T.IfLess(power[k], heard[k] * T.Element(Caps, k) * NearCap, fullHarms[k], 0);
        }

        Multiply(transposed, harms, cost, prices);
        for (int round = 0; round < HarmRounds; round++)
        {
            for (nint k = 0; k < size; k++)
            {
                T cap = T.Element(Caps, k);
                harms[k] = T.IfLess(cap * heard[k], 1, T.Min(fullHarms[k], cap * prices[k]), fullHarms[k]);
            }

            Multiply(transposed, harms, cost, prices);
        }

        for (nint k = 0; k < size; k++)
        {
            T response = (weight[k] * T.RoughInverse(prices[k] + Precision<T>.Tiny)) - heard[k];
            power[k] = T.Min(Towards(response, power[k], heard[k]), heard[k] * T.Element(Caps, k));
        }
    }

    /// <summary>As <see cref="Evaluate"/>, under <see cref="Caps"/>.</summary>
    [MethodImpl(Hot)]
    public T EvaluateUnderCaps(T* power, T* heard, T* rates)
    {
        Multiply(Couplings, power, noise, heard);
        T sum = 0;
        for (nint k = 0, size = Size; k < size; k++)
        {
            rates[k] = Logarithm.OfOnePlusRatio(T.Min(power[k], heard[k] * T.Element(Caps, k)), heard[k]);
            sum += (weight[k] * rates[k]) - (cost[k] * power[k]);
        }

        return sum;
    }

    // Links that fell at once would all rise again at the next step, so a fall takes a few.
    [MethodImpl(Inline)]
    private static T Towards(T response, T power, T heard)
    {
        T fallen = T.IfLess(power, heard * LeastSinrOn, 0, power * Defaults.MostFall);
        return T.Min(T.Max(T.Min(response, T.Max(power, heard) * Defaults.MostRise), fallen), 1);
    }

    [MethodImpl(Inline)]
    private T LevelOf(nint k, int level, ReadOnlySpan<double> shares) =>
        level == shares.Length - 1 ? 1 : T.Min(T.Element(Fulls, k) * shares[level], 1);

    // The highest level below a power, the lowest that reaches it, and the lowest above it.
    [MethodImpl(Inline)]
    private void Bracket(nint k, T power, ReadOnlySpan<double> shares, out T below, out T at, out T above)
    {
        (below, at, above) = (0, 1, 1);
        for (int level = 1; level < shares.Length - 1; level++)
        {
            T one = LevelOf(k, level, shares);
            below = T.IfLess(one, power, one, below);
            (at, above) = (T.IfLess(one, power, at, T.Min(at, one)), T.IfLess(power, one, T.Min(above, one), above));
        }
    }

    private static T* Vectors(Arena arena) => arena.Zeros<T>(Side + Matrix.Overrun);

    [MethodImpl(Inline)]
    private void Multiply(float* matrix, T* x, T* offset, T* result) =>
        new Matrix<T>((double*)matrix, Size, Side, spread: true).MultiplyAdd(
            new((double*)x), new((double*)offset), new((double*)result));
}
