using System.ComponentModel;
using System.Diagnostics;

namespace Blond.Workbench.Repl;

/// <summary>Writes each figure to a page in a temporary folder, which outlives the session, and opens it where there is a desktop.</summary>
internal sealed class PlotWindows(bool mayOpen)
{
    // A loop over a hundred intensities must not open a hundred tabs.
    private const int MostForOneInput = 10;

    private readonly Lazy<string> folder = new(() => Directory.CreateTempSubdirectory("blond-plots-").FullName);
    private int count;

    /// <summary>Returns the line that says where the figure is.</summary>
    /// <param name="figure">What to show.</param>
    /// <param name="number">Its place among the figures of the present input, from 1.</param>
    public string Show(Figure figure, int number)
    {
        var path = figure.Save(Path.Combine(folder.Value, Invariant($"figure-{Interlocked.Increment(ref count)}.html")));
        return $"{(mayOpen && number <= MostForOneInput && Open(path) ? "Sent to the browser:" : "Written to")} {path}";
    }

    private static bool Open(string path)
    {
        var hasDesktop = Variables.Get("DISPLAY") is not null || Variables.Get("WAYLAND_DISPLAY") is not null;
        var opener = Variables.Get("BROWSER") ?? (OperatingSystem.IsWindows() ? "explorer" : OperatingSystem.IsMacOS() ? "open" : hasDesktop ? "xdg-open" : null);
        if (opener is null)
        {
            return false;
        }

        // Started in the background by a shell, the browser keeps off the terminal and outlives a Ctrl+C.
        ProcessStartInfo start = OperatingSystem.IsWindows() ? new(opener, [path]) : new("/bin/sh", ["-c", "command -v \"$0\" || exit 1; \"$0\" \"$1\" </dev/null >/dev/null 2>&1 &", opener, path]);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = !OperatingSystem.IsWindows();
        try
        {
            using var process = Process.Start(start)!;
            return OperatingSystem.IsWindows() || (process.WaitForExit(TimeSpan.FromSeconds(30)) && process.ExitCode == 0);
        }
        catch (Win32Exception)
        {
            return false;
        }
    }
}
