using System.Reflection;
using System.Security.Cryptography;
using System.Text;

namespace Blond.Workbench.Scripts;

/// <summary>The cache entry of one script: a single file, ended by its checksum and written by rename, so that runs can share it.</summary>
/// <remarks>The cache only saves time. Whatever is wrong with it, the script is compiled again.</remarks>
internal sealed class ScriptCache(string? folder, SourceFile script, bool optimised)
{
    private const string Extension = ".blond-script", MethodsFolder = "methods";
    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(30);

    private readonly string? entry = folder is null ? null : Path.Combine(folder, Key(script, optimised) + Extension);

    /// <summary>Null for a user without a home. A shared temporary folder is no substitute, since the entries are code.</summary>
    public static string? DefaultFolder()
    {
        var caches = OperatingSystem.IsWindows()
            ? Variables.Get("LOCALAPPDATA")
            : Variables.Get("XDG_CACHE_HOME") ?? (Variables.Get("HOME") is { } home ? Path.Combine(home, ".cache") : null);
        return Variables.Get("BLOND_CACHE") ?? (caches is null ? null : Path.Combine(caches, "blond-ws"));
    }

    /// <summary>The file for <see cref="CompileAhead"/>. It outlasts an edit of the script, which changes few of the methods that are called.</summary>
    public static string? MethodList(string script) => DefaultFolder() is { } cache
        ? Path.Combine(cache, MethodsFolder, Digest.Of(Encoding.UTF8.GetBytes($"{typeof(ScriptCache).Module.ModuleVersionId} {typeof(Ring).Module.ModuleVersionId} {script}")) + Extension)
        : null;

    /// <summary>Null unless the entry is whole, and every file that the script loaded is as it was.</summary>
    public CompiledScript? Find()
    {
        try
        {
            var bytes = File.Exists(entry) ? File.ReadAllBytes(entry) : [];
            var length = bytes.Length - SHA256.HashSizeInBytes;
            if (length < 0 || !SHA256.HashData(bytes.AsSpan(0, length)).AsSpan().SequenceEqual(bytes.AsSpan(length)))
            {
                return null;
            }

            using var reader = new BinaryReader(new MemoryStream(bytes));
            var loaded = ReadList(reader, () => (File: ReadSource(reader), Sha256: reader.ReadString()));
            return loaded.Any(source => source.File.Sha256 != source.Sha256) ? null : new()
            {
                Sources = [script, .. loaded.Select(source => source.File)],
                Parameters = ReadList(reader, () => new ParameterSite(reader.ReadString(), reader.ReadString())),
                Scans = reader.ReadInt32(),
                Warnings = ReadList(reader, reader.ReadString),
                Image = reader.ReadBytes(reader.ReadInt32()),
                IsOptimised = optimised,
            };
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

        using var content = new MemoryStream();
        using var writer = new BinaryWriter(content);
        WriteList(writer, [.. compiled.Sources.Skip(1).Select(source => new[] { source.Path, source.Package?.Name ?? "", source.Package?.Version ?? "", source.Sha256 })]);
        WriteList(writer, [.. compiled.Parameters.Select(site => new[] { site.Name, site.TypeName })]);
        writer.Write(compiled.Scans);
        WriteList(writer, [.. compiled.Warnings.Select(warning => new[] { warning })]);
        writer.Write(compiled.Image.Length);
        writer.Write(compiled.Image);
        writer.Write(SHA256.HashData(content.ToArray()));
        try
        {
            var entries = Directory.CreateDirectory(folder!);
            AtomicFile.Write(entry, content.WriteTo);
            foreach (var old in entries.EnumerateFiles("*" + Extension, SearchOption.AllDirectories).Where(file => DateTime.UtcNow - file.LastWriteTimeUtc > Lifetime))
            {
                old.Delete();
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InputException)
        {
            // A read-only or full home must not stop a study.
        }
    }

    // The path is part of the key, since #load is relative to it and the line numbers name it. A module's
    // version id is a hash of its build, so a changed library or entry format never meets an old entry.
    private static string Key(SourceFile script, bool optimised)
    {
        var builds = ScriptLoader.OwnLibraries.Select(name => Assembly.Load(name)).Append(typeof(ScriptCache).Assembly).Select(library => library.ManifestModule.ModuleVersionId);
        var facts = $"{string.Join(' ', builds)} {Environment.Version} {optimised} {script.Sha256} {script.Path}";
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(facts)));
    }

    private static SourceFile ReadSource(BinaryReader reader)
    {
        var (path, package) = (reader.ReadString(), new Package(reader.ReadString(), reader.ReadString()));
        return package.Name.Length == 0 ? SourceFile.Read(path) : SourceFile.Of(package, path);
    }

    private static T[] ReadList<T>(BinaryReader reader, Func<T> read) => [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => read())];

    private static void WriteList(BinaryWriter writer, string[][] items)
    {
        writer.Write(items.Length);
        foreach (var field in items.SelectMany(item => item))
        {
            writer.Write(field);
        }
    }
}
