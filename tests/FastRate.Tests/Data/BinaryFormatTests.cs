using System.IO.Compression;
using FastRate.Data;
using FastRate.Data.Arrays;

namespace FastRate.Tests.Data;

public class BinaryFormatTests
{
    private static readonly Dictionary<string, ReadOptions> Conventions = new()
    {
        ["transmitter-amplitude.npy"] = Fixtures.Options with { Rows = RowMeaning.Transmitter, Gains = GainUnit.Amplitude },
        ["db.npy"] = Fixtures.Options with { Gains = GainUnit.Db },
        ["loss-db.npy"] = Fixtures.Options with { Gains = GainUnit.LossDb },
        ["cube.npy"] = Fixtures.Options with { BatchAxis = BatchAxis.First },
        ["flat-rows.npy"] = Fixtures.Options with { Layout = Layout.FlatRows },
        ["flat-columns.mat"] = Fixtures.Options with { Layout = Layout.FlatColumns },
        ["stacked.npy"] = Fixtures.Options with { Layout = Layout.Stacked },
        ["stacked.xlsx"] = Fixtures.Options with { Layout = Layout.Stacked },
        ["beside.mat"] = Fixtures.Options with { Variable = "ch.in.G" },
        ["two.npz"] = Fixtures.Options with { Variable = "test" },
    };

    public static TheoryData<string> Readable =>
        [.. Directory.GetFiles(Fixtures.PathOf("")).Select(path => Path.GetFileName(path))
            .Except(["pickle.npy", "tensor.pt", "version4.mat", "big-endian.h5", "three-links.json"]).Order()];

    [Theory]
    [MemberData(nameof(Readable))]
    public void EveryFormatAndConventionGivesTheSameBatch(string name)
    {
        ProblemEntry[] entries = Fixtures.Read(Fixtures.Bytes(name), Conventions.GetValueOrDefault(name));
        Assert.Equal(name.Contains("sparse", StringComparison.Ordinal) ? 1 : name == "cube.npy" ? 3 : 5, entries.Length);

        // Only decibels cannot hold the gains exactly.
        double tolerance = name.Contains("db", StringComparison.Ordinal) ? 1e-12 : 0;
        Assert.All(entries, entry => Assert.All(
            Fixtures.Gains[entry.Index].Zip(Fixtures.GainsOf(entry)), pair => Assert.Equal(pair.First, pair.Second, tolerance)));
    }

    [Theory]
    [MemberData(nameof(Readable))]
    public void EveryFormatAndLayoutHoldsCarriersWhereItHoldsABatch(string name)
    {
        ReadOptions options = Conventions.GetValueOrDefault(name, Fixtures.Options) with { Links = 2 };
        Problem problem = Fixtures.Read(Fixtures.Bytes(name), options with { Carriers = true }).Single().Problem!;
        Assert.True(problem.HasCarriers);
        Assert.Equal(Fixtures.Read(Fixtures.Bytes(name), options).SelectMany(Fixtures.GainsOf), problem.Gains.ToArray());
    }

    [Theory]
    [InlineData("cube.npy", "--batch-axis first or --batch-axis last")]
    [InlineData("two.npz", "train (5 × 3 × 3), test (5 × 3 × 3). Choose one with --variable")]
    [InlineData("pickle.npy", "pickled")]
    [InlineData("tensor.pt", "torch.load")]
    [InlineData("flat-rows.npy", "--layout flat-rows")]
    [InlineData("flat-columns.mat", "--layout flat-columns")]
    [InlineData("stacked.xlsx", "--layout stacked")]
    [InlineData("version4.mat", "version 4")]
    [InlineData("big-endian.h5", "little-endian")]
    [InlineData("loss-db.npy", "--gains db")]
    public void WhatIsAmbiguousOrUnsupportedIsRefusedWithAdvice(string name, string advice) =>
        Assert.Contains(advice, Fixtures.ErrorOf(() => Fixtures.Read(Fixtures.Bytes(name))), StringComparison.Ordinal);

    [Fact]
    public void LinksAndTakeKeepTheTopLeftOfTheFirstInstances()
    {
        ProblemEntry[] entries = Fixtures.Read(Fixtures.Bytes("last.mat"), Fixtures.Options with { Links = 2, Take = 2 });
        Assert.Equal(Fixtures.Gains[..2].Select(gains => new[] { gains[0], gains[1], gains[3], gains[4] }),
            entries.Select(Fixtures.GainsOf));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ABatchLongerThanOneBlockStaysInOrder(bool batchFirst)
    {
        const int Count = 70_000;
        double[] values =
            [.. Enumerable.Range(0, 4 * Count).Select(i => batchFirst ? i : (double)((i % Count * 4) + (i / Count)))];
        byte[] file =
            [.. NpyHeader.Write("<f8", batchFirst ? [Count, 2, 2] : [2, 2, Count]), .. values.SelectMany(BitConverter.GetBytes)];
        Assert.Equal(Enumerable.Range(0, 4 * Count).Select(i => (double)i), Fixtures.Read(file).SelectMany(Fixtures.GainsOf));
    }

    [Fact]
    public void AHeaderThatPromisesTooMuchIsRefusedBeforeAnythingIsAllocated()
    {
        byte[] tooLong = NpyHeader.Write("<f8", 1_000_000_000_000, 4, 4);
        using var zip = new MemoryStream();
        using (var archive = new ZipArchive(zip, ZipArchiveMode.Create, leaveOpen: true))
        {
            using Stream entry = archive.CreateEntry("wide.npy").Open();
            entry.Write([.. NpyHeader.Write("|u1", 5000, 5000), .. new byte[5000 * 5000]]);
        }

        byte[] tooWide = zip.ToArray();
        long before = GC.GetAllocatedBytesForCurrentThread();
        string? error = Fixtures.ErrorOf(() => Fixtures.Read(tooLong));
        Assert.Contains("promises 128000000000000 bytes", error, StringComparison.Ordinal);
        Assert.Contains("limit of 4096", Fixtures.ErrorOf(() => Fixtures.Read(tooWide)), StringComparison.Ordinal);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2_000_000);
    }

    [Theory]
    [MemberData(nameof(Readable))]
    [InlineData("three-links.json")]
    public Task CutAndCorruptedFilesGiveOnlyCleanErrors(string name) =>
        Damage.AssertOnlyCleanErrors(Fixtures.Bytes(name), Conventions.GetValueOrDefault(name));
}
