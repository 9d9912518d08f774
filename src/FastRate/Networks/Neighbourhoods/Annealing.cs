using FastRate.Search;

namespace FastRate.Networks.Neighbourhoods;

/// <summary>The tuning of one turn: rounds whose steps and temperature fall to nothing, with reviews of the members.</summary>
internal sealed unsafe class Annealing<T, TSingle>(
    Workspace<T> workspace, Tuner<T, TSingle> tuner, Membership<T, TSingle> membership)
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    // A short turn has shorter probations, so that it still has about this many.
    private const int Reviews = 10, ShortestProbation = 8;

    private const double Coolest = 0.003, Hottest = 0.05, LastShareOfHeat = 0.07;

    // A slow machine may spend this much of the time left, and no more.
    private const double MostTime = 1.3 * Defaults.TuningShare;

    // A soft maximum loses about its heat for each unit of weight, which this share of the gap can bear.
    private const double HeatOfGap = 0.8;

    // Steps shrink with this power of the work that is left, so that the shares come to rest.
    private const double StepDecay = 1.3;

    // A review of the members counts as this many rounds.
    private const int RoundsPerReview = 2;

    /// <summary>Returns the work that it did.</summary>
    /// <param name="work">The work to do.</param>
    /// <param name="gap">The present one. A soft maximum may lose about as much without harm.</param>
    /// <param name="report">Called between rounds.</param>
    public double Run(double work, double gap, Action report)
    {
        Clock clock = workspace.Clock;
        double totalWeight = workspace.Instance.Weight.Sum(workspace.Instance.Stride) + Precision<T>.Tiny;
        double heat = Math.Clamp(HeatOfGap * gap / totalWeight, Coolest, Hottest),
            seconds = clock.SecondsLeft, done = 0, left = 1;
        tuner.Begin();
        tuner.Adopt(membership.Cover);
        int probation = (int)Math.Clamp(work / tuner.RoundWork / Reviews, ShortestProbation, Defaults.RoundsOfProbation);
        bool settling = false;
        for (int round = 0; !clock.Expired && (left > 0 || !settling); round++)
        {
            if (!settling && (left < Defaults.Settling || round % probation == 0))
            {
                settling = left < Defaults.Settling;
                membership.Review(tuner.WeightHeld(), last: settling, gap / workspace.Best.Value);
                tuner.Adopt(membership.Cover);
                done += RoundsPerReview * tuner.RoundWork;
            }

            double step = Defaults.FirstStep * Math.Pow(left, StepDecay) * Math.Min(1, left / Defaults.Settling);
            tuner.Round(step, heat * (LastShareOfHeat + ((1 - LastShareOfHeat) * left)));
            done += tuner.RoundWork;
            double timeSpent = double.IsFinite(seconds) ? (1 - (clock.SecondsLeft / seconds)) / MostTime : 0;
            left = Math.Max(0, 1 - Math.Max(done / work, timeSpent));
            report();
        }

        return done;
    }
}
