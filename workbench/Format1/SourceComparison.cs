using Blond.Workbench.Notebooks;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Blond.Workbench.Format1;

/// <summary>
/// Compares a study with the script, the parameters and the inputs that were stored beside work of format 1, which has no
/// fingerprint.
/// </summary>
/// <param name="sources">The script first, then what it loads.</param>
/// <param name="parameters">This run's settings.</param>
internal sealed class SourceComparison(IReadOnlyList<SourceFile> sources, ParameterSet parameters)
{
    private const int MostCharactersQuoted = 60;

    private static readonly string[] UnrecordedTypes =
    [
        "FileInfo", "FileStream", "StreamReader", "DirectoryInfo", "Environment", "DateTime", "DateTimeOffset", "Stopwatch",
        "Guid", "Process", "HttpClient",
    ];

    /// <summary>A phrase for each difference, and for each input that was not recorded.</summary>
    public IReadOnlyList<string> Differences(Format1Record record, StoredWorkKind kind)
    {
        Format1File[] code = [.. record.Files.Where(file => file.Role is "script" or "loaded" && !IsLibrary(file))];
        if (code.Length == 0 || code.Any(file => file.Content is null))
        {
            return ["the copy of the script that made it is missing or altered"];
        }

        SourceFile[] storedCode = [.. code.Select(file => SourceFile.Of(file.Path, file.Content!))];
        SourceFile[] presentCode = [.. sources.Where(file => !file.IsAssembly)];
        var stored = new SourceSlice(Texts(storedCode), kind);
        var present = new SourceSlice(Texts(presentCode), kind, Math.Max(1, stored.WorkingStatements));
        SyntaxToken[] tokens = [.. present.Pieces.SelectMany(piece => piece)];
        return
        [
            .. ChangedCode(stored, present), .. ChangedParameters(record, tokens), .. ChangedFiles(record, tokens),
            .. UnrecordedInputs(tokens), .. CorrectedResults.In(tokens, kind),
        ];
    }

    private static bool IsLibrary(Format1File file) =>
        file.Role == "package" || file.Path.EndsWith(".dll", StringComparison.OrdinalIgnoreCase);

    /// <summary>The code in the order in which it runs: the loaded files, and then the script, which is listed first.</summary>
    private static IEnumerable<string> Texts(SourceFile[] code) => code.Skip(1).Append(code[0]).SelectMany(TextsOfFile);

    private static IEnumerable<string> TextsOfFile(SourceFile file)
    {
        if (!file.IsNotebook)
        {
            return [file.Text()];
        }

        return Notebook.Read(file).Cells.Where(cell => cell.IsCode).Select(cell => cell.Source);
    }

    private static IEnumerable<string> ChangedCode(SourceSlice stored, SourceSlice present)
    {
        for (var index = 0; index < Math.Max(stored.Pieces.Count, present.Pieces.Count); index++)
        {
            var then = stored.Pieces.ElementAtOrDefault(index) ?? [];
            var now = present.Pieces.ElementAtOrDefault(index) ?? [];
            if (!then.Select(token => token.Text).SequenceEqual(now.Select(token => token.Text)))
            {
                var equalTokens = then.Zip(now).TakeWhile(pair => pair.First.Text == pair.Second.Text).Count();
                var firstChanged = now.Length > 0 ? now[Math.Min(equalTokens, now.Length - 1)] : then[0];
                return [$"the script has changed at \"{LineOf(firstChanged)}\""];
            }
        }

        return [];
    }

    private static string LineOf(SyntaxToken token)
    {
        var line = token.SyntaxTree!.GetText().Lines.GetLineFromPosition(token.SpanStart).ToString().Trim();
        return line.Length > MostCharactersQuoted ? line[..MostCharactersQuoted] + "…" : line;
    }

    private static IEnumerable<string> UnrecordedInputs(SyntaxToken[] tokens) =>
        tokens.Where(IsUnrecordedInput).Select(token => $"the script uses {token.Text}, and what that gave was not recorded");

    private static bool IsUnrecordedInput(SyntaxToken token)
    {
        if (!token.IsKind(SyntaxKind.IdentifierToken))
        {
            return false;
        }

        // The member in "File.ReadAllText", or the closing bracket in "new Random()".
        var nextButOne = token.GetNextToken().GetNextToken().Text;
        return token.Text switch
        {
            "File" or "Directory" => !OutsideInput.IsFileOutput(nextButOne),
            "Console" => nextButOne.StartsWith("Read", StringComparison.Ordinal),
            "Random" => nextButOne is ")" or "Shared" || IsMadeByBareNew(token),
            _ => UnrecordedTypes.Contains(token.Text),
        };
    }

    /// <summary>As the type in <c>Random random = new();</c>.</summary>
    private static bool IsMadeByBareNew(SyntaxToken type)
    {
        var declaration = type.Parent?.Parent;
        return declaration is not null && declaration.ToString().EndsWith("new()", StringComparison.Ordinal);
    }

    private IEnumerable<string> ChangedParameters(Format1Record record, SyntaxToken[] tokens)
    {
        HashSet<string> names = [];
        foreach (var call in tokens.Where(token => token.Text == nameof(Study.Param)))
        {
            var firstArgument = call.GetNextToken().GetNextToken();
            var isLiteral = firstArgument.IsKind(SyntaxKind.StringLiteralToken);
            if (isLiteral && firstArgument.GetNextToken().IsKind(SyntaxKind.CommaToken))
            {
                names.Add(firstArgument.ValueText);
            }
            else
            {
                // A name that is computed may be any of those that were set, then or now.
                names.UnionWith(record.Settings.Keys.Union(parameters.NamesSet));
            }
        }

        foreach (var name in names)
        {
            var setting = parameters.Setting(name);
            var digest = setting is null ? null : Digest.Of(setting);
            if (digest != record.Settings.GetValueOrDefault(name))
            {
                yield return $"the parameter {name} has changed";
            }
        }
    }

    private IEnumerable<string> ChangedFiles(Format1Record record, SyntaxToken[] tokens)
    {
        var readsFiles = tokens.Any(token => token.Text is nameof(Read) or "LoadCheckpoint");
        var folder = Path.GetDirectoryName(sources[0].Path)!;
        var changedInputs = record.Files
            .Where(file => readsFiles && file.Role == SourceArchive.InputRole)
            .Where(file => FileHashes.Compute(Path.Combine(folder, file.Path)) != file.Sha256);
        var changedLibraries = record.Files
            .Where(IsLibrary)
            .Where(file => sources.All(source => source.Sha256 != file.Sha256));
        return changedInputs.Concat(changedLibraries).Select(file => $"the file {file.Path} has changed");
    }
}
