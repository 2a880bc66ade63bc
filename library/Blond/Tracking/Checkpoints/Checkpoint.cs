using System.Security.Cryptography;

namespace Blond;

/// <summary>The version of the library that wrote a checkpoint, and the turn and the time in s that the simulation had reached.</summary>
internal readonly record struct CheckpointHead(string Version, long Turn, double Time)
{
    public CheckpointHead Kept(StateStream state)
    {
        var version = state.Kept(Version ?? "");
        var turn = state.Kept(Turn);
        var time = state.Kept(Time);
        return new CheckpointHead(version, turn, time);
    }
}

/// <summary>A checkpoint file, open for reading: a signature, the format's version, named parts, and the SHA-256 of all that.</summary>
/// <remarks>The format is described in docs/checkpoints.md.</remarks>
internal sealed class Checkpoint : IDisposable
{
    /// <summary>
    /// Version 2 adds the fingerprint that a resume needs, the state of the default grid, and the poles of tables and walls.
    /// </summary>
    public const int FormatVersion = 2;

    private readonly Stream stream;

    /// <summary>Takes over a stream that can seek, and checks all of it.</summary>
    /// <exception cref="InvalidDataException">It is damaged, or no checkpoint. The message is a phrase that says how.</exception>
    /// <exception cref="InputException">It has a later format.</exception>
    public Checkpoint(Stream stream, string name)
    {
        this.stream = stream;
        Name = name;
        try
        {
            var endOfParts = stream.Length - SHA256.HashSizeInBytes;
            RequireSignature(stream);
            Checksum = VerifiedChecksum(stream, endOfParts);

            stream.Position = Signature.Length;
            Version = new StateStream(stream, isRestoring: true).Kept(0);
            if (Version > FormatVersion)
            {
                throw new InputException(Invariant(
                    $"{name} has format version {Version}, but this version of Blond reads only up to {FormatVersion}. Update Blond."));
            }

            Archive = new StateArchive(stream, endOfParts);
            Head = KeptHead(Archive, default);
            Description = KeptDescription(Archive, new Fingerprint());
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

    /// <summary>What <see cref="StoredDescription.Until"/> gave when the file was written.</summary>
    public Fingerprint Description { get; }

    public StateArchive Archive { get; }

    public CheckpointHead Head { get; }

    private static ReadOnlySpan<byte> Signature => "BLONDCKP"u8;

    /// <summary>Writes a simulation's state to a stream that can seek and be read.</summary>
    /// <remarks>With <paramref name="point"/> a script can resume from the file. Without, the file is for a branch.</remarks>
    public static void Write(Stream stream, TrackedBeams beams, StoredDescription description, ResumePoint? point = null)
    {
        stream.Write(Signature);
        new StateStream(stream, isRestoring: false).Kept(FormatVersion);

        var archive = new StateArchive(stream);
        var state = beams.Cycle.State;
        var values = description.Until(state.Time);
        KeptHead(archive, new CheckpointHead(LibraryVersion, state.Turn, state.Time));
        KeptDescription(archive, values);
        point?.Keep(archive);
        beams.Save(archive);
        stream.Write(HashOf(stream, stream.Length));
    }

    /// <summary>Reads from the archive. If a part is not as this version expects it, the error names the file.</summary>
    public void Read(Action<StateArchive> read)
    {
        try
        {
            read(Archive);
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw new InputException(
                $"{Name} does not hold the state of this simulation: {error.Message} " +
                $"It was written by version {Head.Version}; use that, or track from the start.",
                error);
        }
    }

    /// <summary>Gives a simulation those parts of the stored state that suit its own description.</summary>
    public void LoadInto(TrackedBeams beams, StoredDescription description)
    {
        // The particles are the stored ones, however this simulation has drawn its own.
        var changed = StoredDescription.ChangedPaths(description.Until(Head.Time), Description);
        Archive.Changed = changed.FindAll(path => !path.EndsWith("].QuietStart", StringComparison.Ordinal));
        Read(beams.Restore);
        if (VersionWarning() is { } warning)
        {
            beams.First.Warnings.Add(warning);
        }
    }

    /// <summary>A warning if another version of the library wrote the file, and otherwise null.</summary>
    public Warning? VersionWarning()
    {
        if (Head.Version == LibraryVersion)
        {
            return null;
        }

        var message = $"{Name} was written by version {Head.Version}, and this is {LibraryVersion}. " +
            "The run goes on, but its last digits may differ from an unbroken run's.";
        return new Warning(WarningCode.CheckpointVersion, message, Head.Turn);
    }

    public void Dispose() => stream.Dispose();

    /// <summary>A file that ends within its signature passes here, so that it is reported as cut short.</summary>
    private static void RequireSignature(Stream stream)
    {
        var start = new byte[Signature.Length];
        var length = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        if (!Signature.StartsWith(start.AsSpan(0, length)))
        {
            throw new InvalidDataException("it does not begin as a checkpoint does");
        }
    }

    private static byte[] VerifiedChecksum(Stream stream, long endOfParts)
    {
        const string damage = "its checksum is wrong, so it is cut short or altered";
        if (endOfParts < Signature.Length + sizeof(int))
        {
            throw new InvalidDataException(damage);
        }

        var computed = HashOf(stream, endOfParts);
        var stored = new byte[SHA256.HashSizeInBytes];
        stream.ReadExactly(stored);
        if (!computed.AsSpan().SequenceEqual(stored))
        {
            throw new InvalidDataException(damage);
        }

        return stored;
    }

    private static CheckpointHead KeptHead(StateArchive archive, CheckpointHead head)
    {
        KeepPartOfHead(archive, "head", state => head = head.Kept(state));
        return head;
    }

    private static Fingerprint KeptDescription(StateArchive archive, Fingerprint values)
    {
        KeepPartOfHead(archive, "description", state => values = Fingerprint.KeptTextsAndNumbers(state, values));
        return values;
    }

    private static void KeepPartOfHead(StateArchive archive, string name, Action<StateStream> keep)
    {
        if (!archive.Part(name, keep))
        {
            throw new InvalidDataException("it has no head");
        }
    }

    /// <summary>The hash of the first bytes of a stream. It leaves the stream just after them.</summary>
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
}
