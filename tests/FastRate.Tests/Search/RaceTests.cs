using FastRate.Search;

namespace FastRate.Tests.Search;

/// <summary>The race, between a tree and another way whose forecasts are both wrong.</summary>
public class RaceTests
{
    private const double TreeNeeds = 3e9;

    [Theory]
    [InlineData(10, 1, 6)]
    [InlineData(1e6, 20, 100)]
    public void AFavouriteThatStallsStarvesOnlyATreeThatIsFarFromItsEnd(double treeOverestimates, double least, double most)
    {
        using var loaded = new Loaded<Lanes256>(Problems.ThreeLinks());
        loaded.Workspace.Best.Reset(new(0.01, 0), loaded.Instance.Rounding);
        var race = new Race(loaded.Workspace);
        race.Begin(default, rootBound: 10);
        race.Add(new Way(IsExact: true, TreeNeeds, Forecast: work => treeOverestimates * TreeNeeds, Outlook: 10));
        race.Add(new Way(IsExact: false, double.PositiveInfinity, Forecast: work => 2 * work, Outlook: 1));
        Assert.Equal(0, race.Run().Bound);
        Assert.InRange(race.Work / TreeNeeds, least, most);
    }

    private sealed record Way(bool IsExact, double Needs, Func<double, double> Forecast, double Outlook) : IBounding
    {
        public bool IsOver => false;

        public IBounding? Successor => null;

        public double Work { get; private set; }

        public double HeadStart => 0;

        public double ShortestTurn => 1;

        public double WorkToReach(double cutoff) => Forecast(Work);

        public SearchState Take(double work, SearchState state)
        {
            Work = Math.Min(Work + work, Needs);
            return state with { Bound = Work < Needs ? Outlook : 0 };
        }
    }
}
