namespace FastRate.Data.Arrays;

/// <summary>What a table of text or a sheet says beside its numbers.</summary>
internal sealed record TableFacts
{
    /// <summary>Such as "lines 2 to 5: ".</summary>
    public string Place { get; init; } = "";

    /// <summary>Sentences that may explain a wrong shape.</summary>
    public string Hint { get; init; } = "";

    /// <summary>The corner, and the labels of the first rows.</summary>
    public string[] RowLabels { get; init; } = [];

    public string[] ColumnLabels { get; init; } = [];

    /// <summary>The first row that was kept reads 0, 1, 2, … or 1, 2, 3, …, and so may be a header.</summary>
    public int? HeaderFrom { get; init; }

    /// <summary>Likewise the first column, which may be an index.</summary>
    public int? IndexFrom { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>A table without the first row or column, where those may be labels.</summary>
internal readonly record struct Trimming(long Rows, long Columns, int FirstRow, int FirstColumn)
{
    /// <summary>The table as it is comes first.</summary>
    public static IEnumerable<Trimming> Of(long rows, long columns, TableFacts? facts) =>
        from row in Enumerable.Range(0, facts?.HeaderFrom is null || rows < 2 ? 1 : 2)
        from column in Enumerable.Range(0, facts?.IndexFrom is null || columns < 2 ? 1 : 2)
        select new Trimming(rows - row, columns - column, row, column);

    /// <summary>Where a number lies in the whole table, row after row.</summary>
    public long PlaceOf(long row, long column) => ((row + FirstRow) * (Columns + FirstColumn)) + column + FirstColumn;

    /// <summary>Null unless a row or column that pandas might have written is taken for numbers.</summary>
    public string? Doubt(TableFacts? facts) =>
        FirstRow == 0 && facts?.HeaderFrom == 0 && Columns > 1
            ? "its first row counts up from 0 like a header, but was read as numbers."
        : FirstColumn == 0 && facts?.IndexFrom == 0 && Rows > 1
            ? "its first column counts up from 0 like an index, but was read as numbers."
        : null;
}
