using FastRate.Model;
using FastRate.Numerics;

namespace FastRate.Data.Reading;

/// <summary>The fields that may come from columns, from a variable or from another file, as people name them.</summary>
internal static class FieldNames
{
    public static IReadOnlyList<Field> Readable { get; } =
        Array.FindAll(Field.All, one => one.Unit is not (Unit.Objective or Unit.Switch));

    /// <summary>By its name or its flag's, in any case and with any punctuation.</summary>
    public static Field? Called(string text) => Readable.FirstOrDefault(field => Bare(field.Name) == Bare(text));

    public static double RateOfSinr(double sinr) => sinr >= 0
        ? Logarithm.OfOnePlus(sinr) / Logarithm.Ln2
        : throw new ArgumentException(FormattableString.Invariant($"minSinr is {sinr}, but it must be at least 0."));

    public static bool NeedsStations(this Field field) => field.Id is FieldId.Serving or FieldId.StationPower;

    /// <summary>
    /// Whether a shape that fits both the carriers and the links or instances is the latter's, as it was before the field could
    /// differ by carrier.
    /// </summary>
    public static bool PrefersLinks(this Field field) => field.Id == FieldId.MaxCarrierPower;

    /// <summary>Whether an array's name, after any struct or group, suggests that it holds this field.</summary>
    public static bool IsSuggestedBy(this Field field, string arrayName) =>
        Bare(arrayName.Split('/', '.')[^1]) is string bare && (bare == Bare(field.Name) || field.Aliases.Contains(bare));

    private static string Bare(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();
}
