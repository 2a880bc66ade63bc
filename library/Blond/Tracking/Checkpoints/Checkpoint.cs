using System.Security.Cryptography;

namespace Blond;

/// <summary>A checkpoint file, open for reading: a signature, the format's version, named parts, and the SHA-256 of all that. The format is described in docs/checkpoints.md.</summary>
internal sealed class Checkpoint : IDisposable
{
    /// <summary>Version 2 adds the fingerprint that a resume needs. A file for a branch has none, and so is still of version 1.</summary>
    public const int FormatVersion = 2;

    private readonly Stream stream;

    /// <summary>Takes over a stream that can seek, and checks all of it.</summary>
    /// <exception cref="InvalidDataException">It is damaged, or no checkpoint. The message is a phrase that says how.</exception>
    /// <exception cref="InputException">It has a later format.</exception>
    public Checkpoint(Stream stream, string name)
    {
        (this.stream, Name) = (stream, name);
        try
        {
            var (end, head) = (stream.Length - SHA256.HashSizeInBytes, new byte[Signature.Length]);
            if (stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false) is var length && !Signature.StartsWith(head.AsSpan(0, length)))
            {
                throw new InvalidDataException("it does not begin as a checkpoint does");
            }

            Checksum = new byte[SHA256.HashSizeInBytes];
            if (end < Signature.Length + sizeof(int) || !HashOf(stream, end).AsSpan().SequenceEqual(Filled(Checksum)))
            {
                throw new InvalidDataException("its checksum is wrong, so it is cut short or altered");
            }

            stream.Position = Signature.Length;
            Version = new StateStream(stream, isRestoring: true).Kept(0);
            if (Version > FormatVersion)
            {
                throw new InputException(Invariant($"{name} has format version {Version}, but this version of Blond reads only up to {FormatVersion}. Update Blond."));
            }

            Archive = new(stream, end);
            (Head, Description) = KeptHead(Archive, default, new Fingerprint());
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>The version of the library, without its commit.</summary>
    public static string LibraryVersion { get; } = typeof(Checkpoint).Assembly.GetName().Version!.ToString(3);

    /// <summary>The file, for messages.</summary>
    public string Name { get; }

    /// <summary>The version of its format.</summary>
    public int Version { get; }

    public byte[] Checksum { get; }

    /// <summary>What <see cref="StoredDescription"/> gave.</summary>
    public Fingerprint Description { get; }

    public StateArchive Archive { get; }

    /// <summary>The version that wrote it, and the turn and the time in s that the simulation had reached.</summary>
    public (string Version, long Turn, double Time) Head { get; }

    private static ReadOnlySpan<byte> Signature => "BLONDCKP"u8;

    /// <summary>Writes a simulation's state, with what a resume needs if that is given, to a stream that can seek and be read.</summary>
    public static void Write(Stream stream, Tracker tracker, StoredDescription description, ResumePoint? point = null)
    {
        stream.Write(Signature);
        new StateStream(stream, isRestoring: false).Kept(point is null ? 1 : FormatVersion);
        var (archive, state) = (new StateArchive(stream), tracker.Cycle.State);
        KeptHead(archive, (LibraryVersion, state.Turn, state.Time), description.Until(state.Time));
        point?.Keep(archive);
        tracker.Keep(archive);
        stream.Write(HashOf(stream, stream.Length));
    }

    /// <summary>Reads from the archive, and names the file if that does not hold what its version should.</summary>
    public void Read(Action<StateArchive> read)
    {
        try
        {
            read(Archive);
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw new InputException($"{Name} does not hold the state of this simulation: {error.Message} It was written by version {Head.Version}; use that, or track from the start.", error);
        }
    }

    /// <summary>Gives a simulation the stored state, as far as it suits its description.</summary>
    public void LoadInto(Tracker tracker, StoredDescription description)
    {
        Archive.Changed = StoredDescription.ChangedPaths(description.Until(Head.Time), Description);
        Read(tracker.Restore);
        if (VersionWarning() is { } warning)
        {
            tracker.Warnings.Add(warning);
        }
    }

    /// <summary>A warning, if another version wrote it.</summary>
    public Warning? VersionWarning() => Head.Version == LibraryVersion ? null : new(
        "checkpoint-version", $"{Name} was written by version {Head.Version}, and this is {LibraryVersion}. The run goes on, but its last digits may differ from an unbroken run's.", Head.Turn);

    public void Dispose() => stream.Dispose();

    private static ((string, long, double), Fingerprint) KeptHead(StateArchive archive, (string Version, long Turn, double Time) head, Fingerprint values)
    {
        void KeepValues(StateStream state) => values = new Fingerprint(state.KeptList(
            [.. values.Facts],
            (KeyValuePair<string, Fact> entry) => new(state.Kept(entry.Key ?? ""), entry.Value.Kept(state))));

        var found = archive.Part("head", state => head = (state.Kept(head.Version ?? ""), state.Kept(head.Turn), state.Kept(head.Time)))
            && archive.Part("description", KeepValues);
        return found ? (head, values) : throw new InvalidDataException("it has no head");
    }

    /// <summary>Leaves the stream at the end of what it has hashed.</summary>
    private static byte[] HashOf(Stream stream, long length)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[Math.Min(length, 1 << 20)];
        stream.Position = 0;
        for (var left = length; left > 0; left -= buffer.Length)
        {
            var portion = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            stream.ReadExactly(portion);
            hash.AppendData(portion);
        }

        return hash.GetHashAndReset();
    }

    private byte[] Filled(byte[] bytes)
    {
        stream.ReadExactly(bytes);
        return bytes;
    }
}
