namespace FastRate.Data.Results;

/// <summary>Leaves out the served users, for results that join those of a release which did not store them.</summary>
internal sealed class ServedDroppingWriter(IResultWriter inner) : IResultWriter
{
    public void Write(ResultRow row) => inner.Write(row with { Served = null });

    public void Flush() => inner.Flush();

    public void Complete() => inner.Complete();

    public void Dispose() => inner.Dispose();
}
