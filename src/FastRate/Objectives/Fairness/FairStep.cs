using System.Numerics.Tensors;

namespace FastRate.Objectives.Fairness;

/// <summary>One Newton step of a primal-dual interior-point method on a <see cref="FairPoint{T}"/>.</summary>
internal sealed class FairStep<T>(Instance<T> instance, FairPoint<T> point, Clock clock, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // The share of the way to a boundary that a step may go, and the longest step in a logarithm.
    private const double ToBoundary = 0.99, LongestStep = 4;

    private readonly DenseSystem<T> system = new(clock, arena);
    private readonly NativeBuffer<double> budgetPrices = arena.Buffer<double>();
    private readonly Vec<T> prices = arena.Vector<T>(), harm = arena.Vector<T>(), change = arena.Vector<T>();
    private double mostOfSlack, mostOfPrice;

    /// <summary>The mean of slack × price, for each unit of weight; and the sum of those weights.</summary>
    public (double Tau, double Weight) Centre()
    {
        (double sum, double weight) = (0, 0);
        void Add(in Inequality one) => (sum, weight) = (sum + (one.Slack * one.Price), weight + one.Weight);
        foreach (ref readonly FairLink link in point.Links)
        {
            Add(link.Limit);
            Add(link.Claim);
            Add(link.Cap);
            Add(link.Floor);
        }

        foreach (ref readonly Inequality budget in point.Budgets)
        {
            Add(budget);
        }

        return (sum / weight, weight);
    }

    /// <summary>Returns the share of the full step that it took; 0 if it could take none.</summary>
    public double Take(double tau)
    {
        WriteMatrix();
        WriteRight(tau);
        if (!system.TryEliminate(isSymmetric: true) || system.Solved < instance.Count)
        {
            return 0;
        }

        system.BackSubstitute();
        double longest = Aim(tau), primal = Math.Min(1, Math.Min(ToBoundary / mostOfSlack, LongestStep / longest));
        double dual = Math.Min(Math.Min(1, LongestStep / longest), ToBoundary / mostOfPrice);
        if (!(primal > 0 && dual > 0))
        {
            return 0;
        }

        foreach (ref FairLink link in point.Links)
        {
            (link.X, link.S) = (link.X + (primal * link.StepX), link.S + (primal * link.StepS));
            link.Limit.Move(primal, dual);
            link.Claim.Move(primal, dual);
            link.Cap.Move(primal, dual);
            link.Floor.Move(primal, dual);
        }

        foreach (ref Inequality budget in point.Budgets)
        {
            budget.Move(primal, dual);
        }

        point.Evaluate();
        return Math.Min(primal, dual);
    }

    // What holds s apart from its claim, and which way that draws it. With s eliminated, the claim and this are springs in
    // series.
    private static double OwnStiffness(in FairLink link) => link.Bend + link.Cap.Stiffness + link.Floor.Stiffness;

    private static double OwnPull(in FairLink link, double tau) => link.Slope - link.Cap.Pull(tau) + link.Floor.Pull(tau);

    private static double ClaimShare(in FairLink link) => link.Claim.Stiffness / (link.Claim.Stiffness + OwnStiffness(link));

    // With B the shares of what each link hears, dz = (1 − B) dx. For prices m and stiffnesses D of z, the matrix is
    // diag(Bᵀ m) − Bᵀ m B + (1 − B)ᵀ D (1 − B), and likewise for the budgets.
    [MethodImpl(Hot)]
    private void WriteMatrix()
    {
        system.Clear(instance.Count);
        Span<double> lambda = budgetPrices.Span(point.Budgets.Length);
        for (int budget = 0; budget < lambda.Length; budget++)
        {
            Inequality own = point.Budgets[budget];
            lambda[budget] = own.Price;
            WriteShares(point.SharesOf(budget), 1 / point.SharesOf(budget).Dot(point.Power, instance.Stride));
            system.AddSquare(own.Stiffness - own.Price);
        }

        for (int k = 0; k < instance.Count; k++)
        {
            ref readonly FairLink link = ref point.Links[k];
            double stiffness = OwnStiffness(link) * ClaimShare(link);
            Vec<T> shares = WriteShares(instance.Transposed.Column(k), 1 / point.Heard.At(k));
            shares.At(k) = instance.Self.At(k) * point.Power.At(k) / point.Heard.At(k);
            system[k].AddScaled(-stiffness, shares, instance.Stride);
            for (int l = 0; l <= k; l++)
            {
                system[l].At(k) -= stiffness * shares.At(l);
            }

            system[k].At(k) += stiffness + link.Limit.Stiffness;
            system.AddSquare(stiffness - link.Claim.Price);
            prices.At(k) = link.Claim.Price;
        }

        point.Harm(prices, lambda, harm);
        for (int k = 0; k < instance.Count; k++)
        {
            // Where noise hardly matters, scaling all powers changes nothing, and rounding could make that pivot negative.
            system[k].At(k) += harm.At(k) + (instance.Rounding * (harm.At(k) + system[k].At(k)));
        }
    }

    [MethodImpl(Inline)]
    private Vec<T> WriteShares(Vec<T> gains, T inverseSum)
    {
        Vec<T> shares = system.NextSquare();
        for (nint l = 0; l < instance.Stride; l += T.Count)
        {
            shares[l] = gains[l] * point.Power[l] * inverseSum;
        }

        return shares;
    }

    private void WriteRight(double tau)
    {
        Span<double> lambda = budgetPrices.Span(point.Budgets.Length);
        for (int budget = 0; budget < lambda.Length; budget++)
        {
            lambda[budget] = point.Budgets[budget].Pull(tau);
        }

        for (int k = 0; k < instance.Count; k++)
        {
            ref readonly FairLink link = ref point.Links[k];
            double share = ClaimShare(link), rest = OwnStiffness(link) / (link.Claim.Stiffness + OwnStiffness(link));
            prices.At(k) = (rest * link.Claim.Pull(tau)) + (share * OwnPull(link, tau));
            system.Right.At(k) = prices.At(k) - link.Limit.Pull(tau);
        }

        point.Harm(prices, lambda, harm);
        system.Right.AddScaled(-1, harm, instance.Stride);
    }

    /// <summary>Works out the steps that follow from that of x, and returns the longest.</summary>
    private double Aim(double tau)
    {
        change.Fill(0, instance.Stride);
        TensorPrimitives.Multiply<double>(
            system.Right.First(instance.Count), point.Power.First(instance.Count), change.First(instance.Count));
        instance.Coupling.MultiplyAdd(change, instance.Zero, harm);
        (mostOfSlack, mostOfPrice) = (0, 0);
        double longest = 0;
        for (int k = 0; k < instance.Count; k++)
        {
            ref FairLink link = ref point.Links[k];
            double stepZ =
                (link.StepX = system.Right.At(k)) - ((harm.At(k) + (instance.Self.At(k) * change.At(k))) / point.Heard.At(k));
            link.StepS = (OwnPull(link, tau) - link.Claim.Pull(tau) + (link.Claim.Stiffness * stepZ)) / (link.Claim.Stiffness
                + OwnStiffness(link));
            Note(link.Limit.Aim(tau, -link.StepX));
            Note(link.Claim.Aim(tau, stepZ - link.StepS));
            Note(link.Cap.Aim(tau, -link.StepS));
            Note(link.Floor.Aim(tau, link.StepS));
            longest = Math.Max(longest, Math.Max(Math.Abs(link.StepX), Math.Abs(link.StepS)));
        }

        for (int budget = 0; budget < point.Budgets.Length; budget++)
        {
            Vec<T> shares = point.SharesOf(budget);
            Note(point.Budgets[budget].Aim(tau, -shares.Dot(change, instance.Stride) / shares.Dot(point.Power, instance.Stride)));
        }

        return longest;
    }

    [MethodImpl(Inline)]
    private void Note((double Slack, double Price) fall) =>
        (mostOfSlack, mostOfPrice) =
            (fall.Slack > mostOfSlack ? fall.Slack : mostOfSlack, fall.Price > mostOfPrice ? fall.Price : mostOfPrice);
}
