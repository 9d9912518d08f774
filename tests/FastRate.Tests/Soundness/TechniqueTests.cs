using FastRate.Engine;

namespace FastRate.Tests.Soundness;

/// <summary>
/// Generated from the table of techniques. Each is run on and off under each feature that it claims, without the heuristics that
/// would hide a fault. One thread repeats exactly, so a technique has fired if its two runs differ in any bit.
/// </summary>
public class TechniqueTests
{
    // Those that the normal form may turn out not to have.
    private const Features OfNumbers = Features.Basic | Features.Budgets | Features.Caps;

    // These hand down subproblems that lack some features, and so are off unless they are the subject.
    private const Techniques Dividing = Techniques.Groups | Techniques.UserChoice;

    public static TheoryData<string, string> Claims => Pairs(technique => Each(technique.Handles).Prepend(Features.None));

    public static TheoryData<string, string> Disclaimed =>
        Pairs(technique =>
            technique.Handles.Has(Features.Objectives) ? [] : Each((OfNumbers | Features.Costs) & ~technique.Handles));

    [Fact]
    public void EachTechniqueHasOneRow() => Assert.Equal(
        Enum.GetValues<Techniques>().Where(one => long.IsPow2((long)one)), Technique.All.Select(row => row.Name).Order());

    [Fact]
    public void AFeatureThatNothingDeclaresIsSeenByNothingAndRefusedByName()
    {
        const Features Unknown = (Features)(1 << 30);
        Assert.Equal(Techniques.None, Toolkit.Usual.For(Unknown));
        Assert.All(Enum.GetValues<Method>(), method =>
            Assert.Contains(
                $"does not take {Unknown}.", Router.Refusal(Unknown | Features.Total, method), StringComparison.Ordinal));
        using var loaded = new Loaded<Lanes256>(Problems.ThreeLinks(), Toolkit.Usual, Unknown);
        Assert.Equal(Techniques.None, loaded.Workspace.Techniques);
    }

    [Theory]
    [MemberData(nameof(Claims))]
    public void ItFiresAndKeepsTheOptimum(string name, string feature)
    {
        using var trial = new Trial(name, feature);
        (int leastDraws, int wanted) = trial.IsDear ? (12 * Soak.Scale, 3) : (100 * Soak.Scale, 5);
        int seen = 0;
        for (int draws = 0; draws < leastDraws || (seen < wanted && draws < 60 * leastDraws); draws++)
        {
            seen += trial.Check(draws) ? 1 : 0;
        }

        Assert.True(seen >= wanted, $"It was seen at work on {seen} problems.");
    }

    [Theory]
    [MemberData(nameof(Disclaimed))]
    public void ItNeverSeesAFeatureThatItDoesNotClaim(string name, string feature)
    {
        using var trial = new Trial(name, feature);
        int[] seeds = [.. Enumerable.Range(0, 100).Where(trial.HasFeature).Take(24)];
        Assert.NotEmpty(seeds);
        Assert.DoesNotContain(seeds, seed => trial.Fires(seed, out _, out _));
    }

    private static IEnumerable<Features> Each(Features features) =>
        Enumerable.Range(0, 31).Select(bit => (Features)(1 << bit)).Where(one => features.Has(one));

    private static TheoryData<string, string> Pairs(Func<Technique, IEnumerable<Features>> features)
    {
        TheoryData<string, string> pairs = [];
        foreach (Technique technique in Technique.All)
        {
            features(technique).ToList().ForEach(feature => pairs.Add($"{technique.Name}", $"{feature}"));
        }

        return pairs;
    }

    private sealed class Trial : IDisposable
    {
        private const int MostLinks = 6;

        private readonly Technique technique;
        private readonly Features feature;
        private readonly Toolkit with, without;
        private readonly Solver solver;

        public Trial(string name, string featureName)
        {
            (technique, feature) = (Technique.Of(Enum.Parse<Techniques>(name)), Enum.Parse<Features>(featureName));
            Techniques subject = technique.Name, others = (Techniques.Heuristics | Dividing) & ~subject;

            // Each of these works for another technique.
            others &= subject == Techniques.ClimbFromStart ? ~Techniques.EfficiencyClimbs : others;
            Techniques host =
                subject is Techniques.Reoptimising or Techniques.HarmonicProof ? Techniques.Neighbourhoods : Techniques.None;
            (with, without) = (new(others, host | subject), new(others | subject, host));
            solver = new(MostLinks + 1, new(), vectorWidth: 128 << (name.Length + featureName.Length) % 3);
        }

        public bool IsDear => technique.Handles.Has(Features.Objectives) || technique.Name == Techniques.LinearPrograms;

        // One carrier has quicker routes.
        private bool IsOfCarriers => technique.Handles.Has(Features.Carriers) && !technique.Needs.Has(Features.TimeSharing);

        // It proves nothing, and shows best in a search that is stopped at once.
        private bool IsHeuristic => technique.Name.Has(Techniques.Heuristics | Techniques.ClimbFromStart);

        public bool HasFeature(int seed)
        {
            Problem problem = Draw(seed);
            if (!feature.Has(OfNumbers) || problem.Carriers > 1)
            {
                return !feature.Has(OfNumbers) || problem.Features.Has(feature);
            }

            using var loaded = new Loaded<Lanes256>(problem, with, FeaturesOf(seed) & ~Features.Objectives);
            return loaded.Instance.Features.Has(feature);
        }

