namespace Blond;

/// <summary>The envelope of a wake just behind its charge, as a line.</summary>
/// <param name="LossFactor">Its value in V/C.</param>
/// <param name="Slope">In V/C per cell.</param>
internal readonly record struct WakeStart(double LossFactor, Complex Slope)
{
    /// <summary>A relative change per cell, cut to a modulus of 1. For a wake that is shorter than a cell, the line would overshoot.</summary>
    public static Complex Limited(Complex changePerCell) => changePerCell / Math.Max(1, changePerCell.Magnitude);

    /// <summary>With that of so many more cavities.</summary>
    public WakeStart Plus(int count, CavityModel cavity)
    {
        var added = count * cavity.LossFactor;
        return new WakeStart(LossFactor + added, Slope + added * Limited(cavity.ChangePerCell));
    }
}
