namespace FastRate.Native;

/// <summary>Finds each user's station, which C may give or leave to the gains, in memory that it reuses.</summary>
internal sealed class ServingReader
{
    private int[] stations = [];

    public ReadOnlySpan<int> OfOne(scoped in ProblemStruct fields, ReadOnlySpan<double> gains)
    {
        if (!fields.Serving.IsEmpty)
        {
            return fields.GivenServing();
        }

        Span<int> serving = Room(fields.Links).Span;
        Downlink.ChooseStrongest(gains, fields.Stations, serving);
        return serving;
    }

    /// <summary>K for all instances, or K for each.</summary>
    public ReadOnlyMemory<int> OfBatch(in ProblemStruct fields, Indices ofEach, ReadOnlySpan<double> gains)
    {
        ReadOnlySpan<int> given = !ofEach.IsEmpty ? ofEach.Span("each.serving") : fields.Serving.Span("serving");
        (int users, int size) = (fields.Links, (int)fields.GainCount);
        Memory<int> serving = Room(given.IsEmpty ? gains.Length / size * users : given.Length);
        given.CopyTo(serving.Span);
        for (int index = 0; given.IsEmpty && index < gains.Length / size; index++)
        {
            Span<int> row = serving.Span.Slice(index * users, users);
            try
            {
                Downlink.ChooseStrongest(gains.Slice(index * size, size), fields.Stations, row);
            }
            catch (ArgumentException)
            {
                // The batch reports the bad gain when it comes to this instance.
                row.Clear();
            }
        }

        return serving;
    }

    private Memory<int> Room(int count)
    {
        stations = stations.Length < count ? new int[count] : stations;
        return stations.AsMemory(0, count);
    }
}
