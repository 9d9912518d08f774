using FastRate.Benchmarks;

namespace FastRate.Tests.Support;

/// <summary>Seeded problems with a rate table, power levels or both, and what their answers promise.</summary>
internal static class ChoiceProblems
{
    /// <summary>
    /// Small enough to enumerate. In half of them, one choice meets its thresholds, limits and minimum rates exactly.
    /// </summary>
    public static Problem Draw(int seed, Features kind, int carriers, Objective objective, bool timeSharing, int mostChoices)
    {
        var random = new Random(seed);
        bool Now(double share) => random.NextDouble() < share;
        bool isExact = Now(0.5), hasLevels = kind.Has(Features.Levels);
        double[] levels = random.Next(carriers > 1 ? 3 : 5) switch
        {
            0 => [1],
            1 => [0.1, 1],
            2 => [0.5, 0, 0.25, 0.5],
            3 => [1, 0.1, 0.2, 0.3],
            _ => random.Draw(3, x => Math.Pow(100, -x)),
        };
        int steps = random.Next(1, carriers > 1 ? 3 : 6);
        int each = 1 + (hasLevels ? levels.Distinct().Count(level => level > 0) : steps);
        int most = Math.Clamp((int)(Math.Log(mostChoices) / Math.Log(each) / carriers), 2, 8);
        Problem problem = Network(random, Now(0.8) ? most : random.Next(1, most + 1), carriers);
        int links = problem.Links;
        problem.PowerLevels = hasLevels ? levels : [];
        problem.MaxPower = Now(0.5) ? [1] : random.Draw(links, x => x < 0.04 ? 0 : 0.2 + x);
        problem.MaxCarrierPower = carriers == 1 || !(hasLevels || Now(0.3)) ? []
            : Now(0.5) ? [0.5]
            : random.Draw(Now(0.5) ? links : problem.PowerCount, x => x < 0.1 ? 0 : x);
        problem.Weights = Now(0.4) ? [] : [0.7, .. random.Draw(links - 1, x => x < 0.15 ? 0 : 2 * x)];
        problem.SelfInterference = Now(0.75) ? [] : random.Draw(links, x => x < 0.3 ? 0 : random.Decades(-3, -0.5));
        problem.SinrGap = Now(0.7) ? 1 : 1 + (3 * random.NextDouble());
        for (int set = Now(0.3) && links > 1 ? random.Next(1, 4) : 0; set > 0; set--)
        {
            problem.AddExclusive([.. Enumerable.Range(0, links).OrderBy(_ => random.Next()).Take(random.Next(2, 4))]);
        }

        double[] point = RoundDown(problem, Problems.FeasiblePowers(problem, random, sparse: Now(0.5)));
        AddSums(problem, random, isExact ? point : null);
        double[] met =
            [.. point.Select((_, at) => Plain.Sinr(problem, point, at)).Where(sinr => sinr > 1e-9).OrderBy(_ => random.Next())];
        double[] thresholds =
            [.. met.Take(isExact ? steps : 0).Concat(random.Draw(steps, _ => random.Decades(-1, 2))).Take(steps).Order()];
        problem.RateTable = kind.Has(Features.Table) ? Table(thresholds, random) : [];
        problem.MaxSinr = Now(0.75) ? [] : random.Draw(links, x => x < 0.5 ? thresholds[random.Next(steps)] : 50 * x * x);
        double share = isExact && (!timeSharing || Now(0.5)) ? 1 : 0.3 + (1.2 * random.NextDouble());
        problem.MinRates = Now(0.6) || objective == Objective.ProportionalFair
            ? []
            : [.. Plain.Rates(problem, point).Select(rate => Now(0.3) ? 0 : rate > 1e-4 ? share * rate : Now(0.2) ? 0.1 : 0)];
        return problem.Under(objective, seed, timeSharing);
    }

    /// <summary>Onto the levels, if there are any.</summary>
    public static double[] RoundDown(Problem problem, double[] power) => problem.PowerLevels.IsEmpty
        ? power
        : [.. power.Select((p, at) => Plain.Levels(problem, at).Where(level => level <= p * (1 + 1e-14)).Max())];

