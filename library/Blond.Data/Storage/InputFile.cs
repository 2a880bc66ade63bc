namespace Blond;

/// <summary>Finds and opens users' files, and says what is wrong when it cannot.</summary>
internal static class InputFile
{
    /// <summary>The full path of a file named in a script, whether or not it exists.</summary>
    public static string Resolve(string path) => string.IsNullOrWhiteSpace(path) || path.Contains('\0', StringComparison.Ordinal)
        ? throw new InputException($"\"{path}\" is not the name of a file. Give its path, such as \"inputs/kicker.txt\".")
        : Path.GetFullPath(path, Path.GetFullPath(RunContext.Current.BaseDirectory ?? "."));

    /// <summary>The full path of a file that a script reads, which is reported to the host.</summary>
    public static string Locate(string path)
    {
        var (context, full) = (RunContext.Current, Resolve(path));
        RefuseLinkToItself(full);
        Announce(full);
        full = context.Diverted?.Find(full) ?? context.StoredCopy?.Invoke(full) ?? full;
        if (!File.Exists(full))
        {
            var origin = context.BaseDirectory is null ? "the working directory" : "the script's folder";
            throw Missing(full, Path.IsPathRooted(path) ? "" : $" A relative path starts from {origin}.");
        }

        context.FileRead?.Invoke(full);
        return full;
    }

    /// <summary>Tells whoever listens that the result depends on this file, or on its absence.</summary>
    public static void Announce(string fullPath) => RunContext.Current.InputRead?.Invoke(new StudyInput(IsFile: true, FromScript(fullPath)));

    /// <summary>The path from the script's folder, with forward slashes.</summary>
    public static string FromScript(string fullPath) => Path.GetRelativePath(Resolve("."), fullPath).Replace(Path.DirectorySeparatorChar, '/');

    public static FileStream Open(string path)
    {
        if (!File.Exists(path))
        {
            throw Missing(Path.GetFullPath(path), "");
        }

        try
        {
            // Shared for writing too, because a spreadsheet on Windows holds its file open.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be opened: {error.Message} Check its permissions.", error);
        }
    }

    private static void RefuseLinkToItself(string path)
    {
        try
        {
            if (new FileInfo(path).LinkTarget is not null)
            {
                File.ResolveLinkTarget(path, returnFinalTarget: true);
            }
        }
        catch (IOException error)
        {
            throw new InputException(
                $"{path} is a link that refers to itself, directly or through other links. " +
                "Name the file that it should lead to.", error);
        }
    }

    // The cause tells a scan that the point may succeed another time.
    private static InputException Missing(string path, string origin) => new(WhyMissing(path, origin), new FileNotFoundException(null, path));

    private static string WhyMissing(string path, string origin)
    {
        if (Directory.Exists(path))
        {
            return $"{path} is a folder, not a file. Name one of the files in it.";
        }

        var (folder, stem) = (Path.GetDirectoryName(path), Path.GetFileNameWithoutExtension(path));
        if (!Directory.Exists(folder))
        {
            return $"There is no file {path}, and its folder does not exist either. Check the path.{origin}";
        }

        var similar = Directory.EnumerateFiles(folder, "*", new EnumerationOptions { IgnoreInaccessible = true })
            .Order(StringComparer.Ordinal)
            .FirstOrDefault(file => Path.GetFileNameWithoutExtension(file).Equals(stem, StringComparison.OrdinalIgnoreCase));
        return $"There is no file {path}. {(similar is null ? "Check the name." : $"Did you mean {Path.GetFileName(similar)}?")}{origin}";
    }
}
