using System.Diagnostics.CodeAnalysis;

namespace Blond;

/// <summary>The cavity controllers of a station. What they add to the ideal RF counts as induced voltage.</summary>
/// <remarks>
/// A controller cannot give its voltage without running on. So each has a stand-in, which takes its state and runs for it.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "A MemoryStream holds nothing to release.")]
internal sealed class CavityPart : IStationPart
{
    private readonly PartSite site;
    private readonly int threads;
    private readonly RfTerm[] terms;
    private readonly Controller[] controllers;
    private readonly HashSet<RegulatedGroup> warnedOfLimit = [];

    // The way by which a controller's state gets to its stand-in.
    private readonly MemoryStream copiedState = new();
    private readonly StateStream saving;
    private readonly StateStream restoring;

    /// <summary>The controllers that have just started, and have yet to run their settling turns.</summary>
    private Controller[] unsettled;

    private double[] unusedVoltage = [];

    /// <summary>Starts the controllers that matching has loaded in that state, and the others in their steady state without beam.</summary>
    public CavityPart(PartSite site, FrozenTurn turn, SteadyCavities[] loaded, int threads)
    {
        this.site = site;
        this.threads = threads;
        saving = new StateStream(copiedState, isRestoring: false);
        restoring = new StateStream(copiedState, isRestoring: true);
        terms = new RfTerm[turn.StationRf[site.Station].Length];
        ReadRf();
        var own = ControlledSystem.AllOf(turn).Where(system => system.Station == site.Station);
        controllers = [.. own.Select(system => Start(turn, system, loaded))];
        unsettled = controllers;
    }

    /// <summary>The controllers as they stand after the latest passage.</summary>
    public IEnumerable<RegulatedSystem> Systems => controllers.Select(controller => controller.Live);

    /// <summary>The controller of the station's RF system with this index, if it has one.</summary>
    public RegulatedSystem? Find(int system)
    {
        foreach (var controller in controllers)
        {
            if (controller.System == system)
            {
                return controller.Live;
            }
        }

        return null;
    }

    public void Evaluate(in Passage passage, ReadOnlySpan<double> charge, BinFields fields) =>
        RunStandIns(passage.Grid, charge, fields.Induced, fields.Halo);

    public void Commit(in Passage passage, ReadOnlySpan<double> charge, BinFields fields)
    {
        // Evaluate has given the strays their voltage already.
        double[] felt = [.. fields.Halo?.Induced ?? []];
        Run(passage.Grid, charge, Unused(charge), fields.Halo);
        felt.CopyTo(fields.Halo?.Induced ?? [], 0);
    }

    /// <summary>The controllers run once, and their stand-ins not at all.</summary>
    public void Pass(in Passage passage, ReadOnlySpan<double> charge, BinFields fields) =>
        Run(passage.Grid, charge, fields.Induced, fields.Halo);

    public void StartSteady(in Passage passage, ReadOnlySpan<double> charge)
    {
        foreach (var controller in unsettled)
        {
            for (var turn = 0; turn < controller.Live.System.Controller!.SettlingTurns; turn++)
            {
                controller.Live.Pass(CarrierOf(controller.System), passage.Grid, charge, Unused(charge));
                WarnOfLimit(controller.Live);
            }
        }

        unsettled = [];
    }

    /// <summary>A controller that the checkpoint lacks, or has otherwise, starts without beam.</summary>
    public void Keep(StateArchive archive)
    {
        unsettled = Array.FindAll(controllers, controller => !Keep(archive, controller));
        foreach (var controller in unsettled)
        {
            ReadRf();
            controller.Live.StartSteady(CarrierOf(controller.System));
        }
    }

    /// <summary>At each bin of the latest passage, exp(i·angle) of an RF system's lead over its ideal voltage.</summary>
    /// <remarks>It is empty if that system has no controller.</remarks>
    public ReadOnlySpan<Complex> PhaseShifts(int system) => Find(system) is { } controller ? controller.PhaseShifts() : [];

