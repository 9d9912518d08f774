using FastRate.Heuristics;
using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Nodes;

/// <summary>Offers the incumbent points from the boxes that stay open. They are much alike, so a few will do.</summary>
internal sealed class Candidates<T, TPlain>(Instance<T> instance, Box<T> box, Incumbent<TPlain> incumbent, Vec<TPlain> candidate)
    where T : unmanaged, ILanes<T>
    where TPlain : unmanaged, ILanes<TPlain>
{
    private const int EagerTurns = 16, TurnsPerClimb = 32;

    private int turn;

    public void Prepare() => turn = 0;

    /// <summary>From one open box a turn, and later in one turn of four. It takes the relaxed point and l by spells.</summary>
    [MethodImpl(Hot)]
    public void OfferOne(ReadOnlySpan<double> bounds, double cutoff)
    {
        if (++turn > EagerTurns && instance.Nodes > 1 && turn % 4 != 0)
        {
            return;
        }

        int lane = (turn >> 2) % bounds.Length;
        for (int seen = 0; seen < bounds.Length; seen++, lane = lane + 1 < bounds.Length ? lane + 1 : 0)
        {
            if (bounds[lane] > cutoff)
            {
                Take((turn & 8) == 0 || instance.Nodes == 1 ? box.Point : box.Lower, lane);
                if (turn % TurnsPerClimb == 0)
                {
                    incumbent.Explore(candidate);
                }

                incumbent.Offer(candidate);
                return;
            }
        }
    }

    /// <summary>For a box that is given up, which may hold the optimum.</summary>
    public void OfferRelaxedPoint(int lane)
    {
        Take(box.Point, lane);
        incumbent.Offer(candidate);
    }

    [MethodImpl(Inline)]
    private void Take(Vec<T> points, int lane)
    {
        for (int link = 0; link < instance.Count; link++)
        {
            candidate.At(link) = points.Get((link * instance.Nodes) + lane);
        }
    }
}
