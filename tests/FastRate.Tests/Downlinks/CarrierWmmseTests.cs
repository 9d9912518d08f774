using static FastRate.Tests.Support.StationProblems;

namespace FastRate.Tests.Downlinks;

public class CarrierWmmseTests
{
    [Theory]
    [InlineData(Method.Wmmse, 1e-3, 100)]
    [InlineData(Method.Fp, 1e-6, 12)]
    public void ItFollowsThePublishedIteration(Method method, double leastGain, int rounds) => ForSeeds(18, 1, seed =>
    {
        bool isOfLinks = seed % 3 == 2;
        Problem problem = Cells(seed, 3, isOfLinks ? 1 : 2, isOfLinks ? 3 : 1 + (seed % 2));
        problem.ExclusiveStations = seed % 3 == 0;
        double[] expected = Iterate(problem, leastGain, rounds);
        Solution solution = (isOfLinks ? problem.AsLinks() : problem).Solve(new() { Method = method, MostRounds = rounds });
        Plain.AssertConsistent(problem, solution);
        return expected.Zip(solution.Power).All(pair => Math.Abs(pair.First - pair.Second) < 1e-6);
    });

    // Receivers u, weights w and amplitudes v, with a multiplier for each station's limit of 1.
    private static double[] Iterate(Problem problem, double leastGain, int rounds)
    {
        (int links, double[] gains, int[] serving) = (problem.Links, problem.Gains.ToArray(), problem.Serving.ToArray());
        (double noise, double[] weights) = (problem.Noise[0], problem.Weights.ToArray());
        int[] all = [.. Enumerable.Range(0, problem.PowerCount)];
        double[] power = [.. all.Select(_ => (double)problem.Stations / all.Length)];
        IEnumerable<int> Beside(int at) => Enumerable.Range(at - (at % links), links);
        double Gain(int to, int from) => gains[(to * links) + (from % links)];
        double Heard(int at) => noise + Beside(at).Sum(from => Gain(at, from) * power[from]);
        for ((int round, double before) = (0, double.NegativeInfinity); ; round++)
        {
            foreach (IGrouping<(int, int), int> users in all.Where(_ => problem.ExclusiveStations)
                .GroupBy(at => (at / links, serving[at % links])))
            {
                double sent = users.Sum(at => power[at]);
                int best = users.MaxBy(at => weights[at % links] * Math.Log(Heard(at) / (Heard(at) - (Gain(at, at) * sent))));
                users.ToList().ForEach(at => power[at] = at == best ? sent : 0);
            }

            double value = Plain.Objective(problem, power);
            if (round == rounds || Math.Abs(value - before) <= leastGain)
            {
                return power;
            }

            double[] u = [.. all.Select(at => Math.Sqrt(Gain(at, at) * power[at]) / Heard(at))];
            double[] w = [.. all.Select(at => weights[at % links] / (1 - (u[at] * Math.Sqrt(Gain(at, at) * power[at]))))];
            double[] harm = [.. all.Select(at => Beside(at).Sum(to => w[to] * u[to] * u[to] * Gain(to, at)))];
            double Next(int at, double price) =>
                Math.Min(Math.Pow(w[at] * u[at] * Math.Sqrt(Gain(at, at)) / (harm[at] + price), 2), 1);
            foreach (IGrouping<int, int> own in all.GroupBy(at => serving[at % links]))
            {
                double price = Enumerable.Range(0, 80).Select(bit => Math.ScaleB(1e6, -bit))
                    .Aggregate(0.0, (low, step) => own.Sum(at => Next(at, low + step)) > 1 ? low + step : low);
                own.ToList().ForEach(at => power[at] = Next(at, price));
            }

            before = value;
        }
    }
}
