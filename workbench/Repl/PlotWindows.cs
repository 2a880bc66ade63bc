using System.ComponentModel;
using System.Diagnostics;

namespace Blond.Workbench.Repl;

/// <summary>
/// Writes each figure to a page in a temporary folder, which outlives the session, and opens the page where there is a desktop.
/// </summary>
internal sealed class PlotWindows(bool mayOpen)
{
    // A loop over a hundred intensities must not open a hundred tabs.
    private const int MostForOneInput = 10;

    // Started in the background by a shell, the browser keeps off the terminal and outlives a Ctrl+C.
    // $0 is the program that opens the page, and $1 the page.
    private const string OpenInBackground = "command -v \"$0\" || exit 1; \"$0\" \"$1\" </dev/null >/dev/null 2>&1 &";

    private readonly Lazy<string> folder = new(() => Directory.CreateTempSubdirectory("blond-plots-").FullName);
    private int count;

    /// <summary>Returns the line that says where the figure is.</summary>
    /// <param name="figure">What to show.</param>
    /// <param name="number">Its place among the figures of the present input, from 1.</param>
    public string Show(Figure figure, int number)
    {
        var numberInSession = Interlocked.Increment(ref count);
        var path = figure.Save(Path.Combine(folder.Value, Invariant($"figure-{numberInSession}.html")));
        var isOpened = mayOpen && number <= MostForOneInput && Open(path);
        return isOpened ? $"Sent to the browser: {path}" : $"Written to {path}";
    }

    /// <summary>The system's program for opening a file; null if there is no desktop.</summary>
    private static string? SystemOpener()
    {
        if (OperatingSystem.IsWindows())
        {
            return "explorer";
        }

        if (OperatingSystem.IsMacOS())
        {
            return "open";
        }

        var hasDesktop = Variables.Get("DISPLAY") is not null || Variables.Get("WAYLAND_DISPLAY") is not null;
        return hasDesktop ? "xdg-open" : null;
    }

    private static bool Open(string path)
    {
        var opener = Variables.Get("BROWSER") ?? SystemOpener();
        if (opener is null)
        {
            return false;
        }

        try
        {
            if (OperatingSystem.IsWindows())
            {
                Process.Start(opener, [path]).Dispose();
                return true;
            }

            var start = new ProcessStartInfo("/bin/sh", ["-c", OpenInBackground, opener, path])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            };
            using var shell = Process.Start(start)!;
            return shell.WaitForExit(TimeSpan.FromSeconds(30)) && shell.ExitCode == 0;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }
}
