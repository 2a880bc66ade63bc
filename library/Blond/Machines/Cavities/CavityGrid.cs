namespace Blond;

/// <summary>The cells into which a controller cuts the present turn.</summary>
public sealed class CavityGrid
{
    private readonly int bucketsPerCell;
    private readonly double firstPeriod;

    internal CavityGrid(Cavity cavity, int harmonic, int bucketsPerSample, in Carrier carrier)
    {
        Cavity = cavity;
        Cells = harmonic / bucketsPerSample;
        bucketsPerCell = bucketsPerSample;
        Follow(carrier, tuning: 0);
        firstPeriod = Period;
    }

    /// <summary>N, the number of cells in a turn.</summary>
    public int Cells { get; }

    /// <summary>The length of one cell in s.</summary>
    public double Period { get; private set; }

    /// <summary>The RF frequency in Hz.</summary>
    public double CarrierFrequency => AngularFrequency / Math.Tau;

    internal Cavity Cavity { get; }

    /// <summary>ω in rad/s.</summary>
    internal double AngularFrequency { get; private set; }

    /// <summary>The cavity's resonance minus the carrier, in rad/s.</summary>
    internal double Detuning { get; private set; }

    /// <inheritdoc/>
    public override string ToString() => $"{Format.Count(Cells, "cell")} of {Format.Quantity(Period, "s", 4)}";

    /// <summary>A time in s as a number of cells of the first turn: the lengths of filters are fixed, as in hardware.</summary>
    internal double InCells(double time) => time / firstPeriod;

    /// <summary>Moves to a turn. <paramref name="tuning"/> is what a tuner has added to the resonance, in rad/s.</summary>
    internal void Follow(in Carrier carrier, double tuning)
    {
        AngularFrequency = carrier.AngularFrequency;
        Period = Math.Tau * bucketsPerCell / carrier.AngularFrequency;
        Detuning = Cavity.Resonance(carrier.DesignFrequency, carrier.Instant) - AngularFrequency + tuning;
    }
}
