using FastRate.Presolve;

namespace FastRate.Networks.Neighbourhoods;

/// <summary>
/// The problem as neighbourhoods see it, with no minimum rates. A link that has one sends p = γ I + x for some x ≥ 0. With x as
/// its power, it earns its minimum and a rate of the usual form, and whoever it hears interferes through it as well. What is
/// left of its constraint is a budget: γ I + x is at most its limit.
/// </summary>
/// <remarks>Each step rounds couplings, noise and γ down, so the network is a relaxation of the problem.</remarks>
internal sealed unsafe class Network<T>(Instance<T> problem, Arena arena) : ISource<T> where T : unmanaged, ILanes<T>
{
    // Covers the few roundings of one step.
    private const double Down = 1 - (1.0 / (1L << 48)), Up = 1 + (1.0 / (1L << 48));

    // A limit that is lower still would cost a subproblem its single precision. The budget's price does the rest.
    private const double LeastLimit = 2e-4;

    private const double Largest = 1e40;

    // Keeps a target finite where a link's echo puts it out of reach.
    private const double LeastHeadroom = 1e-9;

    // A term limits its link only if it is this many times the guard that is added to it, which then vanishes in rounding.
    private const double LeastOverTiny = 1e20;

    // A minimum rate may leave nothing under a cap. A higher cap is a relaxation, and keeps its inverse in range.
    private const double LeastCap = 1e-6;

    private readonly Substitution[] substitutions = new Substitution[arena.MaxLinks];
    private readonly Vec<T> interference = arena.Vector<T>(), row = arena.Vector<T>();
    private (Instance<T> Instance, Loader<T> Loader, NormalLink[] Links) changed;

    /// <summary>Its total, if it has one, is on the powers that are sent.</summary>
    public Instance<T> Instance { get; private set; } = null!;

    /// <summary>The minimum rates, weighted, which the network's sum rate leaves out.</summary>
    public double Guaranteed { get; private set; }

    /// <summary>The links with a minimum rate.</summary>
    public int Substituted { get; private set; }

    public bool HasCaps => problem.HasCaps;

    /// <summary>With <see cref="HasCaps"/>, 1 / κ for each link's SINR here, rounded down; 0 for a link that has none.</summary>
    public Vec<T> InverseCap { get; } = arena.Vector<T>();

    public ReadOnlySpan<NormalLink> Links => changed.Links.AsSpan(0, problem.Count);

    public double Total => problem.TotalPower;

    public void WriteHeard(int receiver, Vec<T> heard) => problem.Transposed.Column(receiver).CopyTo(heard, problem.Stride);

    /// <summary>It returns false if the clock stopped it.</summary>
    public bool TryLoad(Clock clock)
    {
        (Instance, Guaranteed, Substituted) = (problem, 0, 0);
        for (int link = 0; HasCaps && link < problem.Stride; link++)
        {
            InverseCap.At(link) = link < problem.Count ? InverseCapAbove(link, least: 0) : 0;
        }

        if (!problem.HasMinRates)
        {
            return true;
        }

        if (!TryCopy(clock))
        {
            return false;
        }

        for (int link = 0; link < problem.Count && !clock.Expired; link++)
        {
            if (problem.Target.At(link) > 0)
            {
                Substitute(link);
            }
        }

        for (int first = 0; first < Instance.Stride && !clock.Expired; first += T.Count)
        {
            Instance.MirrorRows(first, first + T.Count);
        }

        LowerLimits();
        Guaranteed *= problem.Up;
        return !clock.Expired;
    }

    /// <summary>One of the links with a minimum rate.</summary>
    public int LinkOf(int index) => substitutions[index].Link;

    /// <summary>
    /// Adds a multiple of what that link sends beyond its x, for each unit of each x. It returns what it sends at x = 0.
    /// </summary>
    [MethodImpl(Hot)]
    public double AddExtra(int index, double factor, Vec<T> sum)
    {
        Substitution one = substitutions[index];
        sum.AddScaled(factor * one.PerInterference, Instance.Transposed.Column(one.Link), Instance.Stride);
        sum.At(one.Link) += factor * one.PerInterference * Math.Max((Instance.Self.At(one.Link) * Down) - one.Self, 0);
        return one.PerInterference * Instance.Noise.At(one.Link);
    }

    /// <summary>What that link sends.</summary>
    [MethodImpl(Hot)]
    public double Sent(int index, Vec<T> x)
    {
        Substitution one = substitutions[index];
        double heard = Instance.Noise.At(one.Link) + Instance.Transposed.Column(one.Link).Dot(x, Instance.Stride)
            + ((Instance.Self.At(one.Link) - one.Self) * x.At(one.Link));
        return x.At(one.Link) + (one.PerInterference * heard);
    }

    /// <summary>The x of the problem's powers.</summary>
    public void Import(Vec<T> power, Vec<T> x)
    {
        power.CopyTo(x, problem.Stride);
        if (Substituted > 0)
        {
            problem.Interference(power, interference);
        }

        foreach (Substitution one in substitutions.AsSpan(0, Substituted))
        {
            double sent = power.At(one.Link), least = one.Target * (interference.At(one.Link) - (one.Echo * sent));
            x.At(one.Link) = Math.Clamp(sent - least, 0, Instance.Limit.At(one.Link));
        }
    }

