namespace FastRate.Model;

/// <summary>
/// One constraint v ≥ 0 of an interior-point method, with its slack and its price. Their product is led to τ times its weight.
/// One of weight 0 is absent.
/// </summary>
internal struct Inequality
{
    // A start has at least this slack, even where v is broken, so that its first steps are not cut short; and this τ.
    private const double LeastSlack = 0.5, FirstTau = 0.3;

    // A step aims τ at a share of itself in this range: less would leave the central path, and more would crawl.
    private const double FastestFall = 0.03, SlowestFall = 0.5;

    public double Weight, Slack, Price;

    /// <summary>v, which equals the slack only once the method has converged.</summary>
    public double Value;

    private double slackStep, priceStep;

    /// <summary>After a step that changes v by dv, the price is the pull less this times dv.</summary>
    public readonly double Stiffness => Price / Slack;

    public static Inequality Start(double weight, double value)
    {
        double slack = weight > 0 ? Math.Max(value, LeastSlack) : 1;
        return new() { Weight = weight, Value = weight > 0 ? value : 1, Slack = slack, Price = FirstTau * weight / slack };
    }

    /// <summary>The share of τ to aim at after a step of this length. A long step shows that τ can fall fast.</summary>
    public static double FallAfter(double taken) => Math.Clamp((1 - taken) * (1 - taken), FastestFall, SlowestFall);

    public readonly double Pull(double tau) => Weight > 0 ? ((tau * Weight) - (Price * (Value - Slack))) / Slack : 0;

    /// <summary>Notes a step. It returns the largest share by which that would lower the slack, and likewise the price.</summary>
    public (double Slack, double Price) Aim(double tau, double change)
    {
        (slackStep, priceStep) = Weight > 0 ? (change + Value - Slack, Pull(tau) - (Stiffness * change) - Price) : (0, 0);
        return Weight > 0 ? (-slackStep / Slack, -priceStep / Price) : (0, 0);
    }

    public void Move(double ofSlack, double ofPrice) =>
        (Slack, Price) = (Slack + (ofSlack * slackStep), Price + (ofPrice * priceStep));
}
