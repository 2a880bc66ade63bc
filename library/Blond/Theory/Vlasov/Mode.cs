namespace Blond;

/// <summary>One coherent mode of a bunch.</summary>
public sealed record Mode
{
    internal Mode(double frequency, double growthRate, double residual) => (Frequency, GrowthRate, Residual) = (frequency, growthRate, residual);

    /// <summary>In Hz, of the smooth motion. A ring of one station, tracked, shows asin(πfT)/(πT).</summary>
    public double Frequency { get; }

    /// <summary>Of the amplitude, in 1/s. A mode outside the band neither grows nor decays, so this is 0 for <see cref="ModeSolution.Dipole"/>; growing modes are in <see cref="ModeSolution.Spectrum"/>.</summary>
    public double GrowthRate { get; }

    /// <summary>The amplitude that the centroid keeps in this mode after a small rigid offset, over the offset.</summary>
    public double Residual { get; }

    /// <inheritdoc/>
    public override string ToString() =>
        $"{Format.Quantity(Frequency, "Hz")}, keeps {Format.Percent(Residual)} of an offset";
}
