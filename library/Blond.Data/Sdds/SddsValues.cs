using System.Text;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Blond;

/// <summary>Takes the values of a binary SDDS file from its stream, one after another.</summary>
internal sealed class SddsValues(Stream stream, bool isBigEndian)
{
    private readonly byte[] buffer = new byte[16];

    public long BytesLeft { get; private set; } = stream.Length - stream.Position;

    /// <summary>The size of a value. A string has its length in four bytes, and then its characters.</summary>
    public static int LeastBytes(SddsField field) => field.Type switch
    {
        "character" => 1,
        "short" or "ushort" => 2,
        "float" or "long" or "ulong" or "string" => 4,
        "double" or "long64" or "ulong64" => 8,
        "longdouble" => 16,
        _ => throw UnknownType(field),
    };

    /// <summary>A count that does not fit 32 bits follows the lowest 32-bit number, in 64 bits.</summary>
    public long RowCount()
    {
        long count = ReadInt32LittleEndian(Next(4));
        if (count == int.MinValue)
        {
            count = ReadInt64LittleEndian(Next(8));
        }

        return count >= 0 ? count : throw new EndOfStreamException();
    }

    /// <summary>The length of a string, or of an array's axis.</summary>
    public int Length()
    {
        var length = ReadInt32LittleEndian(Next(4));
        return length >= 0 && length <= BytesLeft ? length : throw new EndOfStreamException();
    }

    public string Text(SddsField field)
    {
        var bytes = new byte[field.Type == "character" ? 1 : Length()];
        Fill(bytes);
        return Encoding.UTF8.GetString(bytes);
    }

    public double Number(SddsField field) => field.Type switch
    {
        "double" => ReadDoubleLittleEndian(Next(8)),
        "float" => ReadSingleLittleEndian(Next(4)),
        "long" => ReadInt32LittleEndian(Next(4)),
        "ulong" => ReadUInt32LittleEndian(Next(4)),
        "long64" => ReadInt64LittleEndian(Next(8)),
        "ulong64" => ReadUInt64LittleEndian(Next(8)),
        "short" => ReadInt16LittleEndian(Next(2)),
        "ushort" => ReadUInt16LittleEndian(Next(2)),
        "longdouble" when !isBigEndian => Extended(Next(16)),
        "longdouble" => throw new InvalidDataException("a big-endian longdouble has no portable form"),
        _ => throw UnknownType(field),
    };

    // The 80-bit format of x86: 64 bits of mantissa with the point after the first, 15 of exponent, and the sign.
    private static double Extended(ReadOnlySpan<byte> bytes)
    {
        const int bias = 16383, notFinite = 0x7FFF;
        var mantissa = ReadUInt64LittleEndian(bytes);
        var signAndExponent = ReadInt16LittleEndian(bytes[8..]);
        var exponent = signAndExponent & notFinite;
        if (exponent == notFinite && mantissa << 1 != 0)
        {
            return double.NaN;
        }

        var magnitude = Math.ScaleB(mantissa, exponent - bias - 63);
        return signAndExponent < 0 ? -magnitude : magnitude;
    }

    private static InvalidDataException UnknownType(SddsField field) =>
        new($"\"{Source.Printable(field.Name)}\" has the unknown type \"{Source.Printable(field.Type)}\"");

    /// <summary>The bytes of the next number, lowest first.</summary>
    private Span<byte> Next(int size)
    {
        var bytes = buffer.AsSpan(0, size);
        Fill(bytes);
        if (isBigEndian)
        {
            bytes.Reverse();
        }

        return bytes;
    }

    private void Fill(Span<byte> bytes)
    {
        stream.ReadExactly(bytes);
        BytesLeft -= bytes.Length;
    }
}
