using System.Reflection;
using System.Security.Cryptography;
using System.Text;

namespace Blond.Workbench.Scripts;

/// <summary>
/// The cache entry of one script: a <see cref="StoredScript"/> followed by its checksum. It is a single file that is written
/// by rename, so that runs can share it.
/// </summary>
/// <remarks>The cache only saves time. Whatever is wrong with it, the script is compiled again.</remarks>
internal sealed class ScriptCache(string? folder, SourceFile script, bool optimised)
{
    private const string Extension = ".blond-script";
    private const string MethodsFolder = "methods";

    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(30);

    private readonly string? entry = folder is null ? null : Path.Combine(folder, Key(script, optimised) + Extension);

    /// <summary>Null for a user without a home. A shared temporary folder is no substitute, since the entries are code.</summary>
    public static string? DefaultFolder()
    {
        if (Variables.Get("BLOND_CACHE") is { } chosen)
        {
            return chosen;
        }

        var caches = UsersCaches();
        return caches is null ? null : Path.Combine(caches, "blond-ws");
    }

    /// <summary>The file for <see cref="CompileAhead"/>; null if there is no cache.</summary>
    /// <remarks>It outlasts an edit of the script, since an edit changes few of the methods that are called.</remarks>
    public static string? MethodList(string scriptPath)
    {
        var cache = DefaultFolder();
        if (cache is null)
        {
            return null;
        }

        var facts = $"{typeof(ScriptCache).Module.ModuleVersionId} {typeof(Ring).Module.ModuleVersionId} {scriptPath}";
        return Path.Combine(cache, MethodsFolder, Digest.Of(Encoding.UTF8.GetBytes(facts)) + Extension);
    }

    /// <summary>Null unless the entry is whole, and every file that the script loaded is as it was.</summary>
    public CompiledScript? Find()
    {
        try
        {
            var stored = ReadEntry();
            if (stored is null)
            {
                return null;
            }

            // The script's own content is part of the entry's key.
            List<SourceFile> sources = [script];
            foreach (var then in stored.Sources.Skip(1))
            {
                var now = then.Package is null ? SourceFile.Read(then.Path) : SourceFile.Of(then.Package, then.Path);
                if (now.Sha256 != then.Sha256)
                {
                    return null;
                }

                sources.Add(now);
            }

            return (stored with { Sources = sources }).ToCompiledScript(optimised);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public void Store(CompiledScript compiled)
    {
        if (entry is null)
        {
            return;
        }

        // Find reads every source again, so their hashes are enough.
        SourceFile[] withoutContent = [.. compiled.Sources.Select(source => source with { Content = null })];
        var json = StoredJson.Bytes(StoredScript.Of(compiled) with { Sources = withoutContent, Scans = compiled.Scans });
        try
        {
            AtomicFile.Write(entry, file => file.Write([.. json, .. SHA256.HashData(json)]));
            DeleteOldEntries();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InputException)
        {
            // A read-only or full home must not stop a study.
        }
    }

    private static string? UsersCaches()
    {
        if (OperatingSystem.IsWindows())
        {
            return Variables.Get("LOCALAPPDATA");
        }

        var home = Variables.Get("HOME");
        return Variables.Get("XDG_CACHE_HOME") ?? (home is null ? null : Path.Combine(home, ".cache"));
    }

    // The path is part of the key, since #load is relative to it and the line numbers name it. A module's
    // version id is a hash of its build, so a changed library or entry format never meets an old entry.
    private static string Key(SourceFile script, bool optimised)
    {
        var libraries = ScriptLoader.OwnLibraries.Select(name => Assembly.Load(name)).Append(typeof(ScriptCache).Assembly);
        var builds = libraries.Select(library => library.ManifestModule.ModuleVersionId);
        var facts = $"{string.Join(' ', builds)} {Environment.Version} {optimised} {script.Sha256} {script.Path}";
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(facts)));
    }

    /// <summary>Null if there is no entry, or if its checksum is wrong.</summary>
    private StoredScript? ReadEntry()
    {
        var bytes = File.Exists(entry) ? File.ReadAllBytes(entry) : [];
        var jsonLength = bytes.Length - SHA256.HashSizeInBytes;
        if (jsonLength < 0)
        {
            return null;
        }

        var json = bytes.AsMemory(0, jsonLength);
        var checksum = bytes.AsSpan(jsonLength);
        return checksum.SequenceEqual(SHA256.HashData(json.Span)) ? StoredScript.Parse(json) : null;
    }

    private void DeleteOldEntries()
    {
        foreach (var file in new DirectoryInfo(folder!).EnumerateFiles("*" + Extension, SearchOption.AllDirectories))
        {
            if (DateTime.UtcNow - file.LastWriteTimeUtc > Lifetime)
            {
                file.Delete();
            }
        }
    }
}
