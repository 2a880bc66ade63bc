using System.Runtime.InteropServices;
using System.Text;

namespace Blond;

/// <summary>Files that appear whole or not at all.</summary>
internal static class AtomicFile
{
    /// <summary>The pattern of the names that files have until they are whole.</summary>
    public const string Drafts = ".*.tmp";

    public static bool IsDraft(string name) => name is ['.', .. var middle, '.', 't', 'm', 'p'] && Guid.TryParseExact(middle, "N", out _);

    /// <summary>Writes under another name in the same folder, which is created if need be, and then renames. On failure an earlier file is left as it was.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        var target = Path.GetFullPath(path);
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(target)!).FullName;

        // The leading dot makes pyarrow skip a half-written part when it reads the folder as one table.
        var draft = Path.Combine(folder, $".{Guid.NewGuid():N}.tmp");
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.ReadWrite))
            {
                write(stream);

                // Without this a power cut can leave the new name on an empty file. A writer may have closed the stream itself.
                if (stream.CanWrite)
                {
                    stream.Flush(flushToDisk: true);
                }
            }

            BusyFile.Retry(() => File.Move(draft, target, overwrite: true));
        }
        catch
        {
            BusyFile.Retry(() => File.Delete(draft));
            throw;
        }
    }

    /// <summary>Gives a file a second name, or else copies it. No file of ours is changed in place, so both can be the same one, at no cost in disk.</summary>
    public static void Duplicate(string from, string to)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(to)!);
        BusyFile.Retry(() => File.Delete(to));
        if (OperatingSystem.IsWindows() || Link(Encoding.UTF8.GetBytes(from + '\0'), Encoding.UTF8.GetBytes(to + '\0')) != 0)
        {
            using var original = File.OpenRead(from);
            Write(to, original.CopyTo);
        }
    }

    /// <summary>Whether an error says that the disk or the user's quota is full: ENOSPC and EDQUOT, and the former on Windows.</summary>
    public static bool IsDiskFull(Exception error) => error is IOException { HResult: 28 or 122 or unchecked((int)0x80070070) };

    [DllImport("libc", EntryPoint = "link")]
    private static extern int Link(byte[] existing, byte[] created);
}
