namespace FastRate.Downlinks;

/// <summary>
/// Nodes of the search over the stations' powers, one a lane. A node holds each power's interval and price, and for each user 1
/// if it may still be served, or else 0.
/// </summary>
internal sealed unsafe class StationBoxes<T>(StationCarrier carrier, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private readonly NativeBuffer<T> memory = arena.Buffer<T>();

    public int Length => (3 * carrier.Stations) + carrier.Count;

    public T* Lower => memory.Data;

    public T* Upper => Lower + carrier.Stations;

    public T* Price => Upper + carrier.Stations;

    public T* IsIn => Price + carrier.Stations;

    public void Prepare() => memory.Reserve(Length);

    /// <summary>Lanes beyond the nodes repeat the last.</summary>
    [MethodImpl(Hot)]
    public void Read(double* nodes, int count)
    {
        for (nint lane = 0, length = Length; lane < T.Count; lane++)
        {
            double* node = nodes + (Math.Min(lane, count - 1) * length), target = (double*)memory.Data + lane;
            for (nint at = 0; at < length; at++)
            {
                target[at * T.Count] = node[at];
            }
        }
    }

    [MethodImpl(Hot)]
    public void Write(int lane, double* node)
    {
        double* source = (double*)memory.Data + lane;
        for (nint at = 0, length = Length; at < length; at++)
        {
            node[at] = source[at * T.Count];
        }
    }
}
