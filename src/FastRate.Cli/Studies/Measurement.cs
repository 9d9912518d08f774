using FastRate.Data.Results;

namespace FastRate.Cli.Studies;

/// <summary>The trials of one instance in one round of a study. It is what a shard takes or leaves.</summary>
/// <param name="Index">The round times the number of instances, plus the instance.</param>
/// <param name="Trials">One for each method.</param>
/// <param name="Machine">What timed them.</param>
/// <param name="Results">The whole results, where the study shows their powers.</param>
internal sealed record Measurement(long Index, Trial[] Trials, Machine Machine, ResultRow[]? Results = null);
