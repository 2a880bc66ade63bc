using Blond.Workbench.Notebooks;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Blond.Workbench.Format1;

/// <summary>Compares a study with the script, the parameters and the inputs that were stored beside work of format 1, which has no fingerprint.</summary>
/// <param name="sources">The script first, then what it loads.</param>
/// <param name="parameters">This run's settings.</param>
internal sealed class SourceComparison(IReadOnlyList<SourceFile> sources, ParameterSet parameters)
{
    private const int MostCharactersQuoted = 60;

    private static readonly string[] UnrecordedTypes =
    [
        "FileInfo", "FileStream", "StreamReader", "DirectoryInfo", "Environment", "DateTime", "DateTimeOffset", "Stopwatch", "Guid", "Process", "HttpClient",
    ];

    /// <summary>A phrase for each difference, and for each input that was not recorded.</summary>
    public IReadOnlyList<string> Differences(Format1Record record, StoredWorkKind kind)
    {
        Format1File[] code = [.. record.Files.Where(file => file.Role is "script" or "loaded" && !IsLibrary(file))];
        if (code.Length == 0 || code.Any(file => file.Content is null))
        {
            return ["the copy of the script that made it is missing or altered"];
        }

        var stored = new SourceSlice(Texts([.. code.Select(file => SourceFile.Of(file.Path, file.Content!))]), kind);
        var present = new SourceSlice(Texts([.. sources.Where(file => !file.IsAssembly)]), kind, Math.Max(1, stored.WorkingStatements));
        SyntaxToken[] tokens = [.. present.Pieces.SelectMany(piece => piece)];
        return
        [
            .. ChangedCode(stored, present), .. ChangedParameters(record, tokens), .. ChangedFiles(record, tokens),
            .. UnrecordedInputs(tokens), .. CorrectedResults.In(tokens, kind),
        ];
    }

    private static bool IsLibrary(Format1File file) => file.Role == "package" || file.Path.EndsWith(".dll", StringComparison.OrdinalIgnoreCase);

    // Loaded files run first.
    private static IEnumerable<string> Texts(SourceFile[] code) => code.Skip(1).Append(code[0]).SelectMany(file =>
        file.IsNotebook ? Notebook.Read(file).Cells.Where(cell => cell.IsCode).Select(cell => cell.Source) : [file.Text()]);

    private static IEnumerable<string> ChangedCode(SourceSlice stored, SourceSlice present)
    {
        for (var index = 0; index < Math.Max(stored.Pieces.Count, present.Pieces.Count); index++)
        {
            var then = stored.Pieces.ElementAtOrDefault(index) ?? [];
            var now = present.Pieces.ElementAtOrDefault(index) ?? [];
            if (!then.Select(token => token.Text).SequenceEqual(now.Select(token => token.Text)))
            {
                var same = then.Zip(now).TakeWhile(pair => pair.First.Text == pair.Second.Text).Count();
                var token = now.Length > 0 ? now[Math.Min(same, now.Length - 1)] : then[0];
                var line = token.SyntaxTree!.GetText().Lines.GetLineFromPosition(token.SpanStart).ToString().Trim();
                return [$"the script has changed at \"{(line.Length > MostCharactersQuoted ? line[..MostCharactersQuoted] + "…" : line)}\""];
            }
        }

        return [];
    }

    private static IEnumerable<string> UnrecordedInputs(SyntaxToken[] tokens) =>
        from token in tokens
        where token.IsKind(SyntaxKind.IdentifierToken)
        let second = token.GetNextToken().GetNextToken().Text
        let isReading = (token.Text is "File" or "Directory" && !OutsideInput.IsFileOutput(second)) || (token.Text == "Console" && second.StartsWith("Read", StringComparison.Ordinal))
        let isUnseeded = token.Text == "Random" && (second is ")" or "Shared" || token.Parent?.Parent?.ToString().EndsWith("new()", StringComparison.Ordinal) == true)
        where isReading || isUnseeded || UnrecordedTypes.Contains(token.Text)
        select $"the script uses {token.Text}, and what that gave was not recorded";

    private IEnumerable<string> ChangedParameters(Format1Record record, SyntaxToken[] tokens)
    {
        HashSet<string> names = [];
        foreach (var call in tokens.Where(token => token.Text == nameof(Study.Param)))
        {
            var first = call.GetNextToken().GetNextToken();
            var isConstant = first.IsKind(SyntaxKind.StringLiteralToken) && first.GetNextToken().IsKind(SyntaxKind.CommaToken);
            names.UnionWith(isConstant ? [first.ValueText] : record.Settings.Keys.Union(parameters.NamesSet));
        }

        return from name in names
               let setting = parameters.Setting(name)
               where (setting is null ? null : Digest.Of(setting)) != record.Settings.GetValueOrDefault(name)
               select $"the parameter {name} has changed";
    }

    private IEnumerable<string> ChangedFiles(Format1Record record, SyntaxToken[] tokens)
    {
        var reads = tokens.Any(token => token.Text is nameof(Read) or "LoadCheckpoint");
        var folder = Path.GetDirectoryName(sources[0].Path)!;
        var inputs = record.Files.Where(file => reads && file.Role == SourceArchive.InputRole && FileHashes.Compute(Path.Combine(folder, file.Path)) != file.Sha256);
        var libraries = record.Files.Where(file => IsLibrary(file) && sources.All(source => source.Sha256 != file.Sha256));
        return inputs.Concat(libraries).Select(file => $"the file {file.Path} has changed");
    }
}
