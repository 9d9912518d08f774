namespace FastRate.Data.Text;

internal static class Counting
{
    /// <summary>Such as "1 instance" or "1,200 instances".</summary>
    public static string Of(long count, string noun) =>
        FormattableString.Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");
}
