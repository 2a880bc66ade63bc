namespace Blond;

/// <summary>The cavity controllers of one station during a run.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "A MemoryStream holds nothing to release.")]
internal sealed class StationCavities
{
    private readonly Cycle cycle;
    private readonly int station;
    private readonly WarningLog warnings;
    private readonly RfTerm[] terms;
    private readonly HashSet<RegulatedGroup> limited = [];
    private readonly StateStream saving, restoring;
    private readonly MemoryStream undo = new();

    /// <summary>Starts them in their steady state without beam.</summary>
    public StationCavities(Cycle cycle, FrozenTurn turn, int station, WarningLog warnings)
    {
        (this.cycle, this.station, this.warnings, terms) = (cycle, station, warnings, new RfTerm[turn.StationRf[station].Length]);
        (saving, restoring) = (new(undo, isRestoring: false), new(undo, isRestoring: true));
        cycle.Rf(station, terms);
        Systems = [.. cycle.Ring.ControlledSystems().Index().Where(entry => entry.Item.Station == station).Select(entry => (entry.Item.Index, Start(turn, entry.Item.Index, entry.Index)))];
    }

    /// <summary>Each with the index of its RF system in the station.</summary>
    public (int Index, RegulatedSystem Run)[] Systems { get; }

    /// <summary>Runs the settling turns of controllers that have just started, on the present RF and these charges in C.</summary>
    public void Settle((int Index, RegulatedSystem Run)[] started, BinGrid grid, ReadOnlySpan<double> charge)
    {
        var unused = new double[charge.Length];
        foreach (var (index, run) in started)
        {
            for (var turn = 0; turn < run.System.Controller!.SettlingTurns; turn++)
            {
                run.Pass(CarrierOf(index), grid, charge, unused);
                WarnOfLimit(run);
            }
        }
    }

    /// <summary>Runs the present turn with the charges in C, and adds the real voltages minus the ideal ones, in V.</summary>
    public void Pass(ReadOnlySpan<RfTerm> rf, BinGrid grid, ReadOnlySpan<double> charge, Span<double> voltage)
    {
        rf.CopyTo(terms);
        foreach (var (index, run) in Systems)
        {
            run.Pass(CarrierOf(index), grid, charge, voltage);
            WarnOfLimit(run);
        }
    }

    /// <summary>The same, but the controllers are left as they were.</summary>
    public void Preview(BinGrid grid, ReadOnlySpan<double> charge, Span<double> voltage)
    {
        cycle.Rf(station, terms);
        KeepAll(saving);
        try
        {
            foreach (var (index, run) in Systems)
            {
                run.Pass(CarrierOf(index), grid, charge, voltage);
            }
        }
        finally
        {
            KeepAll(restoring);
        }
    }

    /// <summary>The controller of the station's RF system with this index, if it has one.</summary>
    public RegulatedSystem? Find(int system)
    {
        foreach (var (index, run) in Systems)
        {
            if (index == system)
            {
                return run;
            }
        }

        return null;
    }

    /// <summary>Saves or restores each controller. Those that cannot be restored take their steady state without beam, and are given back.</summary>
    public (int Index, RegulatedSystem Run)[] Keep(StateArchive archive)
    {
        // The lengths of the filters depend on the frequency at turn 0, which another ring need not share.
        var path = Invariant($"Ring.Stations[{station}].Rf");
        var fresh = Array.FindAll(Systems, system => !archive.Part(
            Invariant($"cavities of {path}[{system.Index}] in {SizeOf(system.Run)} bytes"), system.Run.Keep, Invariant($"{path}[{system.Index}].Controller"), Invariant($"{path}[{system.Index}].Harmonic")));
        foreach (var (index, run) in fresh)
        {
            cycle.Rf(station, terms);
            run.StartSteady(CarrierOf(index));
        }

        return fresh;
    }

    private long SizeOf(RegulatedSystem run)
    {
        undo.Position = 0;
        run.Keep(saving);
        return undo.Position;
    }

    private void KeepAll(StateStream state)
    {
        undo.Position = 0;
        foreach (var (_, run) in Systems)
        {
            run.Keep(state);
        }
    }

    private Carrier CarrierOf(int index) => Carrier.Of(cycle, station, index, terms[index]);

    private RegulatedSystem Start(FrozenTurn turn, int index, int number)
    {
        // Cell 0 starts half an RF period before the centre of bucket 0, and for a higher harmonic as many whole periods earlier as it takes to hold that bucket's head.
        var (system, carrier) = (cycle.Ring.Stations[station].Rf[index], CarrierOf(index));
        var origin = Well.TryBare(turn, 0) is not { } well ? 0
            : carrier.DesignFrequency * well.Center - Math.PI - Math.Tau * Math.Max(0, Math.Ceiling(((double)system.Harmonic / turn.Harmonic - 1) / 2));
        return new(system, carrier, origin, number);
    }

    private void WarnOfLimit(RegulatedSystem run)
    {
        foreach (var group in run.Groups)
        {
            if (group.Refused > 0 && limited.Add(group))
            {
                warnings.Add(
                    new(
                        "cavity-power-limit",
                        $"The loops of {group.Name} ask for {Format.Quantity(group.Refused, "W", 4)} per cavity, and get the limit of {Format.Quantity(group.Description.PowerLimit ?? 0, "W", 4)}, " +
                        "so the voltage leaves its set point. If that is not meant, change the detuning or the loaded Q, or lower the voltage.",
                        cycle.State.Turn),
                    group.Name);
            }
        }
    }
}
