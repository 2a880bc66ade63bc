using Blond.Workbench.Scripts;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Scripting;
using Microsoft.CodeAnalysis.Scripting;

namespace Blond.Workbench.Tests;

/// <summary>Checks code as a script is checked, but reads the libraries only once and emits nothing.</summary>
internal static class Verdict
{
    /// <summary>Variables whose values the checks cannot know.</summary>
    private const string Given = "int i, n, turns; long big; double x; double[] values; Ring ring; Bunch bunch; Simulation simulation; Table table;";

    private static readonly ScriptOptions Options = Dialect.Options(Path.GetFullPath("study.csx"), optimised: false, ScriptSourceResolver.Default)
        .WithReferences(Dialect.Preloaded.Select(path => MetadataReference.CreateFromFile(path)));

    /// <summary>The refusal of a script whose second line is <paramref name="code"/>; null if it compiles.</summary>
    public static string? Of(string code)
    {
        var compilation = CSharpScript.Create($"{Given}\n{code}", Options).GetCompilation();
        try
        {
            CompilerMessages.RefuseErrors(compilation, compilation.GetDiagnostics(), "study.csx", isCell: false);
            return null;
        }
        catch (CompileException refusal)
        {
            return refusal.Message;
        }
    }

    /// <summary>Asserts that the code is refused with these words, which the quoted line below the error does not supply.</summary>
    public static void AssertRefused(string code, string words)
    {
        var errors = (Of(code) ?? "It compiles.").Split('\n').Where(line => !line.StartsWith(' '));
        Assert.True(errors.Any(error => error.Contains(words, StringComparison.Ordinal)), string.Join('\n', errors));
    }

    public static void AssertCompiles(string code)
    {
        var refusal = Of(code);
        Assert.True(refusal is null, refusal);
    }
}
