using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Blond.Workbench.Scripts;

/// <summary>
/// Has the SDK restore NuGet packages, through a project made for the purpose, and so with the user's own sources and
/// credentials.
/// </summary>
internal static partial class PackageRestore
{
    // The same packages are asked for again: a notebook is compiled twice, and a cell may be run many times.
    private static readonly ConcurrentDictionary<string, SourceFile[]> Restored = [];

    /// <summary>The assemblies and native libraries of the packages and of all that they need.</summary>
    /// <exception cref="InputException">A package cannot be restored or loaded.</exception>
    public static IReadOnlyList<SourceFile> Files(Package[] wanted, string folder)
    {
        var key = $"{folder}\n{string.Join('\n', wanted.AsEnumerable())}";
        return Restored.GetOrAdd(key, _ => Restore(wanted, folder));
    }

    public static bool IsManaged(string path) => AssemblyVersion(path) is not null;

    private static SourceFile[] Restore(Package[] wanted, string folder)
    {
        var projectFolder = Directory.CreateTempSubdirectory("blond-packages-");
        try
        {
            Project(wanted, folder).Save(Path.Combine(projectFolder.FullName, "blond-script.csproj"));
            RunDotnetRestore(projectFolder.FullName);

            var assetsPath = Path.Combine(projectFolder.FullName, "obj", "project.assets.json");
            var assets = JsonNode.Parse(File.ReadAllText(assetsPath))!;
            return [.. FilesIn(assets).Select(file => AsLoaded(file, wanted)).OfType<SourceFile>()];
        }
        finally
        {
            BusyFile.Retry(() => projectFolder.Delete(recursive: true));
        }
    }

    private static XElement Project(Package[] wanted, string folder)
    {
        var escapedFolder = SpecialToMsBuild().Replace(folder, match => Invariant($"%{(int)match.Value[0]:X2}"));
        var properties = new XElement(
            "PropertyGroup",
            new XElement("TargetFramework", Invariant($"net{Environment.Version.Major}.0")),
            new XElement("RuntimeIdentifier", RuntimeInformation.RuntimeIdentifier),
            new XElement("RestoreRootConfigDirectory", escapedFolder),
            new XElement("NuGetAudit", false));
        var references = wanted.Select(package => new XElement(
            "PackageReference",
            new XAttribute("Include", package.Name),
            new XAttribute("Version", $"[{package.Version}]")));
        return new XElement("Project", new XAttribute("Sdk", "Microsoft.NET.Sdk"), properties, new XElement("ItemGroup", references));
    }

    private static void RunDotnetRestore(string projectFolder)
    {
        // No MSBuild file that lies above the temporary folder may have a say.
        string[] arguments =
        [
            "restore", "--disable-build-servers", "-noAutoResponse", "-terminalLogger:off", "-verbosity:quiet",
            "-p:ImportDirectoryBuildProps=false", "-p:ImportDirectoryBuildTargets=false", "-p:ImportDirectoryPackagesProps=false",
        ];
        var dotnet = File.Exists(DotnetInstallation.Program) ? DotnetInstallation.Program : "dotnet";
        var start = new ProcessStartInfo(dotnet, arguments)
        {
            WorkingDirectory = projectFolder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["DOTNET_NOLOGO"] = "1", ["DOTNET_CLI_UI_LANGUAGE"] = "en" },
        };
        try
        {
            using var restore = Process.Start(start)!;
            var errors = restore.StandardError.ReadToEndAsync();
            var log = restore.StandardOutput.ReadToEnd() + errors.GetAwaiter().GetResult();
            restore.WaitForExit();
            if (restore.ExitCode != 0)
            {
                var causes = ErrorLine().Matches(log).Select(match => match.Groups[1].Value.Trim());
                var listed = string.Join("\n  ", causes.Distinct().DefaultIfEmpty(log.Trim()));
                throw new InputException(
                    "The packages could not be restored. Check each name and version, and the sources in nuget.config. " +
                    $"NuGet says:\n  {listed}");
            }
        }
        catch (Win32Exception error)
        {
            throw new InputException($"A package needs the .NET SDK, and dotnet could not be started: {error.Message}", error);
        }
    }

    /// <summary>The files that NuGet's <c>project.assets.json</c> lists as needed at run time.</summary>
    private static IEnumerable<SourceFile> FilesIn(JsonNode assets)
    {
        var libraries = assets["targets"]!.AsObject().Last().Value!.AsObject();
        foreach (var (nameAndVersion, library) in libraries)
        {
            var parts = nameAndVersion.Split('/');
            var package = new Package(parts[0], parts[1]);
            var managedFiles = library!["runtime"]?.AsObject() ?? [];
            var nativeFiles = library["native"]?.AsObject() ?? [];
            foreach (var (file, _) in managedFiles.Concat(nativeFiles))
            {
                // NuGet marks an empty folder with a file of this name.
                if (Path.GetFileName(file) != "_._")
                {
                    yield return SourceFile.Of(package, FullPath(assets, nameAndVersion, file));
                }
            }
        }
    }

    private static string FullPath(JsonNode assets, string nameAndVersion, string file)
    {
        var packagePath = (string)assets["libraries"]![nameAndVersion]!["path"]!;
        var roots = assets["packageFolders"]!.AsObject().Select(root => root.Key);
        return roots.Select(root => Path.GetFullPath(Path.Combine(root, packagePath, file))).First(File.Exists);
    }

    /// <summary>The file that will really be loaded; null if the tool's own version stands in for it.</summary>
    /// <remarks>
    /// A library that the tool itself runs on cannot be loaded a second time, and the manifest must not name a version
    /// that did not run.
    /// </remarks>
    private static SourceFile? AsLoaded(SourceFile file, Package[] wanted)
    {
        var toolsCopy = Path.Combine(AppContext.BaseDirectory, Path.GetFileName(file.Path));
        if (!File.Exists(toolsCopy))
        {
            return file;
        }

        var package = file.Package!;
        if (SourceFile.Of(package, toolsCopy).Sha256 == file.Sha256)
        {
            return file with { Path = toolsCopy };
        }

        var isNamedByScript = wanted.Any(named => named.Name.Equals(package.Name, StringComparison.OrdinalIgnoreCase));
        if (!isNamedByScript && AssemblyVersion(toolsCopy) >= AssemblyVersion(file.Path))
        {
            return null;
        }

        var toolsVersion = FileVersionInfo.GetVersionInfo(toolsCopy).ProductVersion?.Split('+')[0];
        throw new InputException(
            $"{package.Name} {package.Version} cannot be loaded, since blond-ws itself runs on version " +
            $"{toolsVersion} of {Path.GetFileName(toolsCopy)}. Use that version.");
    }

    private static Version? AssemblyVersion(string path)
    {
        try
        {
            return AssemblyName.GetAssemblyName(path).Version;
        }
        catch (BadImageFormatException)
        {
            return null;
        }
    }

    // What MSBuild would take for its own syntax.
    [GeneratedRegex(@"[%$@;'*?]")]
    private static partial Regex SpecialToMsBuild();

    [GeneratedRegex(@"error\s*\w*:(.*?)(\[[^\[]*proj\])?\s*$", RegexOptions.Multiline)]
    private static partial Regex ErrorLine();
}
