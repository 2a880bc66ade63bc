using System.Text.RegularExpressions;
using Blond.Workbench.Scripts;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Scripting;

namespace Blond.Workbench.Notebooks;

/// <summary>A cell that the compiler has parsed, and that has not run.</summary>
/// <param name="Script">The cell, chained to those before it.</param>
/// <param name="Loaded">What it names with <c>#load</c> and <c>#r</c>.</param>
internal sealed record PreparedCell(Script Script, IReadOnlyList<SourceFile> Loaded)
{
    public ScriptOptions Options => Script.Options;

    /// <summary>What errors call the cell. It is no file.</summary>
    public string Path => Options.FilePath;

    /// <summary>Returns the warnings, or throws <see cref="CompileException"/>.</summary>
    public string[] Check()
    {
        var compilation = Script.GetCompilation();
        var diagnostics = compilation.GetDiagnostics();
        CompilerMessages.RefuseErrors(compilation, diagnostics, Path, isCell: true);
        return CompilerMessages.Warnings(diagnostics, Path);
    }

    /// <summary>The code to submit with <see cref="Options"/>, whose resolver then gives the loaded files rewritten likewise.</summary>
    public string RewriteCellReads()
    {
        var texts = CellReads.WithoutCopies(Script.GetCompilation());
        ((RecordingResolver)Options.SourceResolver).Rewritten = texts;
        return texts.GetValueOrDefault(Path)?.ToString() ?? Script.Code;
    }
}

/// <summary>What is known of a notebook before it runs.</summary>
/// <param name="Loaded">What its cells name with <c>#load</c> and <c>#r</c>.</param>
/// <param name="Parameters">Its calls of <c>Param</c>.</param>
/// <param name="Scans">The number of its calls of <c>Scan</c>.</param>
/// <param name="Error">The error of the first cell that does not compile, where the survey ended; null if all compile.</param>
/// <param name="LostWrite">
/// The error for a write into a copy that no cell reads; null if there is none. It shows only in the notebook as a whole.
/// </param>
internal sealed record CellSurvey(
    IReadOnlyList<SourceFile> Loaded, IReadOnlyList<ParameterSite> Parameters, int Scans, string? Error, string? LostWrite);

/// <summary>Reads cells as <see cref="ScriptCompiler"/> reads a script.</summary>
internal sealed partial class CellCompiler(string folder, bool optimised)
{
    public bool IsOptimised => optimised;

    /// <summary>Later cells inherit the references of the first.</summary>
    public ScriptOptions Options(string name, bool isFirst = false)
    {
        var options = Dialect.Options(Path.Combine(folder, name), optimised, new RecordingResolver(folder));
        return isFirst ? options.WithReferences(Dialect.Preloaded.Select(Documented)) : options;
    }

    public PreparedCell Prepare(Script previous, string code, string name)
    {
        var options = Options(name);
        var script = previous.ContinueWith(HelpLines.AsComments(LanguageLine().Replace(code, "")), options);
        var packages = PackageLines.Restore(script.GetCompilation(), folder);
        if (packages.Count > 0)
        {
            var references = PackageLines.References(packages).Select(Documented);
            script = script.WithOptions(options.AddReferences(references));
        }

        // The resolver knows the loaded files only once the script's compilation has been made.
        SourceFile[] libraries = [.. Dialect.Libraries(script.GetCompilation()), .. packages];
        var resolver = (RecordingResolver)options.SourceResolver;
        return new PreparedCell(script, [.. resolver.Files, .. libraries]);
    }

    /// <summary>Compiles cells in their order, up to the first with an error, and runs none.</summary>
    public CellSurvey Survey(Script start, IEnumerable<(string Code, string Name)> cells)
    {
        List<PreparedCell> sound = [];
        string? error = null;
        try
        {
            foreach (var (code, name) in cells)
            {
                var previous = sound.LastOrDefault()?.Script ?? start;
                var cell = Prepare(previous, code, name);
                cell.Check();
                sound.Add(cell);
            }
        }
        catch (CompileException refusal)
        {
            error = refusal.Message;
        }

        Compilation[] compilations = [.. sound.Select(cell => cell.Script.GetCompilation())];
        SourceFile[] loaded = [.. sound.SelectMany(cell => cell.Loaded).DistinctBy(file => file.Path)];
        var lostWrite = error is null && sound.Count > 0 ? LostWriteUpTo(sound[^1]) : null;
        ParameterSite[] parameters = [.. compilations.SelectMany(ParameterSites.Find)];
        return new CellSurvey(loaded, parameters, compilations.Sum(ScanCalls.CountIn), error, lostWrite);
    }

    private static string? LostWriteUpTo(PreparedCell last)
    {
        var notebook = new BoundCode(last.Script.GetCompilation(), isOpenEnded: false);
        return LostWrites.Find(notebook).FirstOrDefault() is { } mistake ? CompilerMessages.Describe(mistake, last.Path) : null;
    }

    /// <summary>A reference to a library, with the documentation that lies beside it if there is any.</summary>
    private static MetadataReference Documented(string path)
    {
        var xmlPath = Path.ChangeExtension(path, ".xml");
        var documentation = File.Exists(xmlPath) ? XmlDocumentationProvider.CreateFromFile(xmlPath) : null;
        return MetadataReference.CreateFromFile(path, documentation: documentation);
    }

    // The "#!" line that begins a script for the shell, or a cell for Polyglot Notebooks. The line break is not matched, so
    // that removing the match keeps the numbers of the lines.
    [GeneratedRegex(@"\A#!(/[^\r\n]*|csharp|c#|C#)(?=\s|$)")]
    private static partial Regex LanguageLine();
}
