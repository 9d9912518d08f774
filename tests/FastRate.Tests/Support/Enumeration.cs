namespace FastRate.Tests.Support;

/// <summary>The optimum of discrete choices by trying them all, in code that shares nothing with the library.</summary>
internal static class Enumeration
{
    /// <summary>−∞ if nothing is feasible. For proportional fairness it is only the value of a good schedule.</summary>
    public static double Optimum(Problem problem)
    {
        (double[] Power, double[] Rates)[] all = [.. Choices(problem).Select(power => (power, Plain.Rates(problem, power)))];
        double[][] rates = [.. all.Select(one => one.Rates)];
        return problem.Objective == Objective.ProportionalFair ? FairSchedule(problem, rates)
            : problem.TimeSharing ? BestSchedule(problem, rates)
            : all.Where(one => Plain.Meet(problem, one.Rates, 1e-12))
                .Select(one => Plain.Objective(problem, one.Rates, one.Power)).Append(double.NegativeInfinity).Max();
    }

    public static bool Fits(Problem problem, double[] power) =>
        Plain.Sums(problem, power).TrueForAll(sum => sum.Used <= sum.Limit * (1 + 1e-14)) && Plain.KeepsSets(problem, power);

    /// <summary>Those that give each of the N × K an SINR, by Gaussian elimination; or null.</summary>
    public static double[]? LeastPowers(Problem problem, double[] sinrs)
    {
        (int links, int count) = (problem.Links, sinrs.Length);
        var rows = new double[count][];
        for (int at = 0; at < count; at++)
        {
            (int k, double target, rows[at]) = (at % links, sinrs[at] * problem.SinrGap, new double[count + 1]);
            for (int l = 0; l < links; l++)
            {
                double gain = problem.Gains[(at * links) + l];
                rows[at][at - k + l] =
                    l != k ? -target * gain : target > 0 ? gain - (target * Plain.Of(problem.SelfInterference, k, 0)) : 1;
            }

            rows[at][count] = target * Plain.Noise(problem, at);
        }

        for (int at = 0; at < count; at++)
        {
            if (!(rows[at][at] > 0))
            {
                return null;
            }

            Pivot(rows, at, at);
        }

        return [.. rows.Select(row => row[count])];
    }

    // Whatever does not fit with the later links off does not fit with them on.
    private static IEnumerable<double[]> Choices(Problem problem)
    {
        bool hasLevels = !problem.PowerLevels.IsEmpty;
        double[][] rows = [.. problem.RateTable.ToArray().Chunk(2).Where(row => row[1] > 0)];
        List<(double[] Choice, double[] Power)> found = [(new double[problem.PowerCount], new double[problem.PowerCount])];
        for (int at = 0; at < problem.PowerCount; at++)
        {
            double cap = Plain.Of(problem.MaxSinr, at % problem.Links, double.PositiveInfinity);
            double[] options = hasLevels
                ? [.. Plain.Levels(problem, at).Where(level => level > 0)]
                : [.. rows.Where(row => row[0] <= cap && !rows.Any(other => other[0] < row[0] && other[1] >= row[1]))
                    .Select(row => row[0] * (1 - 1e-12)).Distinct()];
            foreach ((double[] before, _) in found.ToArray())
            {
                foreach (double option in options)
                {
                    double[] choice = [.. before];
                    choice[at] = option;
                    if ((hasLevels ? choice : LeastPowers(problem, choice)) is double[] power && Fits(problem, power))
                    {
                        found.Add((choice, power));
                    }
                }
            }
        }

        return found.Select(one => one.Power);
    }

    // The simplex method over the shares, a level t, and the part u ≤ 1 of the minimum rates that is met, which earns a prize.
    private static double BestSchedule(Problem problem, double[][] rates)
    {
        const double Prize = 1e5, Zero = 1e-9;
        (int links, int u) = (problem.Links, rates.Length + 1);
        (int count, bool isFair) = ((2 * links) + 2, problem.Objective == Objective.MaxMin);
        double[] Row(Func<double[], double> ofShare, double ofT, double ofU, double limit) =>
            [.. rates.Select(ofShare), ofT, ofU, .. new double[count], limit];
        double[][] rows =
        [
            Row(_ => 1, 0, 0, 1),
            Row(_ => 0, 0, 1, 1),
            .. Enumerable.Range(0, links).Select(k => Row(rate => -rate[k], 0, Plain.Of(problem.MinRates, k, 0), 0)),
            .. Enumerable.Range(0, links).Select(k => Row(rate => -rate[k], Plain.Of(problem.Weights, k, 1), 0, 0)),
            Row(rate => isFair ? 0 : -Plain.Objective(problem, rate, []), isFair ? -1 : 0, -Prize, 0),
        ];
        int[] basis = [.. Enumerable.Range(u + 1, count)];
        Array.ForEach(basis, slack => rows[slack - u - 1][slack] = 1);
        for (int enters; (enters = Array.FindIndex(rows[count], 0, u + 1 + count, cost => cost < -Zero)) >= 0;)
        {
            int leaves = Enumerable.Range(0, count).Where(row => rows[row][enters] > Zero)
                .MinBy(row => (Math.Max(rows[row][^1], 0) / rows[row][enters], basis[row]));
            Pivot(rows, leaves, basis[leaves] = enters);
        }

        double Value(int variable) => Array.IndexOf(basis, variable) is >= 0 and int row ? rows[row][^1] : 0;
        return Value(u) < 1 - Zero
            ? double.NegativeInfinity
            : Plain.Objective(problem, Plain.Mix(rates.Select((rate, at) => (Value(at), rate))), []);
    }

    // Each round multiplies a share by its slope, which never lowers the sum of logarithms.
    private static double FairSchedule(Problem problem, double[][] rates)
    {
        double[] shares = [.. rates.Select(_ => 1.0 / rates.Length)], mean = [];
        for (int round = 0; round < 200; round++)
        {
            mean = Plain.Mix(shares.Zip(rates));
            double[] prices = [.. mean.Select((rate, k) => rate > 0 ? Plain.Of(problem.Weights, k, 1) / rate : 0)];
            shares = [.. shares.Select((share, at) => share * (1e-300 + rates[at].Zip(prices, (a, b) => a * b).Sum()))];
            double sum = shares.Sum();
            shares = [.. shares.Select(share => share / sum)];
        }

        return Plain.Objective(problem, mean, []);
    }

    private static void Pivot(double[][] rows, int row, int column)
    {
        double pivot = rows[row][column];
        double[] own = rows[row] = Array.ConvertAll(rows[row], entry => entry / pivot);
        foreach (double[] other in rows)
        {
            double factor = other == own ? 0 : other[column];
            for (int at = 0; factor != 0 && at < own.Length; at++)
            {
                other[at] -= factor * own[at];
            }
        }
    }
}
