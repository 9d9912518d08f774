using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FastRate.Networks.Neighbourhoods;

/// <summary>
/// Keeps a neighbourhood's list of local optima up to date as its shares move, and finds how they would rather move. The
/// tuning exploits every optimum that the list misses, so the worst points keep making way for new starts.
/// </summary>
internal sealed unsafe class LocalOptima<T>
    where T : unmanaged, ILanes<T>
{
    private const int Side = LaneClimber<T>.Side, Room = Side + 4;

    // A point whose share in the mean is below this is left out of the gradient.
    private const float Negligible = 2e-3f;

    // The base of a point's share stays above this, or its 16th power would rise again, or become subnormal.
    private const double LeastBase = 0.1;

    // A new start switches up to this many links, so that it stays near a good point.
    private const int MostSwitches = 3;

    // A link that is switched on gently gets this SINR, doubled fewer than so many times.
    private const int LeastStartSinr = 3, StartSinrs = 6;

    private readonly LaneClimber<T> climber;
    private readonly T* heard, rates, harms, harmsByPoint;
    private readonly float* values, parts, distances;
    private readonly int* counted;
    private float load;

    public LocalOptima(Arena arena)
    {
        climber = new(arena);
        heard = arena.Zeros<T>(Batches * Room);
        rates = arena.Zeros<T>(Batches * Room);
        harms = arena.Zeros<T>(Room);
        harmsByPoint = arena.Zeros<T>(Block.Points * Side / Lanes);
        values = arena.Zeros<float>(Block.Points);
        parts = arena.Zeros<float>(Block.Points);
        distances = arena.Zeros<float>(Block.Points);
        counted = arena.Zeros<int>(Block.Points);
    }

    /// <inheritdoc cref="LaneClimber{T}.Fulls"/>
    public float* Fulls => climber.Fulls;

    private static int Lanes
    {
        [MethodImpl(Inline)]
        get => Precision<T>.Lanes;
    }

    private static int Batches
    {
        [MethodImpl(Inline)]
        get => Block.Points / Lanes;
    }

    /// <summary>Climbs each point a little, and writes the block's estimate and gradients.</summary>
    /// <param name="block">With normalised shares.</param>
    /// <param name="temperature">How far below the best a point still counts, in nats for each unit of weight.</param>
    /// <param name="kept">With caps, the share θ that each member hears of all its interference; otherwise null.</param>
    /// <param name="levels">Null if powers may have any value. Otherwise <see cref="Fulls"/> has been written.</param>
    [MethodImpl(Hot)]
    public void Follow(Block block, float temperature, float* kept, LevelList? levels)
    {
        load = Load(block, kept);
        for (int batch = 0; batch < Batches; batch++)
        {
            T* power = block.Batch<T>(batch * Lanes);
            for (int step = 0; levels is null && step < Defaults.Steps; step++)
            {
                climber.Step(power);
            }

            if (levels is not null)
            {
                climber.StepOnLevels(power, levels.Shares, ref block.Summary.Dice);
            }

            ((T*)values)[batch] = climber.Evaluate(power, heard + (batch * Room), rates + (batch * Room));
            ((T*)block.Ages)[batch] += 1;
        }

        Weigh(block, (temperature * load) + Precision<T>.Tiny);
        WriteGradients(block, kept);
    }

    /// <summary>A member's mean power, as a share of its limit, in the block that was followed last.</summary>
    [MethodImpl(Hot)]
    public float MeanPower(Block block, int member)
    {
        T sum = 0;
        for (int batch = 0; batch < Batches; batch++)
        {
            sum = T.MultiplyAdd(((T*)parts)[batch], block.Batch<T>(batch * Lanes)[member], sum);
        }

        return (float)T.Sum(sum);
    }

    [MethodImpl(Hot)]
    private float Load(Block block, float* kept)
    {
        T load = 0;
        nint height = block.Height, size = block.Size;
        for (nint k = 0; k < size; k += Lanes)
        {
            float* shares = block.Shares + k, amounts = block.Amounts + k;
            T beta = *(T*)shares, perBeta = T.RoughInverse(beta + Precision<T>.Tiny), weight = beta * *(T*)amounts;
            perBeta = kept is null ? perBeta : perBeta * *(T*)(kept + k);
            *(T*)(climber.Weights + k) = weight;
            *(T*)(climber.Noises + k) = T.Max(Shared(shares, amounts, Block.Noise * height) * perBeta, LaneClimber<T>.Faintest);
            *(T*)(climber.Costs + k) = Shared(shares, amounts, Block.Cost * height);
            for (nint l = 0, at = Block.FirstCoupling * height; l < size; l++, at += height)
            {
                *(T*)(climber.Couplings + (l * Side) + k) = Shared(shares, amounts, at) * perBeta;
            }

            load += weight;
        }

        climber.Begin(block.Size);
        return (float)T.Sum(load);
    }

    [MethodImpl(Inline)]
    private static T Shared(float* shares, float* amounts, nint at) => *(T*)(shares + at) * *(T*)(amounts + at);

    /// <summary>Gives each point its share in a soft maximum.</summary>
    [MethodImpl(Hot)]
    private void Weigh(Block block, double temperature)
    {
        int best = IndexOfLargest(values);
        (block.Summary.BestPoint, block.Summary.Estimate) = (best, values[best]);
        T sum = 0, top = values[best], perDegree = 1 / (16 * temperature);
        for (int batch = 0; batch < Batches; batch++)
        {
            // (1 + x / 16)^16 is near enough to e^x.
            T share = T.Max(T.MultiplyAdd(((T*)values)[batch] - top, perDegree, 1), LeastBase);
            share *= share;
            share *= share;
            share *= share;
            share *= share;
            sum += ((T*)parts)[batch] = T.IfLess(Negligible, share, share, 0);
        }

        T scale = 1 / T.Sum(sum);
        for (int batch = 0; batch < Batches; batch++)
        {
            ((T*)parts)[batch] *= scale;
        }
    }

    /// <summary>With α = p / (I + p), a rate rises by w (r + α) with its β, and falls by w α / I with its β I.</summary>
    [MethodImpl(Hot)]
    private void WriteGradients(Block block, float* kept)
    {
        int size = block.Size, count = 0, step = Side / Lanes;
        nint height = block.Height;
        float* gradients = block.Gradients, amounts = block.Amounts;
        T* sums = stackalloc T[Side];
        for (int batch = 0; batch < Batches; batch++)
        {
            T* power = block.Batch<T>(batch * Lanes), interference = heard + (batch * Room), rate = rates + (batch * Room);
            T share = ((T*)parts)[batch];
            for (nint k = 0; k < size; k++)
            {
                T alpha = share * power[k] * T.RoughInverse(interference[k] + power[k]);
                harms[k] = alpha * T.RoughInverse(interference[k]);
                sums[k] = T.MultiplyAdd(share, rate[k], batch == 0 ? alpha : alpha + sums[k]);
            }

            climber.Transpose(harms, 1, size, Lanes, harmsByPoint + (batch * Lanes * step), step);
        }

        for (int point = 0; point < Block.Points; point++)
        {
            counted[count] = point;
            count += parts[point] > 0 ? 1 : 0;
        }

        for (nint k = 0; k < size; k++)
        {
            gradients[k] = (float)T.Sum(sums[k]) * amounts[k];
        }

        for (nint k = 0; k < size; k += Lanes)
        {
            T negatedWeight = 0 - *(T*)(amounts + k), onNoise = 0;
            negatedWeight = kept is null ? negatedWeight : negatedWeight * *(T*)(kept + k);
            T* harm = harmsByPoint + (k / Lanes);
            for (nint l = 0; l < size; l += 4)
            {
                T s0 = 0, s1 = 0, s2 = 0, s3 = 0;
                onNoise = 0;
                for (int i = 0; i < count; i++)
                {
                    T h = harm[counted[i] * step];
                    float* power = block.Point<T>(counted[i]) + (l * Lanes);
                    s0 = T.MultiplyAddElement(h, power, 0, s0);
                    s1 = T.MultiplyAddElement(h, power, Lanes, s1);
                    s2 = T.MultiplyAddElement(h, power, 2 * Lanes, s2);
                    s3 = T.MultiplyAddElement(h, power, 3 * Lanes, s3);
                    onNoise += h;
                }

                sums[l] = s0;
                sums[l + 1] = s1;
                sums[l + 2] = s2;
                sums[l + 3] = s3;
            }

            *(T*)(gradients + (Block.Noise * height) + k) = onNoise * negatedWeight * *(T*)(amounts + (Block.Noise * height) + k);
            for (nint l = 0, at = (Block.FirstCoupling * height) + k; l < size; l++, at += height)
            {
                *(T*)(gradients + at) = sums[l] * negatedWeight * *(T*)(amounts + at);
            }
        }
    }

    /// <summary>Starts afresh from the points that have met another, and then from the worst that have had their time.</summary>
    [MethodImpl(Hot)]
    public void Renew(Block block)
    {
        ref Dice dice = ref block.Summary.Dice;
        int old = dice.Below(Block.Points), started = 0;
        for (int point = 0; point < Block.Points; point++)
        {
            if ((block.Ages[point] == Defaults.RoundsToGrow || (point == old && block.Ages[point] > Defaults.RoundsToGrow))
                && TwinOf(block, point) is >= 0 and int twin)
            {
                bool isWorse =
                    twin == block.Summary.BestPoint || (point != block.Summary.BestPoint && values[point] <= values[twin]);
                Restart(block, isWorse ? point : twin, ref dice);
                started++;
            }
        }

        for (; started < Defaults.Starts; started++)
        {
            for (int batch = 0; batch < Batches; batch++)
            {
                ((T*)distances)[batch] =
                    T.IfLess(((T*)block.Ages)[batch], Defaults.RoundsToGrow, float.MinValue, 0 - ((T*)values)[batch]);
            }

            distances[block.Summary.BestPoint] = float.MinValue;
            int worst = IndexOfLargest(distances);
            if (distances[worst] == float.MinValue)
            {
                return;
            }

            Restart(block, worst, ref dice);
        }
    }

    /// <summary>Another grown point whose rates are about the same; −1 if there is none.</summary>
    [MethodImpl(Hot)]
    private int TwinOf(Block block, int point)
    {
        float* own = (float*)rates + LaneClimber<T>.PlaceOf(point, Room), weights = climber.Weights;
        for (int batch = 0; batch < Batches; batch++)
        {
            T distance = 0;
            T* rate = rates + (batch * Room);
            for (nint k = 0, size = block.Size; k < size; k++)
            {
                distance = T.MultiplyAddElement(T.Abs(rate[k] - T.Element(own, k * Lanes)), weights, k, distance);
            }

            ((T*)distances)[batch] = T.IfLess(((T*)block.Ages)[batch], Defaults.RoundsToGrow, float.MinValue, 0 - distance);
        }

        distances[point] = float.MinValue;
        int nearest = IndexOfLargest(distances);
        return -distances[nearest] < Defaults.SameOptimum * load ? nearest : -1;
    }

    /// <summary>From a good point with a few links switched, or from only a few links on, which is the easiest to miss.</summary>
    [MethodImpl(Hot)]
    private void Restart(Block block, int point, ref Dice dice)
    {
        int size = block.Size, first = dice.Below(Block.Points), second = dice.Below(Block.Points);
        int model = values[first] > values[second] ? first : second;
        float* power = block.Point<T>(point);
        float* from = block.Point<T>(model);
        float* rate = (float*)rates + LaneClimber<T>.PlaceOf(model, Room);
        float* hears = (float*)heard + LaneClimber<T>.PlaceOf(model, Room);
        float kept = dice.Uniform() < Defaults.SparseStarts ? 0 : 1;
        for (nint k = 0; k < size; k++)
        {
            power[k * Lanes] = from[k * Lanes] * kept;
        }

        for (int switches = 1 + dice.Below(MostSwitches); switches > 0; switches--)
        {
            int one = dice.Below(size), other = dice.Below(size), k = climber.Weights[one] > climber.Weights[other] ? one : other;

            // A link that is switched on at full power may drown the others, so half get an SINR of 5 to 20 dB.
            float level = dice.Below(2) == 0 ? 1 : MathF.Min(1, hears[k * Lanes] * (LeastStartSinr << dice.Below(StartSinrs)));
            power[k * Lanes] = rate[k * Lanes] * kept > Defaults.LeastRateOn ? 0 : level;
        }

        block.Ages[point] = 0;
    }

    [MethodImpl(Inline)]
    private static int IndexOfLargest(float* numbers)
    {
        var all = new ReadOnlySpan<float>(numbers, Block.Points);
        var most = Vector128.Load(numbers);
        for (int at = 4; at < Block.Points; at += 4)
        {
            most = Vector128.MaxNative(most, Vector128.Load(numbers + at));
        }

        float largest = float.MaxNative(float.MaxNative(most[0], most[1]), float.MaxNative(most[2], most[3]));
        return Math.Max(MemoryMarshal.Cast<float, int>(all).IndexOf(BitConverter.SingleToInt32Bits(largest)), 0);
    }
}
