using FastRate.Data.Arrays;

namespace FastRate.Data.Layouts;

/// <summary>Names the layouts that would fit a table.</summary>
internal static class LayoutAdvice
{
    /// <summary>Sentences to append to an error; empty for an array that is no table.</summary>
    public static string For(NumericArray array)
    {
        if (array.Shape is not ([> 1] or [> 0, > 0]))
        {
            return "";
        }

        long width = array.Shape[^1], most = (long)Math.Sqrt(width - 1);
        string?[] ways =
        [
            width > 1 && FlatInstances.Fits(array, Layout.FlatRows, null) ? "--layout flat-rows if each row is a matrix" : null,
            array.Shape is [> 1, _] && FlatInstances.Fits(array, Layout.FlatColumns, null)
                ? "--layout flat-columns if each column is a matrix"
                : null,
            width > 1 && StackedInstances.Fits(array) ? "--layout stacked if matrices stand under each other" : null,
            ListedInstance.Fits(array) ? "--layout list if a row is a transmitter, a receiver and a gain" : null,
            most > 1 && ColumnPlan.LinksOf(width) is null
                ? $"--columns skip:{width - (most * most)},gains:{most * most} or the like if each row holds a matrix and more"
                : null,
        ];
        return ways.Any(way => way is not null)
            ? $" Use {string.Join("; or ", ways.OfType<string>())}."
            : " No --layout fits that shape either.";
    }
}
