using System.Security.Cryptography;
using System.Text;

namespace Blond;

/// <summary>The short hashes that name points and fingerprints. Stored scans depend on them, so they never change.</summary>
internal static class Digest
{
    public const int Length = 16;

    /// <summary>Each text is preceded by its length, so that no two different lists are joined into the same text.</summary>
    public static string Of(params IEnumerable<string?> texts)
    {
        var withLengths = texts.Select(text => text is null ? "-" : Invariant($"{text.Length}:{text}"));
        return Of(Encoding.UTF8.GetBytes(string.Concat(withLengths)));
    }

    public static string Of(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes), 0, Length / 2);
}
