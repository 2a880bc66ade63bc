using System.ComponentModel;
using System.Diagnostics;

namespace Blond;

/// <summary>A browser of the Chromium family on this machine, run without a window and without a network.</summary>
internal sealed class Browser(string path)
{
    public const string Variable = "BLOND_CHROMIUM";

    private const string PageName = "figure.html";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);
    private static readonly string[] Commands = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "microsoft-edge"];

    private static readonly string[] Places =
    [
        "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome", "/Applications/Chromium.app/Contents/MacOS/Chromium", "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
        @"C:\Program Files\Google\Chrome\Application\chrome.exe", @"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
    ];

    public static Browser? Find()
    {
        if (Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } chosen)
        {
            return new(chosen);
        }

        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var candidates = Commands.SelectMany(command => folders.Select(folder => Path.Combine(folder, command))).Concat(Places);
        return candidates.Where(Path.IsPathFullyQualified).FirstOrDefault(File.Exists) is { } found ? new(found) : null;
    }

    /// <summary>The markup of a page once its scripts have run. Throws <see cref="IOException"/> if the browser fails.</summary>
    public string Render(byte[] page) => Open(page, folder => Run(folder, "--dump-dom"));

    /// <summary>A page as a PDF, once its scripts have run. Throws <see cref="IOException"/> if the browser fails.</summary>
    public byte[] Print(byte[] page) => Open(page, folder =>
    {
        var pdf = Path.Combine(folder, "figure.pdf");
        Run(folder, "--no-pdf-header-footer", $"--print-to-pdf={pdf}");
        return File.Exists(pdf) ? File.ReadAllBytes(pdf) : throw new IOException("it printed nothing");
    });

    public override string ToString() => path;

    private static T Open<T>(byte[] page, Func<string, T> useFolder)
    {
        var folder = Directory.CreateTempSubdirectory("blond-figure");
        try
        {
            File.WriteAllBytes(Path.Combine(folder.FullName, PageName), page);
            return useFolder(folder.FullName);
        }
        finally
        {
            Remove(folder);
        }
    }

    private static void Remove(DirectoryInfo folder)
    {
        try
        {
            folder.Delete(recursive: true);
        }
        catch (IOException)
        {
            // One of the browser's processes is still writing its profile. The picture is worth more than a tidy temporary folder.
        }
    }

    private static Task<string> ReadAll(StreamReader stream) => Task.Factory.StartNew(stream.ReadToEnd, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private string Run(string folder, params string[] task)
    {
        // Chromium does not start as root with its sandbox. The page is our own.
        string[] sandbox = OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        string[] arguments =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND", "--virtual-time-budget=20000",
            $"--user-data-dir={Path.Combine(folder, "profile")}", .. sandbox, .. task, new Uri(Path.Combine(folder, PageName)).AbsoluteUri,
        ];
        try
        {
            using var browser = Process.Start(new ProcessStartInfo(path, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true })!;
            var (output, log) = (ReadAll(browser.StandardOutput), ReadAll(browser.StandardError));
            if (!browser.WaitForExit(Patience))
            {
                browser.Kill(entireProcessTree: true);
                throw new IOException($"it had not finished after {Patience.TotalMinutes} minutes");
            }

            return browser.ExitCode == 0 ? output.Result : throw new IOException(Invariant($"it ended with code {browser.ExitCode}: {log.Result.TrimEnd().Split('\n')[^1]}"));
        }
        catch (Win32Exception error)
        {
            throw new IOException("it could not be started", error);
        }
    }
}
