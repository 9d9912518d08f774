using FastRate.Data.Text;

namespace FastRate.Data.Arrays;

/// <summary>Picks one of a file's arrays: the one that is named, or the only one that fits. It never guesses.</summary>
internal static class ArrayChoice
{
    private const int Listed = 20;

    public static NumericArray Choose(
        IReadOnlyList<NumericArray> arrays, string? variable, Func<NumericArray, bool> fits, string flag)
    {
        if (variable is not null)
        {
            NumericArray[] named = [.. arrays.Where(array => array.Name == variable.TrimStart('/'))];
            named = named.Length > 0
                ? named
                : [.. arrays.Where(array => array.Name.EndsWith($"/{variable}", StringComparison.Ordinal))];
            return named is [NumericArray only]
                ? only
                : throw new InvalidDataException(
                    $"{flag} {Quoting.Excerpt(variable)} does not name one array. The file holds: {List(arrays)}.");
        }

        // A single number is a setting, such as the noise, unless it is all there is.
        NumericArray[] fitting = [.. arrays.Where(array => array is not UnreadableArray && array.Length > 1 && fits(array))];
        return fitting is [NumericArray fit] ? fit
            : arrays is [NumericArray sole] ? sole
            : fitting.Length > 1 ? throw new InvalidDataException(
                $"The file holds several arrays that fit: {List(fitting)}. Choose one with {flag} NAME.")
            : arrays.Count == 0 ? throw new InvalidDataException("The file holds no arrays.")
            : throw new InvalidDataException($"The file holds no array of the right shape, only: {List(arrays)}.");
    }

    private static string List(IReadOnlyList<NumericArray> arrays) =>
        string.Join(", ", arrays.Take(Listed).Select(array =>
            $"{Quoting.Visible(array.Name)} ({(array is UnreadableArray other ? other.Reason.TrimEnd('.') : array.ShapeText)})"))
        + (arrays.Count > Listed ? $" and {arrays.Count - Listed} more" : "");
}
