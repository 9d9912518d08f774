namespace FastRate.Data.Reading;

/// <summary>The names of the fields rateTable and powerLevels, and the words that stand for their values.</summary>
internal static class DiscreteFields
{
    public const string Table = "rateTable", Levels = "powerLevels", OnOff = "on-off";
    public const string TableFlag = "--rate-table", LevelsFlag = "--power-levels";

    /// <summary>In any case, and with any mark between its words.</summary>
    public static bool IsOnOff(string text) => Plain(text).Replace('/', '-') is OnOff or "onoff";

    /// <inheritdoc cref="RateTables.Named"/>
    public static double[] Preset(string text) => RateTables.Named(Plain(text));

    /// <summary>As the flag takes them: a preset's name, or else threshold:rate for each step.</summary>
    public static string SpellTable(double[] pairs) =>
        new[] { "lte-cqi", "nr-mcs", "wifi-mcs", $"bits:{Math.Clamp(pairs.Length / 2, 1, 60)}" }
            .FirstOrDefault(name => RateTables.Named(name).SequenceEqual(pairs))
        ?? string.Join(',', pairs.Chunk(2).Select(step => FormattableString.Invariant($"{step[0]}:{step[^1]}")));

    public static string SpellLevels(double[] levels) =>
        levels is [1] ? OnOff : string.Join(',', levels.Select(level => FormattableString.Invariant($"{level}")));

    /// <summary>Gives a problem the options' table and levels, or else the file's.</summary>
    public static void AddTo(Problem problem, ReadOptions options, RawInstance? raw = null)
    {
        static double[]? Filled(double[]? values, string name) =>
            values is [] ? throw new ArgumentException($"{name} is empty.", name) : values;
        problem.RateTable = Filled(options.RateTable ?? raw?.RateTable, Table);
        problem.PowerLevels = Filled(options.PowerLevels ?? raw?.PowerLevels, Levels);
        if (!problem.RateTable.IsEmpty && (options.MinRatesAreOfSinr
            || (options.MinRates is null && raw?.Fields?.ContainsKey("minSinr") == true)))
        {
            throw new ArgumentException(
                $"minSinr stands for a rate by Shannon's formula, so it does not go with a {Table}. Give minRates.", "minSinr");
        }
    }

    private static string Plain(string text) => text.Trim().ToLowerInvariant().Replace('_', '-').Replace(' ', '-');
}
