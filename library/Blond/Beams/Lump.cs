namespace Blond;

/// <summary>A smooth bunch in a beam.</summary>
/// <param name="Shape">Its line density.</param>
/// <param name="Intensity">Its real particles.</param>
/// <param name="Weight">The real particles in one of its macroparticles.</param>
/// <param name="Delay">What is added to its times, in s.</param>
internal readonly record struct Lump(SmoothLine Shape, double Intensity, double Weight, double Delay = 0)
{
    public double Mean => Shape.Mean + Delay;

    public (double From, double To) Support => (Shape.Support.From + Delay, Shape.Support.To + Delay);

    public BinShares Spread(BinGrid grid) => Shape.Spread(grid with { Origin = grid.Origin - Delay });
}
