using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace Blond;

/// <summary>What a <see cref="Fact"/> stands for.</summary>
/// <remarks>Checkpoints store these numbers and a scan's journals these names, so neither may change.</remarks>
internal enum FactKind : byte
{
    /// <summary>A number, or a text such as the name of a type.</summary>
    Value = 0,

    /// <summary>A list of numbers. The fact's number is their <see cref="Fact.Digest"/>.</summary>
    Numbers = 1,

    /// <summary>Compiled code. The fact's number tells which function of its source file it is.</summary>
    Code = 2,

    /// <summary>An input whose value cannot be known, such as a file that the code opens by itself.</summary>
    Unknown = 3,

    /// <summary>An input that differs in every process: the clock, or random numbers without a seed.</summary>
    Chance = 4,
}

/// <summary>One thing that stored work depends on.</summary>
/// <param name="Text">What a message shows of it. Empty for a plain number.</param>
/// <param name="Number">The value of a plain number. For other facts, see <see cref="FactKind"/>.</param>
internal readonly record struct Fact(string Text, double Number = 0)
{
    /// <summary>How far, relatively, a number may differ that was worked out on another kind of machine.</summary>
    private const double Rounding = 1e-13;

    private const int HashBytes = 16;

    public FactKind Kind { get; init; }

    /// <summary>The hash of all that <see cref="Text"/> and <see cref="Number"/> leave out; null if they say everything.</summary>
    public string? Hash { get; init; }

    /// <summary>Whether it stands for an input that two runs cannot compare.</summary>
    public bool IsUnknown => Kind is FactKind.Unknown or FactKind.Chance;

    public static string HashOf(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes), 0, HashBytes);

    /// <summary>The hash of a list of texts. Each is preceded by its length, so that "ab", "c" differs from "a", "bc".</summary>
    public static string HashOf(params IEnumerable<string?> texts)
    {
        var joined = new StringBuilder();
        foreach (var text in texts)
        {
            joined.Append(text?.Length ?? -1).Append(':').Append(text);
        }

        return HashOf(Encoding.UTF8.GetBytes(joined.ToString()));
    }

    /// <summary>A fact that shows only <paramref name="text"/>, and keeps its content as a hash.</summary>
    /// <remarks>Users' texts are kept so, since they may be paths or passwords.</remarks>
    public static Fact Hidden(string text, params IEnumerable<string?> content) => new(text) { Hash = HashOf(content) };

    /// <param name="numbers">The numbers.</param>
    /// <param name="count">How many a message says they are: a complex number counts once.</param>
    public static Fact OfNumbers(ReadOnlySpan<double> numbers, int count)
    {
        // In portions, since the bytes of a long list outnumber what a span can count.
        const int portion = 1 << 24;
        List<string> hashes = [];
        var rest = numbers;
        while (!rest.IsEmpty)
        {
            var length = Math.Min(portion, rest.Length);
            hashes.Add(HashOf(MemoryMarshal.AsBytes(rest[..length])));
            rest = rest[length..];
        }

        return new Fact(Format.Count(count, "number"), Digest(numbers)) { Kind = FactKind.Numbers, Hash = HashOf(hashes) };
    }

    /// <summary>One number for many, which their rounding hardly changes.</summary>
    /// <remarks>
    /// Each number adds the logarithm of its size, so that small ones count as much as large ones.
    /// Its weight depends on its place, so that the order counts too.
    /// </remarks>
    public static double Digest(ReadOnlySpan<double> numbers)
    {
        var sum = 0.0;
        var weight = 0.0;
        foreach (var number in numbers)
        {
            // Steps of the golden ratio, modulo 1, never repeat.
            weight += 0.6180339887498949;
            if (weight >= 1)
            {
                weight -= 1;
            }

            sum += (1 + weight) * SizeOf(number);
        }

        return sum;
    }

    public bool MatchesWithinRounding(Fact other)
    {
        var allowed = Rounding * Math.Min(Math.Abs(Number), Math.Abs(other.Number));
        var isClose = Number.Equals(other.Number) || Math.Abs(Number - other.Number) <= allowed;
        return Text == other.Text && isClose;
    }

    /// <summary>Saves or restores the text and the number alone, as descriptions and calls store them.</summary>
    public Fact Kept(StateStream state)
    {
        var text = state.Kept(Text ?? "");
        var number = state.Kept(Number);
        return new Fact(text, number);
    }

    /// <summary>Saves or restores the kind and the hash too.</summary>
    public Fact KeptWhole(StateStream state)
    {
        var plain = Kept(state);
        var kind = (FactKind)state.Kept((byte)Kind);
        var hash = state.Kept(Hash ?? "");
        return plain with { Kind = kind, Hash = hash.Length == 0 ? null : hash };
    }

    /// <summary>How this differs from an earlier value, to follow its name in a sentence.</summary>
    public string Against(Fact earlier)
    {
        if (Kind == FactKind.Code || (Text.Length > 0 && Text == earlier.Text))
        {
            return Kind == FactKind.Numbers ? $"({Text}) has other values" : "has changed";
        }

        var lookAlike = Format.Plain(Number) == Format.Plain(earlier.Number);
        var digits = lookAlike ? 17 : 6;
        string Write(Fact fact) => fact.Text.Length > 0 ? fact.Text : Format.Plain(fact.Number, digits: digits);
        return $"is {Write(this)}, but was {Write(earlier)}";
    }

    /// <summary>What a number adds to a <see cref="Digest"/>. The constants tell zero, infinity or NaN, and the two signs apart.</summary>
    private static double SizeOf(double number)
    {
        if (number == 0)
        {
            return 1;
        }

        if (!double.IsFinite(number))
        {
            return 2;
        }

        return Math.Log(Math.Abs(number)) + (number > 0 ? 100 : 200);
    }
}
