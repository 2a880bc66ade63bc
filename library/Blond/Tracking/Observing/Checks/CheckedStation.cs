namespace Blond;

/// <summary>What the checks of one station share. It has solvers of its own, so the history of the run is never touched.</summary>
internal sealed class CheckedStation
{
    private readonly StationWakes wakes;

    public CheckedStation(FrozenTurn turn, int index, WakeModel model, SmoothBeam beam)
    {
        Turn = turn;
        Index = index;
        Model = model;
        Beam = beam;
        wakes = new StationWakes(model);

        var impedances = turn.Ring.Stations[index].Impedances;
        Sources = [.. impedances.Select(source => IVarying.Frozen(ScaledImpedance.Solved(source), turn.State))];

        var withLength = beam.Lumps.Where(lump => lump.Intensity > 0 && lump.Shape.Sigma > 1e-6 * Grid.Width).ToArray();
        Bunches = [.. withLength.Where(lump => !IsFlat(lump.Shape))];
        Coasting = Bunches.Length < withLength.Length;

        // A few strays in a bucket of their own must not stand for the beam.
        var heaviest = beam.Lumps.Max(lump => lump.Intensity);
        var notable = Bunches.Where(lump => lump.Intensity >= 1e-3 * heaviest);
        Shortest = notable.Select(lump => lump.Shape).MinBy(shape => shape.Sigma);

        wakes.StartSteady(beam.Passage, beam.Charge);
        Voltage = Solve(beam.Charge);
        Peak = beam.Trial.Peak(Voltage);

        // From here on the solvers remember no earlier turn, so that Solve gives the voltage of a single passage.
        wakes.StartSteady(beam.Passage, new double[beam.Charge.Length]);
    }

    public FrozenTurn Turn { get; }

    public int Index { get; }

    public WakeModel Model { get; }

    public SmoothBeam Beam { get; }

    public BinGrid Grid => Beam.Passage.Grid;

    /// <summary>The station's impedances at this turn, without any factor that changes with time: that may be zero now.</summary>
    public IReadOnlyList<IImpedance> Sources { get; }

    /// <summary>The parts of the beam that have a shape to resolve: neither point charges nor coasting beams.</summary>
    public Lump[] Bunches { get; }

    /// <summary>The line density of the shortest of the <see cref="Bunches"/>.</summary>
    public SmoothLine? Shortest { get; }

    /// <summary>Whether a part of the beam is uniform.</summary>
    /// <remarks>Its smooth voltage is then next to nothing, and any frequency can grow on it.</remarks>
    public bool Coasting { get; }

    /// <summary>The steady voltage in V of the sources that are solved on bins.</summary>
    public double[] Voltage { get; }

    /// <summary>The largest magnitude of <see cref="Voltage"/> where the beam is.</summary>
    public double Peak { get; }

    /// <summary>The voltage in V of one passage of other charges in C.</summary>
    public double[] Solve(double[] charge)
    {
        var voltage = new double[charge.Length];
        wakes.Solve(Beam.Passage, charge, voltage);
        return voltage;
    }

    /// <summary>A source as the user can find it: "Impedances[3] of station 0 (WakeTable)".</summary>
    public string Name(int source) => Invariant($"Impedances[{source}] of station {Index} ({Sources[source].GetType().Name})");

    /// <summary>A uniform density ends at √3 σ, and no bunch is still at its full height so far out.</summary>
    private static bool IsFlat(SmoothLine line)
    {
        var middle = line.At(line.Mean);
        var reach = 1.7 * line.Sigma;
        return middle > 0 && line.At(line.Mean - reach) == middle && line.At(line.Mean + reach) == middle;
    }
}
