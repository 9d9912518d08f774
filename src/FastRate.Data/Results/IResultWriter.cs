namespace FastRate.Data.Results;

/// <summary>Somewhere that results go, in order.</summary>
internal interface IResultWriter : IDisposable
{
    void Write(ResultRow row);

    /// <summary>Called when no result is waiting. A format that can be read while it grows passes on what it has.</summary>
    void Flush();

    /// <summary>Called after the last result, also when the run was interrupted.</summary>
    void Complete();
}
