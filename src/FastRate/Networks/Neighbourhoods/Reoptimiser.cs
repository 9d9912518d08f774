using FastRate.Heuristics;
using FastRate.Search;

namespace FastRate.Networks.Neighbourhoods;

/// <summary>
/// Improves the best powers one neighbourhood at a time, with the other links held fixed. What those cause counts as noise,
/// and the harm done to them as a cost. Their rates are convex in their interference, so the true gain is never less.
/// </summary>
/// <remarks>An outsider at its cap is taken to follow with more power, so under caps the gain is only an estimate.</remarks>
internal sealed unsafe class Reoptimiser<T, TSingle>
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    private const int Size = 16, Points = 32, Steps = 8, Sweeps = 4, Room = Size + 4;

    // The work of a try: its climbs, and what grows with each link of the network. The count of tries must fit an int.
    private const int WorkPerTry = 4000;
    private const double WorkPerLink = 6.0, MostTries = 1e9;

    // The tolerance of the climb over all links. It comes often, so it stops short of a polish.
    private const double ClimbTolerance = 1e-7;

    // How much chance raises an outsider's score, so that a centre gets other members each time.
    private const int ChanceToJoin = 3;

    // A start switches up to this many links. One that comes on gets this SINR, since full power may drown the others.
    private const int MostSwitches = 4, StartSinr = 100;

    // A smaller share of gain may be the rounding of singles.
    private const double LeastGain = 1e-5;

    // Links at their caps harm each other, so their harms take some rounds to settle.
    private const int HarmRounds = 6;

    private readonly Network<T> network;
    private readonly PowerPrices<T> prices;
    private readonly Clock clock;
    private readonly Recruiter<T> recruiter;
    private readonly LaneClimber<TSingle> climber;
    private readonly Vec<T> power, sent, interference, harm, powerCost;
    private readonly TSingle* points, heard, rates, values;
    private readonly int[] members = new int[Size];
    private Dice dice;
    private int size, centre;

    public Reoptimiser(Workspace<T> workspace, Network<T> network, Partners<T> partners, PowerPrices<T> prices)
    {
        Arena arena = workspace.Arena;
        (this.network, this.prices, clock, recruiter, climber) =
            (network, prices, workspace.Clock, new(partners, arena), new(arena));
        (power, sent, interference, harm) = (arena.Vector<T>(), arena.Vector<T>(), arena.Vector<T>(), arena.Vector<T>());
        powerCost = arena.Vector<T>();
        points = arena.Zeros<TSingle>(Points / Lanes * Room);
        heard = arena.Zeros<TSingle>(Room);
        rates = arena.Zeros<TSingle>(Room);
        values = arena.Zeros<TSingle>(Points / Lanes);
    }

    private static int Lanes => Precision<TSingle>.Lanes;

    private Instance<T> Net => network.Instance;

    public void Reset() => (dice, centre) = (new(0), 0);

    /// <summary>Goes round the links for this much work, and offers what each few rounds lead to.</summary>
    public void Run(double work, Incumbents<T> incumbents, Action report)
    {
        Incumbent<T> incumbent = incumbents.Callers;
        for (int tries = (int)Math.Min(work / (WorkPerTry + (WorkPerLink * Net.Count)), MostTries); tries > 0 && !clock.Expired;)
        {
            network.Import(incumbents.Best.Power, power);
            Net.Interference(power, interference);
            SetHarms(limited: false);
            for (int round = 0; network.HasCaps && round < HarmRounds; round++)
            {
                Net.Transposed.MultiplyAdd(harm, prices.Cost, powerCost);
                SetHarms(limited: true);
            }

            bool moved = false;
            for (int end = Math.Max(0, tries - (Sweeps * Net.Count)); tries > end && !clock.Expired; tries--)
            {
                Gather();
                WriteProblem();
                moved |= TryImprove();
                centre = (centre + 1) % Net.Count;
            }

            if (moved)
            {
                network.Export(power, sent);
                incumbent.Keep(sent, incumbent.Climber.Climb(sent, ClimbTolerance));
            }

            report();
        }
    }

    /// <param name="limited">A link that can reach its cap suffers at most the cost of the power that keeps it there.</param>
    [MethodImpl(Hot)]
    private void SetHarms(bool limited)
    {
        for (nint k = 0; k < Net.Stride; k += T.Count)
        {
            interference[k] = T.Max(interference[k], Net.Noise[k]);
            harm[k] = Net.LinksAt(k).Harm(power[k], interference[k]);
            if (limited)
            {
                T perCap = network.InverseCap[k];
                T following = T.Min(harm[k], powerCost[k] / (perCap + Precision<T>.Tiny));
                harm[k] = T.IfLess(interference[k], Net.Limit[k] * perCap, following, harm[k]);
            }
        }
    }

    private void Gather()
    {
        recruiter.Begin();
        size = 0;
        for (int next = centre; next >= 0 && size < Size; next = recruiter.Pick(ref dice, chance: ChanceToJoin))
        {
            recruiter.Admit(members[size++] = next, size <= Size / 2 ? 1 : 0);
        }
    }

    [MethodImpl(Hot)]
    private void WriteProblem()
    {
        for (int k = 0; k < size; k++)
        {
            int link = members[k];
            Vec<T> hears = Net.Transposed.Column(link), causes = Net.Coupling.Column(link);
            double noise = interference.At(link), cost = causes.Dot(harm, Net.Stride), perLimit = Net.InverseLimit.At(link);
            for (int l = 0; l < size; l++)
            {
                int other = members[l];
                noise -= hears.At(other) * power.At(other);
                cost -= causes.At(other) * harm.At(other);
                double coupling = l == k ? Net.Self.At(link) : hears.At(other) * Net.Limit.At(other) * perLimit;
                climber.Couplings[(l * LaneClimber<TSingle>.Side) + k] = LaneClimber<TSingle>.InRange(coupling);
            }

            climber.Caps[k] = network.HasCaps ? LaneClimber<TSingle>.InRange(1 / network.InverseCap.At(link)) : 0;
            climber.Weights[k] = (float)Net.Weight.At(link);
            climber.Noises[k] = Math.Max(
                LaneClimber<TSingle>.InRange(Math.Max(noise, Net.Noise.At(link)) * perLimit), LaneClimber<TSingle>.Faintest);
            climber.Costs[k] = LaneClimber<TSingle>.InRange((cost + prices.Cost.At(link)) * Net.Limit.At(link));
        }

        climber.Begin(size);
    }

    /// <summary>Returns the objective that a batch of points reaches.</summary>
    [MethodImpl(Inline)]
    private TSingle Climb(TSingle* batch, int steps)
    {
        for (int step = 0; step < steps; step++)
        {
            if (network.HasCaps)
            {
                climber.StepUnderCaps(batch);
            }
            else
            {
                climber.Step(batch);
            }
        }

        return network.HasCaps ? climber.EvaluateUnderCaps(batch, heard, rates) : climber.Evaluate(batch, heard, rates);
    }

    [MethodImpl(Hot)]
    private bool TryImprove()
    {
        for (int k = 0; k < size; k++)
        {
            for (int batch = 0; batch < Points / Lanes; batch++)
            {
                points[(batch * Room) + k] = power.At(members[k]) * Net.InverseLimit.At(members[k]);
            }
        }

        values[0] = Climb(points, steps: 0);
        float present = *(float*)values;
        for (int point = 1; point < Points; point++)
        {
            float* start = (float*)points + LaneClimber<TSingle>.PlaceOf(point, Room);
            for (int switches = 1 + dice.Below(MostSwitches); switches > 0; switches--)
            {
                int k = dice.Below(size);
                start[k * Lanes] =
                    ((float*)rates)[k * Lanes] > Defaults.LeastRateOn ? 0 : Math.Min(1, StartSinr * ((float*)heard)[k * Lanes]);
            }
        }

        for (int batch = 0; batch < Points / Lanes; batch++)
        {
            values[batch] = Climb(points + (batch * Room), Steps);
        }

        int best = 0;
        for (int point = 1; point < Points; point++)
        {
            best = ((float*)values)[point] > ((float*)values)[best] ? point : best;
        }

        if (!(((float*)values)[best] > present + (LeastGain * Math.Abs(present))))
        {
            return false;
        }

        for (int k = 0; k < size; k++)
        {
            int link = members[k];
            double next = ((float*)points)[LaneClimber<TSingle>.PlaceOf(best, Room) + (k * Lanes)] * Net.Limit.At(link);
            interference.AddScaled(next - power.At(link), Net.Coupling.Column(link), Net.Stride);
            power.At(link) = next;
        }

        SetHarms(limited: network.HasCaps);
        return true;
    }
}
