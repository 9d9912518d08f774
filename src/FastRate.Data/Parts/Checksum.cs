using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using FastRate.Data.Reading;
using FastRate.Data.Results;

namespace FastRate.Data.Parts;

/// <summary>A hash of values and not of their text, so a tool that spells the same numbers in another way does no harm.</summary>
internal sealed class Checksum : IDisposable
{
    private const int KeptBytes = 16;

    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);

    /// <summary>The same bytes on every processor.</summary>
    public static byte[] BytesOf(ReadOnlySpan<double> numbers)
    {
        var bytes = new byte[numbers.Length * sizeof(double)];
        for (int at = 0; at < numbers.Length; at++)
        {
            // Adding 0 takes the sign off a zero.
            BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan(at * sizeof(double)), numbers[at] + 0.0);
        }

        return bytes;
    }

    public Checksum AddBytes(byte[] bytes)
    {
        hash.AppendData(BytesOf([bytes.Length]));
        hash.AppendData(bytes);
        return this;
    }

    public Checksum Add(params ReadOnlySpan<double> numbers) => AddBytes(BytesOf(numbers));

    public Checksum Add(string text) => AddBytes(Encoding.UTF8.GetBytes(text));

    public Checksum Add(PartLabel? label) => label is null ? Add("")
        : Add(label.Split).Add(label.Index, label.Count, label.SplitBound, label.SplitNodes, label.SplitSeconds)
            .Add(label.Parent);

    public Checksum Add(Problem problem)
    {
        Add(problem.Objective.Word()).Add(problem.Carriers, problem.TimeSharing ? 1 : 0, problem.BudgetCount)
            .Add(problem.Channel.Stored);
        foreach ((string name, double[] values) in ProblemOutput.FieldsOf(problem))
        {
            Add(name).Add(values);
        }

        foreach (int index in ProblemOutput.OwnBudgets(problem))
        {
            Budget budget = problem.GetBudget(index);
            Add([.. budget.Links]).Add(budget.Limit).Add(budget.Coefficients);
        }

        // A problem without these adds nothing, so that it keeps the sum under which it was stored.
        if (problem.Stations > 0)
        {
            Add("serving").Add([.. problem.Serving]).Add(problem.StationPower);
        }

        foreach (string set in ExclusiveList.Of(problem).Words)
        {
            Add("exclusive").Add(set);
        }

        if (!problem.RateTable.IsEmpty || !problem.PowerLevels.IsEmpty)
        {
            Add(DiscreteFields.Table).Add(problem.RateTable).Add(problem.PowerLevels);
        }

        return this;
    }

    public string Finish() => Convert.ToHexStringLower(hash.GetHashAndReset().AsSpan(0, KeptBytes));

    public void Dispose() => hash.Dispose();
}
