namespace Blond;

/// <summary>An RF system that has a controller, in one turn that is held still.</summary>
internal sealed class ControlledSystem
{
    /// <summary>Turn 0, which fixes the lengths of the filters.</summary>
    private readonly Carrier first;

    /// <param name="ring">The ring.</param>
    /// <param name="number">Counts the ring's controlled systems, from 0.</param>
    /// <param name="carrier">The system in that turn.</param>
    public ControlledSystem(Ring ring, int number, Carrier carrier)
    {
        Number = number;
        (Station, Index) = ring.ControlledSystems()[number];
        System = ring.Stations[Station].Rf[Index];
        Carrier = carrier;
        first = carrier.Instant.Turn == 0 ? carrier : Carrier.WithoutNoise(new Cycle(ring), Station, Index);
    }

    /// <summary>Its number among the ring's controlled systems.</summary>
    public int Number { get; }

    public int Station { get; }

    /// <summary>Its index among the station's RF systems.</summary>
    public int Index { get; }

    public RfSystem System { get; }

    public Carrier Carrier { get; }

    public CavityController Controller => System.Controller!;

    /// <summary>The controller as a message names it.</summary>
    public string Name => NameOf(System, Number);

    /// <summary>All those of a ring, in the order by which scripts count them.</summary>
    public static ControlledSystem[] AllOf(FrozenTurn turn) =>
    [
        .. turn.Ring.ControlledSystems().Select((place, number) =>
            new ControlledSystem(turn.Ring, number, turn.Carriers[place.Station][place.Index])),
    ];

    /// <summary>The controller of a system as a message names it, from its number among the ring's controlled systems.</summary>
    public static string NameOf(RfSystem system, int number) => Invariant($"cavity controller {number} (h = {system.Harmonic})");

    /// <summary>A group of that controller as a message names it.</summary>
    public static string NameOf(RfSystem system, int number, int group) => Invariant($"group {group} of {NameOf(system, number)}");

    /// <summary>The carrier's phase at the start of cell 0, in rad, for the buckets of turn 0.</summary>
    public double OriginOfCells(FrozenTurn turn)
    {
        if (Well.TryBare(turn, 0) is not { } well)
        {
            return 0;
        }

        // Cell 0 starts half an RF period before the centre of bucket 0. For a higher harmonic it starts
        // as many whole periods earlier as it takes to hold that bucket's head.
        var periodsEarlier = Math.Max(0, Math.Ceiling(((double)System.Harmonic / turn.Harmonic - 1) / 2));
        return Carrier.DesignFrequency * well.Center - Math.PI - Math.Tau * periodsEarlier;
    }

    /// <summary>The cells of a group in this turn, with its cavity untouched by any tuner.</summary>
    public CavityGrid GridOf(int group)
    {
        var grid = new CavityGrid(Controller.Groups[group].Cavity, System.Harmonic, Controller.BucketsPerSample, first);
        grid.Follow(Carrier, tuning: 0);
        return grid;
    }

    /// <summary>The loops of a group that are closed in this turn.</summary>
    public CavityLoop[] ClosedLoopsOf(int group) => [.. Controller.Groups[group].Loops.Where(loop => loop.IsClosedAt(Carrier.Instant))];
}
