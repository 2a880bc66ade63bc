namespace Blond;

/// <summary>The envelope of a wake just behind its charge, as a line.</summary>
/// <param name="LossFactor">Its value in V/C.</param>
/// <param name="Slope">In V/C per s.</param>
internal readonly record struct WakeStart(double LossFactor, Complex Slope)
{
    /// <summary>With that of so many more cavities.</summary>
    public WakeStart Plus(int count, CavityModel cavity) => new(LossFactor + count * cavity.LossFactor, Slope + count * cavity.WakeSlope);
}
