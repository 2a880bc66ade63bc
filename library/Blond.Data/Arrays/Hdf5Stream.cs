namespace Blond;

/// <summary>An HDF5 file as if it had no user block, the bytes that MATLAB and others put before its superblock.</summary>
/// <remarks>
/// PureHDF finds no superblock beyond byte 512, and trusts a base address that is stale if the block was added later.
/// </remarks>
internal sealed class Hdf5Stream : Stream
{
    private readonly BufferedStream file;
    private readonly long start;

    /// <summary>Where the superblock holds the base address. Those bytes are read as zero.</summary>
    private readonly int baseAddressStart, baseAddressEnd;

    public Hdf5Stream(Stream stream, long start)
    {
        file = new(stream);
        this.start = start;
        file.Position = start;
        Span<byte> superblock = stackalloc byte[16];
        file.ReadExactly(superblock);
        file.Position = start;

        var version = superblock[8];
        var addressBytes = version < 2 ? superblock[13] : superblock[9];
        baseAddressStart = version switch { 0 => 24, 1 => 28, _ => 12 };
        baseAddressEnd = baseAddressStart + addressBytes;
    }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => file.Length - start;

    public override long Position
    {
        get => file.Position - start;
        set => file.Position = start + value;
    }

    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F'];

    /// <summary>The place of the superblock, which is 0, 512, 1024, 2048 and so on. Null for a file that is no HDF5.</summary>
    public static long? FindStart(Stream stream)
    {
        Span<byte> bytes = stackalloc byte[8];
        for (long place = 0; place + Signature.Length <= stream.Length; place = Math.Max(512, 2 * place))
        {
            stream.Position = place;
            stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);

            // Past the start the bytes may be another format's numbers, so all eight of the signature must match.
            if (bytes.StartsWith(Signature) && (place == 0 || bytes.EndsWith("\r\n\u001A\n"u8)))
            {
                return place;
            }
        }

        return null;
    }

    public override int Read(Span<byte> buffer)
    {
        var position = Position;
        var count = file.Read(buffer);
        for (var place = Math.Max(position, baseAddressStart); place < Math.Min(position + count, baseAddressEnd); place++)
        {
            buffer[(int)(place - position)] = 0;
        }

        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        file.Seek(origin == SeekOrigin.Begin ? start + offset : offset, origin) - start;

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            file.Dispose();
        }

        base.Dispose(disposing);
    }
}