    /// <summary>The problem's powers for any x, which is first scaled down until they keep the limits.</summary>
    public void Export(Vec<T> x, Vec<T> power)
    {
        double scale = 1, total = x.Sum(problem.Stride), totalAtZero = 0;
        for (int index = 0; index < Substituted; index++)
        {
            int link = LinkOf(index);
            double atZero = Sent(index, problem.Zero), rise = Sent(index, x) - atZero;
            scale = rise > 0 ? Math.Min(scale, (problem.Limit.At(link) - atZero) / rise) : scale;
            (total, totalAtZero) = (total + rise - x.At(link), totalAtZero + atZero);
        }

        scale = Math.Max(total > 0 ? Math.Min(scale, (problem.TotalPower - totalAtZero) / total) : scale, 0);
        row.Fill(0, problem.Stride);
        row.AddScaled(scale, x, problem.Stride);
        row.CopyTo(power, problem.Stride);
        for (int index = 0; index < Substituted; index++)
        {
            power.At(LinkOf(index)) = Sent(index, row);
        }
    }

    private bool TryCopy(Clock clock)
    {
        Instance = changed.Instance ?? new(arena);
        changed = changed.Instance is null ? (Instance, new(Instance), new NormalLink[arena.MaxLinks]) : changed;
        for (int k = 0; k < problem.Count; k++)
        {
            changed.Links[k] = new(problem.Noise.At(k), problem.Weight.At(k), problem.Self.At(k), problem.Limit.At(k));
        }

        // Substituting makes links hear themselves.
        changed.Loader.TryLoadLinks(this, scales: false);
        Instance.HasSelf = true;
        return changed.Loader.TryLoadMatrix(this, clock);
    }

    [MethodImpl(Hot)]
    private void Substitute(int link)
    {
        // Earlier links may have made this one hear itself, which raises its γ as self-interference does.
        Instance<T> net = Instance;
        double self = net.Self.At(link), asked = problem.Target.At(link), echo = Math.Max(self - problem.Self.At(link), 0) * Down;
        double target = Math.Min(NormalLink.TargetFor(asked, echo, LeastHeadroom) * Down, Largest);
        Vec<T> heard = net.Transposed.Column(link);
        for (int other = 0; other < net.Count; other++)
        {
            Vec<T> theirs = net.Transposed.Column(other);
            double through = theirs.At(link) * target * Down;
            if (through > 0)
            {
                for (nint l = 0; l < net.Stride; l += T.Count)
                {
                    theirs[l] = T.Min(T.MultiplyAdd(through, heard[l], theirs[l]) * Down, Largest);
                }

                net.Noise.At(other) = Math.Min((net.Noise.At(other) + (through * net.Noise.At(link))) * Down, Largest);
                (net.Self.At(other), theirs.At(other)) = (Math.Min((net.Self.At(other) + theirs.At(other)) * Down, Largest), 0);
            }
        }

        // 1 + p / (I + s p) = (1 + γ / (1 + s γ)) (1 + x / (g I + s (1 + γ + s γ) x)), with g = (1 + γ + s γ)(1 + s γ).
        double floor = 1 + (self * target), louder = (floor + target) * floor * Down;
        for (nint l = 0; l < net.Stride; l += T.Count)
        {
            heard[l] = T.Min(heard[l] * louder, Largest);
        }

        net.Noise.At(link) = Math.Min(net.Noise.At(link) * louder, Largest);
        net.Self.At(link) = Math.Min(self * (floor + target) * Down, Largest);
        Guaranteed += net.Weight.At(link) * Logarithm.OfOnePlus(target / floor) * Up;
        InverseCap.At(link) = HasCaps ? InverseCapAbove(link, least: target / floor) : 0;
        substitutions[Substituted++] = new(link, target, target / louder * Down, net.Self.At(link), echo);
    }

    // The network's rate counts from the least SINR, so what is left of the cap is (1 + κ) / (1 + least) − 1.
    private double InverseCapAbove(int link, double least) =>
        double.IsFinite(problem.Cap.At(link))
            ? Down / Math.Max(((problem.MaxSinrOf(link) * problem.Up) - (least * Down)) / (1 + least), LeastCap)
            : 0;

    // A budget limits each of its terms alone, which prices would only approach.
    [MethodImpl(Hot)]
    private void LowerLimits()
    {
        for (int index = 0; index < Substituted; index++)
        {
            row.Fill(0, Instance.Stride);
            row.At(LinkOf(index)) = 1;
            T room = (problem.Limit.At(LinkOf(index)) - (AddExtra(index, 1, row) * Down)) * Up;
            for (nint l = 0; l < Instance.Stride; l += T.Count)
            {
                T most = T.Max(room / (row[l] + Precision<T>.Tiny), problem.Limit[l] * LeastLimit) * Up;
                Instance.Limit[l] = T.Min(Instance.Limit[l], T.IfLess(Precision<T>.Tiny * LeastOverTiny, row[l], most, 1));
            }
        }

        for (int link = 0; link < Instance.Count; link++)
        {
            Instance.InverseLimit.At(link) = 1 / Instance.Limit.At(link);
        }
    }

    /// <param name="Link">Its power became x.</param>
    /// <param name="Target">γ, for what it heard of the others at that step.</param>
    /// <param name="PerInterference">γ / g: the same for what it hears in the network.</param>
    /// <param name="Self">Its self-interference after that step. What later ones add is interference.</param>
    /// <param name="Echo">What it heard of itself through earlier links.</param>
    private readonly record struct Substitution(int Link, double Target, double PerInterference, double Self, double Echo);
}
