namespace Blond;

/// <summary>What a cavity's loops see in one cell.</summary>
public readonly struct CavitySample
{
    internal CavitySample(CavityGrid grid, long index, int cell, Complex error, Complex voltage, Complex beamCurrent)
    {
        Grid = grid;
        Index = index;
        Cell = cell;
        Error = error;
        Voltage = voltage;
        BeamCurrent = beamCurrent;
    }

    /// <summary>The cells of this turn.</summary>
    public CavityGrid Grid { get; }

    /// <summary>The number of cells before this one. It runs on from turn to turn, and counts the settling turns too.</summary>
    public long Index { get; }

    /// <summary>The number of the cell within its turn.</summary>
    public int Cell { get; }

    /// <summary>The set point minus the voltage, in V.</summary>
    public Complex Error { get; }

    /// <summary>The voltage at the start of the cell, in V. The step that a charge makes in it is spread over the length of a cell.</summary>
    public Complex Voltage { get; }

    /// <summary>The RF beam current in A. Each charge is shared between the two cells whose middles are nearest to it.</summary>
    public Complex BeamCurrent { get; }
}
