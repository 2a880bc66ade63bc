using System.Runtime.InteropServices;

namespace Blond;

/// <summary>A file that rank 0 reads for all ranks, so that the file system serves one reader however many ranks there are.</summary>
/// <remarks>All ranks must read the same places in the same order.</remarks>
internal sealed class BroadcastStream : Stream
{
    private const int MostBytesAtOnce = 1 << 20;

    private readonly Stream? source;
    private readonly IRanks ranks;

    /// <summary>The bytes of the file from <see cref="start"/> to below <see cref="end"/>, in the type that ranks exchange.</summary>
    private readonly long[] words;
    private long start;
    private long end;

    /// <param name="source">On rank 0, a stream that can seek, which is disposed with this one. Null on the other ranks.</param>
    /// <param name="ranks">The readers.</param>
    public BroadcastStream(Stream? source, IRanks ranks)
    {
        this.source = source;
        this.ranks = ranks;
        var lengthOnEachRank = ranks.Gather([source?.Length ?? 0]);
        Length = lengthOnEachRank[0];
        words = new long[WordsFor(Math.Min(Length, MostBytesAtOnce))];
    }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length { get; }

    public override long Position { get; set; }

    private Span<byte> Bytes => MemoryMarshal.AsBytes(words.AsSpan());

    public override int Read(Span<byte> buffer)
    {
        if (Position >= Length || buffer.IsEmpty)
        {
            return 0;
        }

        if (Position < start || Position >= end)
        {
            Fetch();
        }

        var count = (int)Math.Min(buffer.Length, end - Position);
        Bytes.Slice((int)(Position - start), count).CopyTo(buffer);
        Position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin)
    {
        var countedFrom = origin switch
        {
            SeekOrigin.Begin => 0,
            SeekOrigin.Current => Position,
            _ => Length,
        };
        Position = countedFrom + offset;
        return Position;
    }

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            source?.Dispose();
        }

        base.Dispose(disposing);
    }

    private static int WordsFor(long bytes) => (int)((bytes + sizeof(long) - 1) / sizeof(long));

    private void Fetch()
    {
        start = Position - Position % MostBytesAtOnce;
        end = Math.Min(start + MostBytesAtOnce, Length);
        var count = (int)(end - start);
        if (source is not null)
        {
            // If the file has shrunk meanwhile, an exception would stop rank 0 alone. A short read fails the checksum on every rank.
            source.Position = start;
            source.ReadAtLeast(Bytes[..count], count, throwOnEndOfStream: false);
        }

        ranks.Broadcast(words.AsSpan(0, WordsFor(count)));
    }
}
