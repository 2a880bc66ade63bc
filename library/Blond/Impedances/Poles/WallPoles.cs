namespace Blond;

/// <summary>The wake of a resistive pipe as a sum of exponentials. It needs no fit.</summary>
/// <remarks>
/// In the units of <see cref="WallWake"/> the wake is (4/3) e^{−x/2} cos(√3x/2) − (1/π) ∫ √a/(1 + a³) e^{−ax} da.
/// The trapezoid rule in ln a turns the integral into a ladder of real poles, and gives Z to 1e-4.
/// </remarks>
internal static class WallPoles
{
    /// <summary>The step of the ladder in ln a.</summary>
    private const double Step = 0.9;

    /// <summary>In 1/s. Slower terms are merged into one, which changes Z only below a few Hz.</summary>
    private const double SlowestRate = 2;

    /// <summary>Faster terms than this rung's, at a = 220, are merged into one.</summary>
    private const int FastestRung = 6;

    /// <summary>Terms that lie more rungs than this beyond an end add less than rounding.</summary>
    private const int MergedRungs = 90;

    /// <summary>The modes, from the slowest to the fastest real one, and then the oscillation.</summary>
    /// <param name="peak">w(0⁺) in V/C.</param>
    /// <param name="timeScale">The unit of x in s.</param>
    public static ResonantMode[] Of(double peak, double timeScale)
    {
        var slowestRung = Math.Min((int)Math.Floor(Math.Log(SlowestRate * timeScale) / Step), -FastestRung);
        List<(double Weight, double Rate)> terms = [Merged(slowestRung - MergedRungs)];
        for (var rung = slowestRung; rung <= FastestRung; rung++)
        {
            terms.Add(Term(rung));
        }

        terms.Add(Merged(FastestRung + 1));

        // The oscillation's area is half its amplitude, and must cancel that of the ladder so that Z(0) is zero.
        // This also takes up the largest error of the trapezoid rule, which has the shape of the oscillation.
        var amplitude = -2 * terms.Sum(term => term.Weight / term.Rate);
        var oscillation = new ResonantMode(peak * amplitude, new Complex(-0.5, Math.Sqrt(3) / 2) / timeScale);
        return [.. terms.Select(term => new ResonantMode(peak * term.Weight, -term.Rate / timeScale)), oscillation];
    }

    private static (double Weight, double Rate) Term(int rung)
    {
        var rate = Math.Exp(rung * Step);
        var power = rate * Math.Sqrt(rate);
        return (-Step / Math.PI * power / (1 + power * power), rate);
    }

    /// <summary>One term with the starting value and the area of <see cref="MergedRungs"/> terms.</summary>
    private static (double Weight, double Rate) Merged(int firstRung)
    {
        var terms = Enumerable.Range(firstRung, MergedRungs).Select(Term).ToArray();
        var weight = terms.Sum(term => term.Weight);
        var area = terms.Sum(term => term.Weight / term.Rate);
        return (weight, weight / area);
    }
}
