using FastRate.Data.Text;

namespace FastRate.Data.Arrays;

/// <summary>Picks one of a file's arrays: the one that is named, or the only one that fits best. It never guesses.</summary>
internal static class ArrayChoice
{
    private const int Listed = 20;

    /// <summary>A field of a struct or group may be named with dots or slashes, and by the end of its path alone.</summary>
    public static NumericArray Named(IReadOnlyList<NumericArray> arrays, string name, string flag)
    {
        static string Path(string text) => text.Replace('.', '/').TrimStart('/');
        Func<NumericArray, bool>[] ways =
        [
            array => array.Name == name.TrimStart('/'),
            array => Path(array.Name) == Path(name),
            array => Path(array.Name).EndsWith($"/{Path(name)}", StringComparison.Ordinal),

            // Octave keeps each variable in a group, as a dataset of this name.
            array => $"{Path(array.Name)}/value" == Path(name),
        ];
        return ways.Select(way => arrays.Where(way).ToArray()).FirstOrDefault(named => named.Length > 0) is [NumericArray only]
            ? only
            : throw new InvalidDataException(
                $"{flag} {Quoting.Excerpt(name)} does not name one array. The file holds: {List(arrays)}.");
    }

    /// <param name="arrays">All of the file's.</param>
    /// <param name="variable">The one that the user named, if any.</param>
    /// <param name="fit">0 for an array that does not fit. Of the others, only those that fit best are considered.</param>
    /// <param name="flag">With which the user names one.</param>
    /// <param name="advice">For a file in which none fits.</param>
    public static NumericArray Choose(
        IReadOnlyList<NumericArray> arrays, string? variable, Func<NumericArray, int> fit, string flag, string advice = "")
    {
        if (variable is not null)
        {
            return Named(arrays, variable, flag);
        }

        // A single number is a setting, such as the noise, unless it is all there is. A struct comes after all else.
        NumericArray[] fitting = [.. arrays.Where(array => array is not UnreadableArray && array.Length > 1 && fit(array) > 0)
            .GroupBy(array => (!array.IsInStruct, fit(array))).MaxBy(group => group.Key) ?? Enumerable.Empty<NumericArray>()];
        return fitting is [NumericArray best] ? best
            : arrays is [NumericArray sole] ? sole
            : fitting.Length > 1 ? throw new InvalidDataException(
                $"The file holds several arrays that fit: {List(fitting)}. Choose one with {flag} NAME.")
            : arrays.Count == 0 ? throw new InvalidDataException("The file holds no arrays.")
            : throw new InvalidDataException($"The file holds no array of the right shape, only: {List(arrays)}.{advice}");
    }

    /// <summary>Says which array was read; null if the user named it, or there is no other.</summary>
    public static string? Note(IReadOnlyList<NumericArray> arrays, NumericArray chosen, string? variable, string flag) =>
        variable is null && arrays.Count > 1
            ? $"{List([chosen])} was read. The file also holds {List([.. arrays.Except([chosen])])}. {flag} NAME chooses another."
            : null;

    private static string List(IReadOnlyList<NumericArray> arrays) =>
        string.Join(", ", arrays.Take(Listed).Select(array =>
            $"{Quoting.Visible(array.Name)} ({(array is UnreadableArray other ? other.Reason.TrimEnd('.') : array.ShapeText)})"))
        + (arrays.Count > Listed ? $" and {arrays.Count - Listed} more" : "");
}
