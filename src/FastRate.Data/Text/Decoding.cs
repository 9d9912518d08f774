using System.Text;

namespace FastRate.Data.Text;

/// <summary>Tells the encoding of a text file from its first bytes.</summary>
internal static class Decoding
{
    /// <summary>
    /// A byte-order mark or the zero bytes of ASCII give UTF-16 or UTF-32. The rest is UTF-8, or failing that Windows-1252.
    /// </summary>
    public static Encoding Detect(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new LegacyFallback()),
    };

    public static string Preview(ReadOnlySpan<byte> head) => Detect(head).GetString(head).TrimStart('\uFEFF');

    public static bool IsText(ReadOnlySpan<byte> head) =>
        !Preview(head).TrimEnd('\0', '\x1A').Any(letter => letter is < '\t' or (> '\r' and < ' ' and not '\e'));

    // Digits are the same in every legacy code page, so a wrong guess can only misspell a name.
    private sealed class LegacyFallback : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new LegacyBuffer();
    }

    private sealed class LegacyBuffer : DecoderFallbackBuffer
    {
        private string pending = "";
        private int next;

        public override int Remaining => pending.Length - next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            (pending, next) = (CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown), 0);
            return true;
        }

        public override char GetNextChar() => next < pending.Length ? pending[next++] : '\0';

        public override bool MovePrevious() => next > 0 && --next >= 0;
    }
}
