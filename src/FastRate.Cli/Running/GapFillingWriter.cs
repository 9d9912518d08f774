using FastRate.Data.Results;

namespace FastRate.Cli.Running;

/// <summary>
/// Puts the results that an interrupted run finished ahead of their turn back among the new ones, so none is solved twice.
/// </summary>
/// <param name="inner">Takes all of them in order.</param>
/// <param name="ahead">In order.</param>
internal sealed class GapFillingWriter(IResultWriter inner, Queue<ResultRow> ahead) : IResultWriter
{
    public void Write(ResultRow row)
    {
        WriteUpTo(row.Index);
        inner.Write(row);
    }

    public void Flush() => inner.Flush();

    public void Complete()
    {
        WriteUpTo(long.MaxValue);
        inner.Complete();
    }

    public void Dispose() => inner.Dispose();

    private void WriteUpTo(long index)
    {
        while (ahead.TryPeek(out ResultRow? next) && next.Index < index)
        {
            inner.Write(ahead.Dequeue());
        }
    }
}
