using FastRate.Data;

namespace FastRate.Tests.Support;

/// <summary>Reads seeded damaged copies of a file.</summary>
internal static class Damage
{
    public static Task AssertOnlyCleanErrors(byte[] whole, ReadOptions? options) => Task.Run(() =>
    {
        int refused = 0;
        bool isHdf5 = whole.AsSpan().IndexOf("HDF\r\n"u8) >= 0;
        Assert.All(Enumerable.Range(0, 300 * Soak.Scale), seed =>
        {
            var random = new Random(seed);
            byte[] damaged = seed % 4 == 0 ? whole[..random.Next(whole.Length)] : [.. whole];
            for (int changes = seed % 4; changes > 0; changes--)
            {
                // Mostly on or just after bytes in use, since HDF5 is largely padding.
                int at = Enumerable.Range(0, 20).Select(_ => random.Next(whole.Length))
                    .FirstOrDefault(place => whole[place] != 0);
                damaged[Math.Min(at + random.Next(4), whole.Length - 1)] = (byte)(random.Next(3) == 0 ? 255 : random.Next(256));
            }

            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception? error = Record.Exception(() => refused += Fixtures.Read(damaged, options).Count(entry => !entry.IsValid));
            Assert.True(error is null or InvalidDataException, error?.ToString());

            // PureHDF reserves what a damaged size field asks for before its read fails: see the limits in docs/guide/formats.md.
            long allowed = error?.InnerException is IOException && isHdf5 ? int.MaxValue : 200_000_000;
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, allowed);
            refused += error is null ? 0 : 1;
        });
        Assert.True(refused > 30);
    }).WaitAsync(TimeSpan.FromMinutes(Soak.Scale));
}
