using FastRate.Model;

namespace FastRate.Native;

/// <summary>Does what <see cref="Problem.FindServed"/> does, for powers that come without their problem.</summary>
internal static class ServedUsers
{
    public static void Find(ReadOnlySpan<double> power, ReadOnlySpan<int> serving, int stations, Span<int> served)
    {
        if (stations < 1 || serving.IsEmpty || power.Length % serving.Length != 0)
        {
            throw new ArgumentException(stations < 1
                ? $"stations is {stations}, but it must be at least 1."
                : $"power has {power.Length} values, which are not whole rows of {serving.Length} users.");
        }

        GainMatrix.CheckServing(serving, stations);
        int rows = power.Length / serving.Length;
        Require.Length(served.Length, (long)rows * stations, nameof(served));
        served.Fill(-1);
        for (int row = 0; row < rows; row++)
        {
            ReadOnlySpan<double> own = power.Slice(row * serving.Length, serving.Length);
            for (int user = 0; user < own.Length; user++)
            {
                ref int best = ref served[(row * stations) + serving[user]];
                best = own[user] > (best < 0 ? 0 : own[best]) ? user : best;
            }
        }
    }
}