        public bool Fires(int seed, out SolveResult? on, out SolveResult? off)
        {
            static (long, double, double)? Trace(SolveResult? run) =>
                run is { } one ? (one.Nodes, one.Objective, one.UpperBound) : null;
            int nodes = IsHeuristic && seed % 4 > 0 ? 1 : 1500;
            (on, off) = (Solve(seed, with, nodes), Solve(seed, without, nodes));
            return !Equals(Trace(on), Trace(off));
        }

        /// <summary>
        /// It tells whether the technique fired under the feature, with a bound so near that a fault would show.
        /// </summary>
        public bool Check(int seed)
        {
            bool fires = Fires(seed, out SolveResult? on, out SolveResult? off);
            SolveResult? best = Solve(seed, new(Off: technique.Name & ~Techniques.Heuristics), nodes: 100);
            SolveResult[] runs = [.. new[] { on, off, best }.OfType<SolveResult>()];
            double found = runs.Where(run => run.HasAllocation).Select(run => run.Objective).Append(double.MinValue).Max();

            // The slack is what minimum rates that hold to 1e-9 can buy.
            double slack = (FeaturesOf(seed).Has(Features.MinRates | Features.Refund) ? 1e-6 : 1e-12) * (1 + Math.Abs(found));
            Assert.All(runs, run => Assert.False(
                run.Status == SolveStatus.Infeasible || run.UpperBound < found - slack, $"Seed {seed}: {run} is below {found}."));
            return fires && (IsHeuristic || on?.UpperBound <= found + (2e-3 * Math.Abs(found))) && HasFeature(seed);
        }

        public void Dispose() => solver.Dispose();

        // Every other problem also has some of the other features that the technique claims.
        private Features FeaturesOf(int seed)
        {
            var random = new Random(seed);
            Features[] needs = [.. Each(technique.Needs)];
            Features needed = needs.Length == 0 || feature.Has(technique.Needs) ? default : needs[random.Next(needs.Length)];
            Features more = (Features)(random.Next(2) * random.Next()) & technique.Handles & OfNumbers;
            Features all = feature | needed | more;

            // Levels alone have a quicker route, and discrete choices are fair only over time.
            bool isOfChoices = technique.Needs == Features.Discrete;
            Features beside = seed % 4 < 2 ? Features.Table : Features.Exclusive;
            all |= isOfChoices && !IsOfCarriers && all.Has(Features.Levels) ? beside : 0;
            all |= isOfChoices && all.Has(Features.ProportionalFair) ? Features.TimeSharing : 0;

            // Stations are searched as such on one carrier too, for a sum rate.
            bool mayHaveOne = all.Has(Features.OneUserEach) && !all.Has(Features.Objectives | Features.Costs) && seed % 2 == 0;
            return all | (IsOfCarriers && !mayHaveOne ? Features.Carriers : default);
        }

        private Problem Draw(int seed) => FeatureProblems.Draw(
            seed, FeaturesOf(seed), technique.Name == Techniques.LinearPrograms ? 3 : MostLinks,
            fewestStations: technique.Name == Techniques.StationNeighbourhoods ? 3 : 2);

        /// <summary>Null if it is refused.</summary>
        private SolveResult? Solve(int seed, Toolkit toolkit, int nodes)
        {
            Problem problem = Draw(seed);
            solver.Options = new()
            {
                Method = technique.Name == Techniques.LinearPrograms ? Method.Dc : Method.Auto,
                Toolkit = toolkit,
                NodeLimit = Math.Min(nodes, technique.Name == Techniques.LinearPrograms ? 200 : nodes),
                RelativeGap = seed % 5 < 3 ? 1e-3 : 2e-5,
            };
            double[] start =
                technique.Name == Techniques.ClimbFromStart ? Problems.FeasiblePowers(problem, new(seed), false) : [];
            try
            {
                return feature == Features.Split ? InParts(problem, start) : Whole(problem, start);
            }
            catch (ArgumentException refusal) when (refusal.ParamName is "method" or "budgets")
            {
                return null;
            }
        }

        private SolveResult Whole(Problem problem, double[] start)
        {
            (double[] power, double[] rates) = (new double[problem.PowerCount], new double[problem.Links]);
            Solution solution =
                start is [] ? solver.Solve(problem) : new(solver.SolveFrom(start, problem, power, rates), power, rates);
            if (solution.Result.Status != SolveStatus.NotFound
                || !problem.Features.Has(Features.Objectives | Features.Carriers | Features.TimeSharing))
            {
                Plain.AssertConsistent(problem, solution);
            }

            return solution.Result;
        }

        private SolveResult InParts(Problem problem, double[] start)
        {
            (Solution first, IReadOnlyList<PartScope> parts) = solver.Split(problem, 2, start);
            Solution[] solved = [.. parts.Select(part => solver.SolvePart(problem, part, start))];
            Assert.All(solved, solution => Plain.AssertConsistent(problem, solution));
            return first.Result with
            {
                Objective = solved.Append(first).Max(one => one.Result.Objective),
                UpperBound = solved.Max(one => one.Result.UpperBound),
                Nodes = solved.Append(first).Sum(one => one.Result.Nodes),
            };
        }
    }
}
