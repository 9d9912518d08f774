using System.Text.RegularExpressions;
using FastRate.Data.Text;

namespace FastRate.Data.Hdf5;

/// <summary>Turns PureHDF's exceptions, which are of every kind, into their cause.</summary>
internal static partial class Hdf5Faults
{
    public const string Gzip = Copy + " and compression='gzip'.";
    private const string Copy = "In Python, copy the array with h5py";

    public static InvalidDataException Explain(Exception error, string format)
    {
        if (error.GetBaseException() is InvalidDataException ours && ours.Message.StartsWith("A chunk", StringComparison.Ordinal))
        {
            return ours;
        }

        string message = Quoting.Visible(error.GetBaseException().Message);
        string? feature = MissingFilter().Match(message) is { Success: true } filter
                ? $"is compressed with the filter '{filter.Groups["name"]}' ({filter.Groups["id"]}), "
                    + $"and only gzip and LZF are read. {Gzip}"
            : message.Contains("layout message version '5'", StringComparison.Ordinal)
                ? $"uses the newest layout of HDF5 2.0, from libver='latest', which is not read. {Copy} and libver='v114'."
            : message.Contains("byte order", StringComparison.OrdinalIgnoreCase)
                ? $"holds big-endian numbers, and only little-endian ones are read. {Copy} and dtype='<f8'."
            : null;
        return new(
            $"This {format} file {feature ?? $"is damaged, or uses a feature that cannot be read: {message}"}", error);
    }

    [GeneratedRegex(@"Could not find filter '(?<name>[^']*)' with ID '(?<id>\d+)'")]
    private static partial Regex MissingFilter();
}
