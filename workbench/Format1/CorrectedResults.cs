using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Blond.Workbench.Format1;

/// <summary>
/// Finds in a script the calls whose results have been corrected since version 1.0, the only version that wrote format 1.
/// </summary>
internal static class CorrectedResults
{
    /// <summary>A phrase for each such call.</summary>
    public static IEnumerable<string> In(SyntaxToken[] tokens, StoredWorkKind kind)
    {
        List<string> names = [];

        // A checkpoint needs no search for these names: its ring and bunches are compared by their values, which shows
        // whether a correction has changed them.
        if (kind == StoredWorkKind.Scan)
        {
            names.AddRange(tokens.Where(IsCorrected).Select(token => token.Text));
            if (tokens.Any(UsesBins) && !tokens.Any(token => token.Text == nameof(Grid)))
            {
                names.Add("the default grid");
            }

            if (tokens.Any(IsSampled) && tokens.Any(token => token.Text == nameof(Simulation)))
            {
                names.Add("the sampling of bunches");
            }
        }

        var readsKnob = tokens.Any(token => token.Text == nameof(Curve.Knob)) && tokens.Any(IsCurveAtTime);
        if (readsKnob)
        {
            names.Add("Curve.At of a knob");
        }

        return names.Distinct().Select(name => $"the script uses {name}, whose results were corrected after version 1.0");
    }

    private static bool IsCorrected(SyntaxToken token) => token.Text switch
    {
        nameof(RfSystem.Barrier) or nameof(Distribution.Coasting) or nameof(SimulationOptions.Periodic) => true,
        nameof(Optics.Alpha1) or nameof(Optics.Alpha2) or "alpha1" or "alpha2" => true,
        nameof(Optics) => ArgumentsOfNew(token) > 1,
        nameof(Modes.CoupledBunch) => Owner(token) == nameof(Modes),
        "From" => Owner(token) == nameof(Distribution),
        nameof(ParticleBlock.Normal) => Mentions(token.SyntaxTree!, nameof(ParticleBlock)),
        nameof(Ring.WithController) or nameof(RfSystem.Controller) =>
            Mentions(token.SyntaxTree!, nameof(Simulation)) || token.SyntaxTree!.GetRoot().DescendantTokens().Any(IsMatched),
        nameof(ImpedanceTable) or nameof(ResistiveWall) => true,
        nameof(Read.Resonators) or nameof(Read.Impedance) => Owner(token) == nameof(Read),
        _ => false,
    };

    private static bool IsMatched(SyntaxToken token) => Owner(token) == nameof(Distribution) && token.Text
        is nameof(Distribution.Binomial) or nameof(Distribution.Gaussian) or nameof(Distribution.Waterbag)
        or nameof(Distribution.Haissinski) or nameof(Distribution.Of) or nameof(Distribution.FromLineDensity);

    private static bool IsSampled(SyntaxToken token) =>
        IsMatched(token) || token.Text is nameof(Distribution.BiGaussian) or nameof(Distribution.FromDensity);

    private static bool UsesBins(SyntaxToken token) => token.Text
        is nameof(Ring.WithImpedances) or nameof(Station.Impedances)
        or nameof(Ring.WithController) or nameof(RfSystem.Controller)
        or nameof(Station.Feedbacks) or nameof(Ring.Loops)
        or nameof(Probe.Profile) or nameof(Probe.Spectrum);

    private static bool Mentions(SyntaxTree file, string name) => file.GetRoot().DescendantTokens().Any(token => token.Text == name);

    // Rings have an At too, and are told from curves by "ring" in their name. A ring under another name is taken for a
    // curve, which only means that its stored work is done again.
    private static bool IsCurveAtTime(SyntaxToken token) => token.Text == nameof(Curve.At)
        && !Owner(token).Contains("ring", StringComparison.OrdinalIgnoreCase);

    /// <summary>The word before the dot, such as "Read" for the last token of <c>Read.Resonators</c>.</summary>
    private static string Owner(SyntaxToken token) => token.GetPreviousToken().GetPreviousToken().Text;

    /// <summary>The number of arguments of <c>new Optics(…)</c> or of <c>Optics = new(…)</c>.</summary>
    private static int ArgumentsOfNew(SyntaxToken token)
    {
        var around = token.Parent?.Parent;
        var creation = around?.DescendantNodesAndSelf().OfType<BaseObjectCreationExpressionSyntax>().FirstOrDefault();
        return creation?.ArgumentList?.Arguments.Count ?? 0;
    }
}
