using FastRate.Model;

namespace FastRate.Native;

/// <summary>Checks what comes in from C, and turns exceptions into codes with a message.</summary>
internal static unsafe class Boundary
{
    private const int LongestError = 1024, LargestStruct = 4096;
    private const string NoMemory = "There is not enough memory. Under a limit on the address space, raise the limit, "
        + "solve fewer instances a call, or give the heap more with DOTNET_GCRegionRange.";

    // Pinned, so that C may keep the pointer, and collected with its thread.
    [ThreadStatic]
    private static byte[]? lastError;

    public static byte* LastError => lastError is null ? Constant("\0"u8) : Constant(lastError);

    /// <summary>The address of bytes that never move.</summary>
    public static byte* Constant(ReadOnlySpan<byte> text)
    {
        fixed (byte* start = text)
        {
            return start;
        }
    }

    public static Span<TItem> Span<TItem>(TItem* data, nuint count, string name)
        where TItem : unmanaged
    {
        if (count > int.MaxValue)
        {
            throw new ArgumentException($"{name} has {count} elements, but one call takes up to {int.MaxValue}.");
        }

        return data is null && count > 0 ? throw new ArgumentException($"{name} is null.") : new(data, (int)count);
    }

    /// <summary>The size that a struct states. It may be from a newer header, or be one of the earlier sizes.</summary>
    public static uint SizeOf<TStruct>(TStruct* given, string name, ReadOnlySpan<uint> earlierSizes = default)
        where TStruct : unmanaged
    {
        uint size = given is null ? throw new ArgumentException($"{name} is null.") : *(uint*)given;
        return (size >= sizeof(TStruct) && size <= LargestStruct && size % 8 == 0) || earlierSizes.Contains(size)
            ? size
            : throw new ArgumentException(
                $"{name}.struct_size is {size}, but the struct has {sizeof(TStruct)} bytes. Start from its _INIT macro.");
    }

    /// <summary>
    /// Fields that the caller's header lacks are 0. Those that this release does not know must be unused: a constraint is never
    /// dropped silently.
    /// </summary>
    public static TStruct Read<TStruct>(TStruct* given, string name, ReadOnlySpan<uint> earlierSizes = default)
        where TStruct : unmanaged
    {
        if (given is not null && *(uint*)given == sizeof(TStruct))
        {
            return *given;
        }

        var bytes = new ReadOnlySpan<byte>(given, (int)SizeOf(given, name, earlierSizes));
        int known = Math.Min(bytes.Length, sizeof(TStruct));
        if (bytes[known..].ContainsAnyExcept((byte)0))
        {
            throw new ArgumentException($"{name} uses a field of a newer release than this library.");
        }

        TStruct copy = default;
        bytes[..known].CopyTo(new(&copy, known));
        return copy;
    }

    /// <summary>Writes only the fields that the caller's header has. Those that this release does not know are 0.</summary>
    public static void Write<TStruct>(TStruct value, void* target, uint size)
        where TStruct : unmanaged
    {
        if (size == sizeof(TStruct))
        {
            *(TStruct*)target = value;
            return;
        }

        var bytes = new Span<byte>(target, (int)size);
        int known = Math.Min(bytes.Length, sizeof(TStruct));
        new ReadOnlySpan<byte>(&value, known).CopyTo(bytes);
        bytes[known..].Clear();
    }

    /// <summary>Writes as many whole characters as fit before a closing zero.</summary>
    public static void WriteText(string? text, Span<byte> target)
    {
        System.Text.Unicode.Utf8.FromUtf16(text, target[..^1], out _, out int written);
        target[written] = 0;
    }

    public static ErrorCode Fail(Exception error)
    {
        try
        {
            lastError ??= GC.AllocateArray<byte>(LongestError, pinned: true);
            WriteText(error is OutOfMemoryException ? NoMemory : error.Reason(), lastError);
        }
        catch (OutOfMemoryException)
        {
            return ErrorCode.Memory;
        }

        return error switch
        {
            ArgumentException or ObjectDisposedException => ErrorCode.Argument,
            InvalidOperationException => ErrorCode.Busy,
            DllNotFoundException or EntryPointNotFoundException or NotSupportedException => ErrorCode.Highs,
            OutOfMemoryException => ErrorCode.Memory,
            _ => ErrorCode.Internal,
        };
    }
}
