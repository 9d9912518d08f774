namespace FastRate.Data.Reading;

/// <summary>What to do with a file that is never read.</summary>
internal static class Advice
{
    public const string Torch = "This is a PyTorch file. It holds a pickle, which can run code and is never read. "
        + "If you trust it, convert it in Python: numpy.save('gains.npy', torch.load(FILE, map_location='cpu').detach().numpy())";

    public const string ObjectArray = "holds pickled Python objects, which are never read. "
        + "If you trust it, convert it in Python: numpy.save('gains.npy', numpy.load(FILE, allow_pickle=True).astype(float))";

    private const string Pickle = "This is a Python pickle, which can run code and is never read. "
        + "If you trust it, convert it in Python: numpy.save('gains.npy', pickle.load(open(FILE, 'rb')))";

    /// <summary>The first two versions of a pickle are nearly text, and name a module in their first line.</summary>
    public static bool IsOldPickle(ReadOnlySpan<byte> head) =>
        head.StartsWith("(lp0\n"u8) || head.StartsWith("(dp0\n"u8) || head.StartsWith("]q\0"u8) || head.StartsWith("}q\0"u8)
        || (head.StartsWith("cnumpy"u8) && head.IndexOf("\n_reconstruct\n"u8) > 0) || head.StartsWith("ccopy_reg\n"u8);

    public static string OnUnknown(ReadOnlySpan<byte> head) => head switch
    {
        [0x1F, 0x8B, ..] => "This is a gzip file. Decompress it first, or pipe it in: zcat FILE | fastrate solve -",
        [0x80, 2, 0x8A, 0x0A, 0x6C, 0xFC, ..] => Torch,
        _ when head is [0x80, >= 2 and <= 5, ..] || IsOldPickle(head) => Pickle,
        _ when head.StartsWith("Octave-1-"u8) => "This is Octave's binary format. In Octave, save it again with save -v7.",
        [_, _, _, _, _, _, _, _, _, _, _, _, 0 or 1, 0, 0, 0 or 1, ..] and ([_, _, 0, 0, ..] or [0, 0, ..]) =>
            "This looks like a MAT file of version 4, which is not read. "
            + "In MATLAB, load it and save it again with save(file, name, '-v7').",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "This is an old or encrypted workbook. Save it as .xlsx without a password, or as CSV.",
        _ => "The format is not one that can be read: JSON, JSON Lines, CSV or other text, XLSX, NPY, NPZ, MAT or HDF5.",
    };
}
