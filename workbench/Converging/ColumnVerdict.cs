namespace Blond.Workbench.Converging;

/// <summary>How much one column of one table has changed in each varied run.</summary>
/// <param name="File">The table's file, from the results folder.</param>
/// <param name="Column">Its name; or, in brackets, what else of the table is meant.</param>
/// <param name="Changes">As shares of the scale, for each run that was compared. Empty if the column is left out.</param>
/// <param name="Remark">What is special about the comparison, or why there is none.</param>
internal sealed record ColumnVerdict(string File, string Column, IReadOnlyDictionary<Variation, double> Changes, string Remark = "")
{
    /// <summary>Finer bins send the particles on other paths, so their change counts only this far above the noise.</summary>
    private const double BinsOverNoise = 1.5;

    /// <summary>On a curve, finer bins also raise the noise of each row: by 2^1.5 in the voltage of a reactance.</summary>
    private const double BinsOverNoiseOfCurve = 4;

    /// <summary>Sampling noise makes another seed change a result about 1.3 times as much as four times the particles do.</summary>
    private const double SeedOverParticles = 2;

    /// <summary>NaN if the changes have no measure.</summary>
    public double Scale { get; init; } = double.NaN;

    public string Unit { get; init; } = "";

    /// <summary>Whether the column has a row for each bin.</summary>
    public bool IsCurve { get; init; }

    public double Largest => Changes.Values.DefaultIfEmpty().Max();

    public static ColumnVerdict LeftOut(string file, string column, string reason) =>
        new(file, column, new Dictionary<Variation, double>(), $"left out: {reason}");

    /// <summary>The variation whose setting most needs improving; null if the column has not changed.</summary>
    public Variation? Limit(SettingsUsed used, double tolerance)
    {
        if (Largest == 0)
        {
            return null;
        }

        var bins = Changes.GetValueOrDefault(Variation.FinerBins);
        var particles = Changes.GetValueOrDefault(Variation.MoreParticles);
        var seed = Changes.GetValueOrDefault(Variation.OtherSeed);
        var noise = Math.Max(particles, seed);
        var margin = IsCurve ? BinsOverNoiseOfCurve : BinsOverNoise;
        if (bins > margin * noise || (bins > tolerance && noise <= tolerance))
        {
            return Variation.FinerBins;
        }

        // Without RF noise, all that a seed changes is noise of the particles, which more of them cure.
        var hasOtherCause = used.RfNoise || !used.DrawnParticles;
        return hasOtherCause && seed > SeedOverParticles * particles ? Variation.OtherSeed : Variation.MoreParticles;
    }
}