    /// <summary>Checks what every allocation promises, and what one of discrete choices does.</summary>
    public static void AssertValid(Problem problem, Solution solution)
    {
        Plain.AssertConsistent(problem, solution);
        foreach (double[] power in problem.TimeSharing ? solution.Slots.Select(slot => slot.Power) : [solution.Power])
        {
            if (problem.PowerLevels.IsEmpty)
            {
                AssertLeast(problem, power);
                continue;
            }

            Assert.All(power, (p, at) => Assert.Contains(Plain.Levels(problem, at), level => Math.Abs(level - p) <= 1e-11 * p));
        }

        Assert.Equal(problem.RateTable.IsEmpty || problem.TimeSharing ? 0 : problem.PowerCount, solution.Steps.Length);
        Assert.All(solution.Steps, (row, at) =>
        {
            double sinr = Plain.Sinr(problem, solution.Power, at);
            Assert.Equal(Plain.Rate(problem, at % problem.Links, sinr), row < 0 ? 0 : problem.RateTable[(2 * row) + 1]);
            Assert.True(row < 0 || sinr >= problem.RateTable[2 * row] * (1 - 1e-9));
        });
    }

    // Powers are the least just when each link that is on sits at the lowest threshold of its rate.
    private static void AssertLeast(Problem problem, double[] power)
    {
        double[][] rows = [.. problem.RateTable.ToArray().Chunk(2)];
        double[] sinrs = [.. power.Select((_, at) => Plain.Sinr(problem, power, at))];
        double[] thresholds = [.. sinrs.Select((sinr, at) => Plain.Rate(problem, at % problem.Links, sinr))
            .Select(rate => rate > 0 ? rows.Where(row => row[1] == rate).Min(row => row[0]) : 0)];
        Assert.All(sinrs, (sinr, at) => Assert.True(
            thresholds[at] > 0 ? sinr <= thresholds[at] * (1 + 1e-7) : power[at] == 0,
            $"Power {at} is {power[at]}, for an SINR of {sinr} where {thresholds[at]} would do."));
        double[]? roomy = Enumeration.LeastPowers(problem, [.. thresholds.Select(threshold => threshold * (1 + 1e-10))]);
        Assert.True(
            roomy is null || !Enumeration.Fits(problem, roomy) || sinrs.Zip(thresholds).All(pair => pair.First >= pair.Second),
            "An SINR is short of its threshold, though the limits leave room.");
    }

    // Links or stations. Gains may be 0, and may all be alike, which makes ties.
    private static Problem Network(Random random, int links, int carriers)
    {
        (int family, double coupling) = (random.Next(4), random.Decades(-2.5, 0));
        double Gain(bool own) => family == 0 ? (own ? 1 : coupling)
            : family == 1 && random.NextDouble() < (own ? 0.15 : 0.4) ? 0
            : -Math.Log(1 - random.NextDouble()) * (own ? 1 : coupling);
        int stations = random.Next(4) == 0 ? (links + 1) / 2 : 0, senders = stations > 0 ? stations : links;
        double[] gains = [.. Enumerable.Range(0, carriers * links * senders)
            .Select(at => Gain(at / senders % links % senders == at % senders))];
        Problem problem = stations == 0
            ? new(gains, carriers)
            : new(gains, stations, [.. Enumerable.Range(0, links).Select(user => user % stations)])
            {
                StationPower = [1],
                ExclusiveStations = random.Next(3) > 0,
            };
        problem.Noise = [random.Decades(-4, -0.5)];
        return problem;
    }

    // Three levels of 0.1 add up to a little more than 0.3.
    private static void AddSums(Problem problem, Random random, double[]? filledBy)
    {
        double Limit(double used) => used > 0 ? used : random.Next(2) == 0 ? 0.3 : 0.2 + random.NextDouble();
        problem.TotalPower = random.Next(3) == 0 ? Limit(filledBy?.Sum() ?? 0) : null;
        for (int count = random.Next(3) == 0 ? random.Next(1, 3) : 0; count > 0; count--)
        {
            int[] links = [.. Enumerable.Range(0, problem.Links).OrderBy(_ => random.Next()).Take(random.Next(2, 5))];
            double[] coefficients = random.Draw(links.Length, x => count == 1 ? 1 : 0.3 + x);
            double used = filledBy?.Chunk(problem.Links).Sum(on => links.Select((k, i) => coefficients[i] * on[k]).Sum()) ?? 0;
            problem.AddBudget(links, Limit(used), coefficients);
        }
    }

    // In any order, with a repeated step and useless ones. Whole rates make ties, and the others need not be concave.
    private static double[] Table(double[] thresholds, Random random)
    {
        (bool isWhole, double rate) = (random.Next(2) == 0, 0);
        List<double[]> rows = [.. thresholds.Select(at => new[] { at, rate += isWhole ? 1 : random.Decades(-1, 0.5) })];
        double[] one = rows[random.Next(rows.Count)];
        rows.AddRange(random.Next(2) == 0 ? [] : [one, [one[0] * 1.5, one[1]], [one[0], one[1] / 2], [0.01, 0]]);
        return [.. rows.OrderBy(_ => random.Next()).SelectMany(row => row)];
    }
}
