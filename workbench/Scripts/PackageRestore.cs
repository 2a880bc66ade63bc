using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Blond.Workbench.Scripts;

/// <summary>Has the SDK restore NuGet packages, through a project made for the purpose, and so with the user's own sources and credentials.</summary>
internal static partial class PackageRestore
{
    // A notebook is read twice, and a cell is run again and again.
    private static readonly ConcurrentDictionary<string, SourceFile[]> Known = [];

    /// <summary>The assemblies and native libraries of the packages and of all that they need. Throws <see cref="InputException"/>.</summary>
    public static IReadOnlyList<SourceFile> Files(Package[] wanted, string folder) => Known.GetOrAdd($"{folder}\n{string.Join('\n', wanted.AsEnumerable())}", _ =>
    {
        var project = Directory.CreateTempSubdirectory("blond-packages-");
        try
        {
            Restore(wanted, folder, project.FullName);
            return [.. Assets(JsonNode.Parse(File.ReadAllText(Path.Combine(project.FullName, "obj", "project.assets.json")))!).Select(file => AsLoaded(file, wanted)).OfType<SourceFile>()];
        }
        finally
        {
            project.Delete(recursive: true);
        }
    });

    public static bool IsManaged(string path) => AssemblyVersion(path) is not null;

    private static void Restore(Package[] wanted, string folder, string project)
    {
        new XElement(
            "Project",
            new XAttribute("Sdk", "Microsoft.NET.Sdk"),
            new XElement(
                "PropertyGroup",
                new XElement("TargetFramework", Invariant($"net{Environment.Version.Major}.0")),
                new XElement("RuntimeIdentifier", RuntimeInformation.RuntimeIdentifier),
                new XElement("RestoreRootConfigDirectory", Special().Replace(folder, match => Invariant($"%{(int)match.Value[0]:X2}"))),
                new XElement("NuGetAudit", false)),
            new XElement("ItemGroup", wanted.Select(package => new XElement("PackageReference", new XAttribute("Include", package.Name), new XAttribute("Version", $"[{package.Version}]")))))
            .Save(Path.Combine(project, "blond-script.csproj"));

        // Nothing that lies above the temporary folder may have a say.
        string[] arguments =
        [
            "restore", "--disable-build-servers", "-noAutoResponse", "-terminalLogger:off", "-verbosity:quiet",
            "-p:ImportDirectoryBuildProps=false", "-p:ImportDirectoryBuildTargets=false", "-p:ImportDirectoryPackagesProps=false",
        ];
        var start = new ProcessStartInfo(File.Exists(DotnetInstallation.Program) ? DotnetInstallation.Program : "dotnet", arguments)
        {
            WorkingDirectory = project,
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
                var causes = Cause().Matches(log).Select(match => match.Groups[1].Value.Trim()).Distinct().DefaultIfEmpty(log.Trim());
                throw new InputException($"The packages could not be restored. Check each name and version, and the sources in nuget.config. NuGet says:\n  {string.Join("\n  ", causes)}");
            }
        }
        catch (Win32Exception error)
        {
            throw new InputException($"A package needs the .NET SDK, and dotnet could not be started: {error.Message}", error);
        }
    }

    private static IEnumerable<SourceFile> Assets(JsonNode assets) =>
        from library in assets["targets"]!.AsObject().Last().Value!.AsObject()
        let package = new Package(library.Key.Split('/')[0], library.Key.Split('/')[1])
        from kind in (string[])["runtime", "native"]
        from file in library.Value![kind]?.AsObject() ?? []
        where Path.GetFileName(file.Key) != "_._"
        let path = assets["packageFolders"]!.AsObject().Select(root => Path.GetFullPath(Path.Combine(root.Key, (string)assets["libraries"]![library.Key]!["path"]!, file.Key))).First(File.Exists)
        select SourceFile.Of(package, path);

    // A library that the tool itself runs on cannot be loaded a second time, and the manifest must not name a version that did not run.
    private static SourceFile? AsLoaded(SourceFile file, Package[] wanted)
    {
        var own = Path.Combine(AppContext.BaseDirectory, Path.GetFileName(file.Path));
        if (!File.Exists(own))
        {
            return file;
        }

        var isNamed = wanted.Any(package => package.Name.Equals(file.Package!.Name, StringComparison.OrdinalIgnoreCase));
        return SourceFile.Of(file.Package!, own).Sha256 == file.Sha256 ? file with { Path = own }
            : !isNamed && AssemblyVersion(own) >= AssemblyVersion(file.Path) ? null
            : throw new InputException($"{file.Package!.Name} {file.Package.Version} cannot be loaded, since blond-ws itself runs on version " +
                $"{FileVersionInfo.GetVersionInfo(own).ProductVersion?.Split('+')[0]} of {Path.GetFileName(own)}. Use that version.");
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
    private static partial Regex Special();

    [GeneratedRegex(@"error\s*\w*:(.*?)(\[[^\[]*proj\])?\s*$", RegexOptions.Multiline)]
    private static partial Regex Cause();
}
