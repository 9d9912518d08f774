using System.Reflection.PortableExecutable;
using ScottPlot;
using SkiaSharp;

namespace FastRate.Cli.Plots;

/// <summary>
/// Inter, from the font package's file beside the program. That file is an assembly, which is read and never loaded.
/// </summary>
internal sealed class BundledFont : IFontResolver
{
    public const string Name = "Inter";

    private static readonly Lazy<BundledFont> Registered = new(() =>
    {
        var font = new BundledFont();
        Fonts.FontResolvers.Insert(0, font);
        Fonts.Default = Name;
        return font;
    });

    private readonly byte[] regular = Extract("/Assets/Inter-Regular.ttf");

    public static void Register() => _ = Registered.Value;

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => SKTypeface.FromData(SKData.CreateCopy(regular));

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        CreateTypeface(fontName, false, false);

    // Its one resource has a length, the length of an index, the index (a version, a count, and each file's name, offset
    // and length), and then the files.
    private static byte[] Extract(string wanted)
    {
        using var assembly = new PEReader(File.OpenRead(Path.Combine(AppContext.BaseDirectory, "fonts", "Inter.bin")));
        int address = assembly.PEHeaders.CorHeader!.ResourcesDirectory.RelativeVirtualAddress;
        byte[] resource = [.. assembly.GetSectionData(address).GetContent()];
        using var index = new BinaryReader(new MemoryStream(resource, 4, resource.Length - 4));
        int files = 8 + index.ReadInt32();
        index.ReadInt32();
        for (int left = index.ReadInt32(); left > 0; left--)
        {
            (string name, int offset, int length) = (index.ReadString(), index.ReadInt32(), index.ReadInt32());
            if (name == wanted)
            {
                return resource.AsSpan(files + offset, length).ToArray();
            }
        }

        throw new IOException("The bundled font is damaged. Install the tool again.");
    }
}
