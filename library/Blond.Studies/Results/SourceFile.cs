using System.Security.Cryptography;
using System.Text.Json.Serialization;

namespace Blond;

/// <summary>A NuGet package, at the version that was restored.</summary>
internal sealed record Package(string Name, string Version);

/// <summary>A script or an input, as it was when the study read it.</summary>
/// <param name="Path">The full path.</param>
/// <param name="Sha256">In lower-case hexadecimal.</param>
/// <param name="Length">In bytes.</param>
/// <param name="Content">Null for a large input, which is known by its hash alone.</param>
internal sealed record SourceFile(string Path, string Sha256, long Length, byte[]? Content)
{
    /// <summary>Whether it is a library that the script named with <c>#r</c>, or a dependency of such a library.</summary>
    [JsonIgnore]
    public bool IsAssembly => Package is not null || Path.EndsWith(".dll", StringComparison.OrdinalIgnoreCase);

    [JsonIgnore]
    public bool IsNotebook => System.IO.Path.GetExtension(Path).ToUpperInvariant() is ".IPYNB" or ".DIB";

    /// <summary>Where a library came from, if from a package. Such a file is known by its hash alone.</summary>
    public Package? Package { get; init; }

    public static SourceFile Of(Package package, string path) => Read(path, mostBytesKept: -1) with { Package = package };

    public static SourceFile Of(string path, byte[] content)
    {
        var sha256 = Convert.ToHexStringLower(SHA256.HashData(content));
        return new SourceFile(path, sha256, content.Length, content);
    }

    public static SourceFile Read(string path, long mostBytesKept = long.MaxValue)
    {
        // Ask the open file for its length: for a symbolic link, FileInfo would give the length of the link itself.
        using var stream = File.OpenRead(path);
        if (stream.CanSeek && stream.Length > mostBytesKept)
        {
            return new SourceFile(path, ChecksumOf(stream), stream.Length, Content: null);
        }

        using var content = new MemoryStream();
        stream.CopyTo(content);
        return Of(path, content.ToArray());
    }

    // SHA256.HashData would ask the operating system for only 4 kB at a time, which is slow for a large file.
    private static string ChecksumOf(FileStream stream)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[1 << 16];
        for (var read = stream.Read(buffer); read > 0; read = stream.Read(buffer))
        {
            hash.AppendData(buffer, 0, read);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    /// <summary>The content as text: UTF-8, unless a byte-order mark says otherwise.</summary>
    public string Text()
    {
        using var reader = new StreamReader(new MemoryStream(Content ?? []));
        return reader.ReadToEnd();
    }
}
