namespace Blond.Workbench.Repl;

/// <summary>The file that keeps the inputs from one session to the next.</summary>
internal static class History
{
    /// <summary>Makes the file, for its owner alone, and returns its path; null if it cannot be written.</summary>
    public static string? Open()
    {
        var path = Variables.Get("BLOND_HISTORY") ?? Path.Combine(StateFolder(), "blond-ws", "history");
        try
        {
            var options = new FileStreamOptions
            {
                Mode = FileMode.OpenOrCreate,
                Access = FileAccess.ReadWrite,
                Share = FileShare.ReadWrite,
            };
            if (!OperatingSystem.IsWindows())
            {
                options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            }

            // The path is made a full one, since an input may change the current directory.
            path = Path.GetFullPath(path);
            Directory.CreateDirectory(Path.GetDirectoryName(path) ?? path);
            File.Open(path, options).Dispose();
            return path;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Console.Error.WriteLine(
                $"The history of this session is not kept, since {path} cannot be written. BLOND_HISTORY names another file.");
            return null;
        }
    }

    private static string StateFolder()
    {
        if (Variables.Get("XDG_STATE_HOME") is { } chosen)
        {
            return chosen;
        }

        if (OperatingSystem.IsWindows())
        {
            return Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData);
        }

        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);
        return Path.Combine(home, ".local", "state");
    }
}
