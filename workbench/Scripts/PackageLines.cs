using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Blond.Workbench.Scripts;

/// <summary>Reads the lines <c>#r "nuget: Name, 1.2.3"</c>.</summary>
internal static partial class PackageLines
{
    public static bool IsPackage(string reference) =>
        reference.TrimStart().StartsWith("nuget:", StringComparison.OrdinalIgnoreCase);

    /// <summary>The files of the packages that the code names, and of the packages that those need.</summary>
    /// <param name="code">A script or a cell.</param>
    /// <param name="folder">Where the search for a nuget.config starts.</param>
    /// <exception cref="CompileException">A line is malformed, or its package cannot be restored or loaded.</exception>
    public static IReadOnlyList<SourceFile> Restore(Compilation code, string folder)
    {
        var ownLines = Lines(code).ToArray();
        if (ownLines.Length == 0)
        {
            return [];
        }

        // The packages of earlier cells are restored too, so that NuGet chooses one version of what all have in common.
        var firstLine = ownLines[0];
        var earlierLines = EarlierCells(code).SelectMany(Lines).ToArray();
        var filesInUse = earlierLines.Length == 0 ? [] : Restore(Wanted(earlierLines), folder, firstLine);
        var files = Restore(Wanted([.. earlierLines, .. ownLines]), folder, firstLine);

        var droppedFiles = filesInUse.ExceptBy(files.Select(file => file.Path), file => file.Path);
        if (droppedFiles.FirstOrDefault()?.Package is { } replaced)
        {
            throw Refusal(
                firstLine,
                $"This needs another version of {replaced.Name} than {replaced.Version}, which an earlier cell has loaded. " +
                "Name all packages in one cell, and start again.");
        }

        return files;
    }

    /// <summary>The files to compile against: not native code, and not what is there without a package.</summary>
    public static IEnumerable<string> References(IEnumerable<SourceFile> files) =>
        files.Select(file => file.Path).Where(PackageRestore.IsManaged).Except(Dialect.Preloaded);

    private static IReadOnlyList<SourceFile> Restore(Package[] wanted, string folder, ReferenceDirectiveTriviaSyntax line)
    {
        try
        {
            return PackageRestore.Files(wanted, folder);
        }
        catch (InputException refusal)
        {
            throw Refusal(line, refusal.Message);
        }
    }

    private static Package[] Wanted(IEnumerable<ReferenceDirectiveTriviaSyntax> lines)
    {
        OrderedDictionary<string, Package> wanted = new(StringComparer.OrdinalIgnoreCase);
        foreach (var line in lines)
        {
            var package = PackageOn(line);
            wanted.TryAdd(package.Name, package);
            var firstVersion = wanted[package.Name].Version;
            if (package.Version != firstVersion)
            {
                throw Refusal(line, $"{package.Name} is named already, with the version {firstVersion}. Keep one version.");
            }
        }

        return [.. wanted.Values];
    }

    private static Package PackageOn(ReferenceDirectiveTriviaSyntax line)
    {
        var match = NameAndExactVersion().Match(line.File.ValueText);
        if (!match.Success)
        {
            throw Refusal(
                line,
                "A package needs its name and one exact version, so that the study gives the same numbers next year. " +
                "Write #r \"nuget: Name, 1.2.3\".");
        }

        return new Package(match.Groups["name"].Value, match.Groups["version"].Value);
    }

    private static IEnumerable<Compilation> EarlierCells(Compilation code)
    {
        var previous = code.ScriptCompilationInfo?.PreviousScriptCompilation;
        return previous is null ? [] : [.. EarlierCells(previous), previous];
    }

    private static IEnumerable<ReferenceDirectiveTriviaSyntax> Lines(Compilation code) => code.SyntaxTrees
        .SelectMany(tree => tree.GetCompilationUnitRoot().GetReferenceDirectives())
        .Where(line => line.IsActive && IsPackage(line.File.ValueText));

    private static CompileException Refusal(ReferenceDirectiveTriviaSyntax line, string cause) =>
        new(CompilerMessages.Describe(line.GetLocation(), $"error: {cause}", line.SyntaxTree.FilePath));

    [GeneratedRegex(
        @"\A\s*nuget:\s*(?<name>[a-z0-9_][a-z0-9_.-]*)\s*,\s*(?<version>[0-9]+(\.[0-9]+){1,3}(-[a-z0-9.-]+)?)\s*\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NameAndExactVersion();
}
