namespace Blond.Workbench.Terminal;

/// <summary>
/// The output to a terminal, which ignores errors. Once the terminal has been closed every write fails, and a study must
/// still store its checkpoint and its results.
/// </summary>
internal sealed class TerminalStream(Stream terminal) : Stream
{
    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public static StreamWriter Writer(Stream terminal) =>
        new(new TerminalStream(terminal), Console.OutputEncoding) { AutoFlush = true };

    /// <summary>Sends the console's output through such streams, where it goes to a terminal.</summary>
    public static void Install()
    {
        if (!Console.IsOutputRedirected)
        {
            Console.SetOut(Writer(Console.OpenStandardOutput()));
        }

        if (!Console.IsErrorRedirected)
        {
            Console.SetError(Writer(Console.OpenStandardError()));
        }
    }

    public override void Write(byte[] buffer, int offset, int count)
    {
        try
        {
            terminal.Write(buffer, offset, count);
        }
        catch (IOException)
        {
            // Nobody is there to read it.
        }
    }

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
