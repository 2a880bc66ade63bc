using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>NumPy's <c>.npy</c> files, and the ZIP archives of them that <c>savez</c> writes. Pickled objects are never loaded.</summary>
internal static partial class NumPyLayout
{
    private const string Extension = ".npy";
    private const int LongestHeader = 65_536;

    public static StoredArray Single(Stream stream) => Describe("", stream.Length, () =>
    {
        stream.Position = 0;
        return stream;
    }) ?? throw new InvalidDataException("it holds text, records or Python objects, and no plain numbers");

    /// <summary>Entries that are no plain numbers are left out.</summary>
    public static IEnumerable<StoredArray> Archive(ZipArchive archive) => archive.Entries
        .Where(entry => entry.FullName.EndsWith(Extension, StringComparison.Ordinal))
        .Select(entry => Describe(entry.FullName[..^Extension.Length], entry.Length, entry.Open))
        .OfType<StoredArray>();

    private static StoredArray? Describe(string name, long bytes, Func<Stream> open)
    {
        var header = ReadHeader(open());
        if (Element().Match(header) is not { Success: true } element)
        {
            return null;
        }

        var (kind, size) = (element.Groups["kind"].Value[0], int.Parse(element.Groups["size"].Value, CultureInfo.InvariantCulture));
        long[] shape = Shape().Match(header) is { Success: true } axes ? [.. axes.Groups["length"].Captures.Select(length => long.Parse(length.Value, CultureInfo.InvariantCulture))]
            : throw new InvalidDataException("its header gives no shape");
        var (parts, count) = (kind == 'c' ? 2 : 1, shape.Aggregate(1.0, (product, length) => product * length));
        return count * size > bytes ? throw new InvalidDataException("it is shorter than its header says") : new(name, shape, kind == 'c', "", () =>
        {
            var stream = open();
            ReadHeader(stream);
            var values = ReadNumbers(stream, kind, size / parts, (int)count * parts, swap: element.Groups["order"].Value == ">");
            return shape is [var rows, var columns] && ColumnMajor().IsMatch(header)
                ? StoredArray.ByRows(values, (int)rows, (int)columns, parts)
                : values;
        });
    }

    private static string ReadHeader(Stream stream)
    {
        using var reader = new BinaryReader(stream, Encoding.UTF8, leaveOpen: true);
        var length = reader.ReadBytes(8) switch
        {
            [0x93, .., 1, _] => reader.ReadUInt16(),
            [0x93, .., 2 or 3, _] => reader.ReadUInt32(),
            _ => throw new InvalidDataException("its version of the format is unknown"),
        };
        return length <= LongestHeader ? Encoding.UTF8.GetString(reader.ReadBytes((int)length)) : throw new InvalidDataException("its header is too long");
    }

    private static double[] ReadNumbers(Stream stream, char kind, int size, int count, bool swap)
    {
        double[] As<T>() where T : unmanaged, INumberBase<T>
        {
            var numbers = new T[count];
            foreach (var start in Enumerable.Range(0, (count >> 20) + 1).Select(chunk => chunk << 20))
            {
                var bytes = MemoryMarshal.AsBytes(numbers.AsSpan(start, Math.Min(1 << 20, count - start)));
                stream.ReadExactly(bytes);
                for (var i = 0; swap && i < bytes.Length; i += size)
                {
                    bytes.Slice(i, size).Reverse();
                }
            }

            return numbers as double[] ?? Widening.Of<T>(numbers);
        }

        return (kind, size) switch
        {
            ('f' or 'c', 8) => As<double>(),
            ('f' or 'c', 4) => As<float>(),
            ('f', 2) => As<Half>(),
            ('i', 8) => As<long>(),
            ('i', 4) => As<int>(),
            ('i', 2) => As<short>(),
            ('i', 1) => As<sbyte>(),
            ('u', 8) => As<ulong>(),
            ('u', 4) => As<uint>(),
            ('u', 2) => As<ushort>(),
            ('u' or 'b', 1) => As<byte>(),
            _ => throw new InvalidDataException(Invariant($"its numbers of {size} bytes have no portable form")),
        };
    }

    [GeneratedRegex("""'descr':\s*'(?<order>[<>|=])(?<kind>[fciub])(?<size>[0-9]{1,2})'""")]
    private static partial Regex Element();

    [GeneratedRegex(@"'shape':\s*\((?>\s*(?<length>[0-9]{1,18})L?,?)*\s*\)")]
    private static partial Regex Shape();

    [GeneratedRegex(@"'fortran_order':\s*True")]
    private static partial Regex ColumnMajor();
}
