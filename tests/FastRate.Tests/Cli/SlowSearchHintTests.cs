using System.Text;
using FastRate.Cli;
using FastRate.Cli.Running;

namespace FastRate.Tests.Cli;

public class SlowSearchHintTests
{
    [Fact]
    public void ASearchThatIsFarFromDoneSaysSoOnceAndNamesTheFlags()
    {
        string said = Said(new(), screen: true, seconds: 4, gap: 2.5);
        Assert.All(["far from done", "2.5%", "--rel-gap", "--time-limit"], words => Assert.Equal(2, said.Split(words).Length));
    }

    [Fact]
    public void NoOtherSearchSaysAnything()
    {
        Assert.Empty(Said(new(), screen: false, seconds: 4, gap: 2.5));
        Assert.Empty(Said(new(), screen: true, seconds: 1, gap: 2.5));
        Assert.Empty(Said(new() { RelativeGap = 0.01 }, screen: true, seconds: 4, gap: 2.5));
        Assert.Empty(Said(new() { TimeLimit = TimeSpan.FromHours(1) }, screen: true, seconds: 4, gap: 2.5));
        Assert.Empty(Said(new() { NodeLimit = 1L << 40 }, screen: true, seconds: 4, gap: 2.5));
    }

    [Fact]
    public void AGapOfLogRatesIsGivenInTheirUnit()
    {
        string said = Said(new(), screen: true, seconds: 4, gap: 2.5, Objective.ProportionalFair);
        Assert.All(["2.5 ln(bit/s/Hz) in the sum of log rates", "--abs-gap"], words => Assert.Equal(2, said.Split(words).Length));
    }

    private static string Said(SolverOptions options, bool screen, double seconds, double gap, Objective objective = default)
    {
        CurrentSolve.Begin(0, objective);
        using var error = new MemoryStream();
        new SlowSearchHint(new Terminal(() => Stream.Null, Stream.Null, error) { ErrorIsScreen = screen }).Watch(options);
        var search = new SearchProgress { Objective = 100, UpperBound = 100 + gap, Elapsed = TimeSpan.FromSeconds(seconds) };
        options.Progress?.Invoke(search);
        options.Progress?.Invoke(search);
        return Encoding.UTF8.GetString(error.ToArray());
    }
}
