using System.Diagnostics;

namespace Blond;

/// <summary>
/// Windows refuses to rename, replace or delete a file that another program has open, and the folder that holds it.
/// A virus scanner or <c>blond-ws status</c> soon closes the file, so it pays to wait.
/// </summary>
internal static class BusyFile
{
    private const int AccessDenied = unchecked((int)0x80070005);
    private const int SharingViolation = unchecked((int)0x80070020);

    /// <summary>A deleted file can stay in its folder until the last program has closed it.</summary>
    private const int FolderNotEmpty = unchecked((int)0x80070091);

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(20);

    /// <summary>Makes a change to a file or folder, and tries again for up to 5 s while that is busy.</summary>
    public static void Retry(Action change) => Retry(change, patience: TimeSpan.FromSeconds(5), OperatingSystem.IsWindows());

    internal static void Retry(Action change, TimeSpan patience, bool isWindows)
    {
        var waited = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                change();
                return;
            }
            catch (Exception error) when (isWindows && IsBusy(error) && waited.Elapsed < patience)
            {
                Thread.Sleep(Pause);
            }
        }
    }

    private static bool IsBusy(Exception error) => error.HResult is AccessDenied or SharingViolation or FolderNotEmpty;
}
