using System.Text;
using FastRate.Data;

namespace FastRate.Tests.Support;

/// <summary>The files that make_fixtures.py wrote, and the batch that they hold.</summary>
internal static class Fixtures
{
    public static readonly ReadOptions Options = new() { Noise = [0.1], MaxPower = [1] };

    public static readonly double[][] Gains =
        [.. Enumerable.Range(0, 5).Select(n => Enumerable.Range(0, 9).Select(i => Gain(n, i / 3, i % 3)).ToArray())];

    public static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", name);

    public static byte[] Bytes(string name) => File.ReadAllBytes(PathOf(name));

    public static ProblemEntry[] Read(byte[] content, ReadOptions? options = null)
    {
        using var file = ProblemFile.Open(new MemoryStream(content), options ?? Options);
        return [.. file.Read()];
    }

    public static ProblemEntry[] Read(string text, ReadOptions? options = null) => Read(Encoding.UTF8.GetBytes(text), options);

    public static double[] GainsOf(ProblemEntry entry) =>
        entry.IsValid ? entry.Problem.Gains.ToArray() : throw new InvalidOperationException(entry.Error);

    /// <summary>The error of the file, or else of its first instance.</summary>
    public static string? ErrorOf(Func<ProblemEntry[]> read)
    {
        try
        {
            return read()[0].Error;
        }
        catch (InvalidDataException error)
        {
            return error.Message;
        }
    }

    private static double Gain(int instance, int k, int l) =>
        Math.Pow((((7 * instance) + (5 * k) + (2 * l) + (instance * k * l)) % 11) + (k == l ? 4 : 0), 2);
}