    /// <summary>The <see cref="PhaseShifts"/> of a passage of these charges in C that is yet to come.</summary>
    public ReadOnlySpan<Complex> ComingPhaseShifts(int system, BinGrid grid, ReadOnlySpan<double> charge)
    {
        foreach (var controller in controllers)
        {
            if (controller.System == system)
            {
                RunStandIns(grid, charge, Unused(charge), halo: null);
                return controller.StandIn.PhaseShifts();
            }
        }

        return [];
    }

    private void Run(BinGrid grid, ReadOnlySpan<double> charge, Span<double> voltage, HaloFields? halo)
    {
        ReadRf();
        foreach (var controller in controllers)
        {
            controller.Live.Pass(CarrierOf(controller.System), grid, charge, voltage, halo);
            WarnOfLimit(controller.Live);
        }
    }

    private void RunStandIns(BinGrid grid, ReadOnlySpan<double> charge, Span<double> voltage, HaloFields? halo)
    {
        ReadRf();
        foreach (var controller in controllers)
        {
            CopyOut(controller.Live);
            copiedState.Position = 0;
            controller.StandIn.Keep(restoring);
            controller.StandIn.Pass(CarrierOf(controller.System), grid, charge, voltage, halo);
        }
    }

    private bool Keep(StateArchive archive, Controller controller)
    {
        // The size is in the name, since the lengths of the filters follow the frequency at turn 0,
        // which another ring need not share.
        var path = Invariant($"Ring.Stations[{site.Station}].Rf[{controller.System}]");
        var name = Invariant($"cavities of {path} in {CopyOut(controller.Live)} bytes");
        return archive.Part(name, controller.Live.Keep, $"{path}.Controller", $"{path}.Harmonic");
    }

    /// <summary>Writes a controller's state to <see cref="copiedState"/>, and gives its size in bytes.</summary>
    private long CopyOut(RegulatedSystem system)
    {
        copiedState.Position = 0;
        system.Keep(saving);
        return copiedState.Position;
    }

    private double[] Unused(ReadOnlySpan<double> charge)
    {
        Array.Resize(ref unusedVoltage, charge.Length);
        return unusedVoltage;
    }

    private void ReadRf() => site.Cycle.Rf(site.Station, terms);

    private Carrier CarrierOf(int system) => Carrier.Of(site.Cycle, site.Station, system, terms[system]);

    private Controller Start(FrozenTurn turn, ControlledSystem controlled, SteadyCavities[] loaded)
    {
        var carrier = CarrierOf(controlled.Index);
        var origin = controlled.OriginOfCells(turn);
        var signals = Array.Find(loaded, cavities => cavities.System.Number == controlled.Number)?.Signals();
        var live = new RegulatedSystem(controlled.System, carrier, origin, controlled.Number, threads, signals);
        var standIn = new RegulatedSystem(controlled.System, carrier, origin, controlled.Number, threads, signals);
        return new Controller(controlled.Index, live, standIn);
    }

    private void WarnOfLimit(RegulatedSystem system)
    {
        foreach (var group in system.Groups)
        {
            if (group.Refused > 0 && warnedOfLimit.Add(group))
            {
                var asked = Format.Quantity(group.Refused, "W", 4);
                var limit = Format.Quantity(group.Description.PowerLimit ?? 0, "W", 4);
                var message = $"The loops of {group.Name} ask for {asked} per cavity, and get the limit of {limit}, " +
                    "so the voltage leaves its set point. " +
                    "If that is not meant, change the detuning or the loaded Q, or lower the voltage.";
                site.Warnings.Add(new Warning(WarningCode.CavityPowerLimit, message, site.Cycle.State.Turn), group.Name);
            }
        }
    }

    /// <param name="System">The index of its RF system in the station.</param>
    /// <param name="Live">What tracking runs.</param>
    /// <param name="StandIn">What <see cref="Evaluate"/> runs.</param>
    private sealed record Controller(int System, RegulatedSystem Live, RegulatedSystem StandIn);
}
