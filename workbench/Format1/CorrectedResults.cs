using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Blond.Workbench.Format1;

/// <summary>Finds in a script the calls whose results have been corrected since version 1.0, which alone wrote format 1.</summary>
internal static class CorrectedResults
{
    /// <summary>A phrase for each.</summary>
    public static IEnumerable<string> In(SyntaxToken[] tokens, StoredWorkKind kind)
    {
        // The ring and the bunches of a checkpoint are compared by their values, which shows the others.
        var names = kind == StoredWorkKind.Scan ? tokens.Where(IsCorrected).Select(token => token.Text) : [];
        var readsKnob = tokens.Any(token => token.Text == nameof(Curve.Knob)) && tokens.Any(IsCurveAtTime);
        return names.Concat(readsKnob ? ["Curve.At of a knob"] : []).Distinct().Select(name => $"the script uses {name}, whose results were corrected after version 1.0");
    }

    private static bool IsCorrected(SyntaxToken token) => token.Text switch
    {
        nameof(RfSystem.Barrier) or nameof(Distribution.Coasting) or nameof(SimulationOptions.Periodic) => true,
        nameof(Optics.Alpha1) or nameof(Optics.Alpha2) or "alpha1" or "alpha2" => true,
        nameof(Optics) => ArgumentsOfNew(token) > 1,
        nameof(Modes.CoupledBunch) => Owner(token) == nameof(Modes) && token.SyntaxTree!.GetRoot().DescendantTokens().Any(IsDamping),
        "From" => Owner(token) == nameof(Distribution),
        nameof(Read.Resonators) => Owner(token) == nameof(Read),
        _ => false,
    };

    private static bool IsDamping(SyntaxToken token) => token.Text is nameof(Radiation) or nameof(Diffusion) || token.Text.StartsWith("Fcc", StringComparison.Ordinal);

    // Rings have an At too. One under another name only costs its stored work.
    private static bool IsCurveAtTime(SyntaxToken token) => token.Text == nameof(Curve.At)
        && !Owner(token).Contains("ring", StringComparison.OrdinalIgnoreCase);

    private static string Owner(SyntaxToken token) => token.GetPreviousToken().GetPreviousToken().Text;

    /// <summary>Of <c>new Optics(…)</c> and of <c>Optics = new(…)</c>.</summary>
    private static int ArgumentsOfNew(SyntaxToken token) =>
        token.Parent?.Parent?.DescendantNodesAndSelf().OfType<BaseObjectCreationExpressionSyntax>().FirstOrDefault()?.ArgumentList?.Arguments.Count ?? 0;
}
