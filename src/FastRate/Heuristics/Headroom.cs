namespace FastRate.Heuristics;

/// <summary>What the sums and the exclusive sets still allow, while links are given power one by one.</summary>
internal sealed unsafe class Headroom(Arena arena)
{
    private const int End = -1;

    private readonly NativeBuffer<Membership> memberships = arena.Buffer<Membership>();
    private readonly NativeBuffer<double> budgetLeft = arena.Buffer<double>();
    private readonly int* firstBudget = arena.Zeros<int>(arena.MaxLinks), firstSet = arena.Zeros<int>(arena.MaxLinks);
    private readonly double* linkLeft = arena.Zeros<double>(arena.MaxLinks);
    private double totalLeft;
    private int count;

    /// <summary>What a link has when it is on: its limit, or its highest level within that.</summary>
    public static double FullPower(Problem problem, int k, int carrier = 0)
    {
        (double limit, double full) = (problem.LimitAt(k, carrier), problem.FullPowerAt(k, carrier));
        return problem.Levels is LevelList levels
            ? levels.Shares[levels.LevelAt(limit * (1 + LevelList.Leeway), full)] * full
            : limit;
    }

    /// <summary>Switches every link off.</summary>
    public void Reset(Problem problem, Span<double> power)
    {
        const double Room = 1 + LevelList.Leeway;
        power.Clear();
        (totalLeft, count) = (problem.Total * Room, 0);
        for (int k = 0; k < problem.Links; k++)
        {
            (firstBudget[k], firstSet[k], linkLeft[k]) = (End, End, problem.MaxPowerOf[k] * Room);
        }

        budgetLeft.Reserve(problem.BudgetCount);
        for (int index = 0; index < problem.BudgetCount; index++)
        {
            Budget budget = problem.GetBudget(index);
            budgetLeft.Data[index] = budget.Limit * Room;
            for (int at = 0; at < budget.Links.Length; at++)
            {
                Join(ref firstBudget[budget.Links[at]], index, budget.Coefficients[at]);
            }
        }

        for (int index = 0; index < problem.Sets?.Count; index++)
        {
            foreach (int k in problem.Sets[index])
            {
                Join(ref firstSet[k], index, 1);
            }
        }
    }

    /// <summary>Whether no link that shares a set with this one is on, among one carrier's powers.</summary>
    public bool IsFree(Problem problem, int k, ReadOnlySpan<double> power)
    {
        for (int at = firstSet[k]; at != End; at = memberships.Data[at].Next)
        {
            foreach (int other in problem.Sets![memberships.Data[at].Group])
            {
                if (power[other] > 0)
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>Whether every sum has room for this much more of a link's power.</summary>
    public bool Fits(int k, double more)
    {
        bool fits = more <= totalLeft && more <= linkLeft[k];
        for (int at = firstBudget[k]; fits && at != End; at = memberships.Data[at].Next)
        {
            fits = memberships.Data[at].Coefficient * more <= budgetLeft.Data[memberships.Data[at].Group];
        }

        return fits;
    }

    public void Take(int k, double more)
    {
        (totalLeft, linkLeft[k]) = (totalLeft - more, linkLeft[k] - more);
        for (int at = firstBudget[k]; at != End; at = memberships.Data[at].Next)
        {
            budgetLeft.Data[memberships.Data[at].Group] -= memberships.Data[at].Coefficient * more;
        }
    }

    private void Join(ref int first, int group, double coefficient)
    {
        memberships.Reserve(count + 1)[count] = new(group, coefficient, first);
        first = count++;
    }

    /// <summary>A link's place in a budget or a set, and its next one.</summary>
    private readonly record struct Membership(int Group, double Coefficient, int Next);
}
