namespace Blond.Workbench.Benchmarks;

/// <summary>A kind of work that <c>bench --wide</c> times. It uses the public API, as a script would.</summary>
/// <param name="Name">As given to <c>--case</c>.</param>
/// <param name="Size">How much work there is at a scale of 1.</param>
/// <param name="Unit">What the size counts, such as "turns" or "rows".</param>
/// <param name="Prepare">Does all that is not to be timed, for a size and the options of any simulation.</param>
internal sealed record WideWorkload(string Name, int Size, string Unit, Func<int, SimulationOptions, PreparedWork> Prepare)
{
    /// <summary>One LHC bunch with a resonator, with which all others are compared.</summary>
    public static WideWorkload Plain { get; } = Tracking("plain", turns: 1000, WideTracking.Plain);

    public static IReadOnlyList<WideWorkload> All { get; } =
    [
        Plain,
        Tracking("barrier", turns: 200, WideTracking.Barrier),
        Tracking("outside-grid", turns: 200, WideTracking.OutsideGrid),
        Tracking("wide-coasting", turns: 200, WideTracking.WideCoasting),
        Tracking("mostly-lost", turns: 500, WideTracking.MostlyLost),
        Tracking("electron-train", turns: 80, WideTracking.ElectronTrain),
        Tracking("electron-bunch", turns: 400, options => WideTracking.ElectronBunch(scattering: null, options)),
        Tracking("scattering", turns: 400, options => WideTracking.ElectronBunch(new Scattering(), options)),
        Tracking("uncaptured-batch", turns: 100, WideTracking.UncapturedBatch),
        Tracking("table-in-ramp", turns: 300, WideTracking.TableInRamp),
        Tracking("wall-train", turns: 80, WideTracking.WallTrain),
        Tracking("resonator-train", turns: 80, WideTracking.ResonatorTrain),
        Tracking("shape", turns: 100, options => WideTracking.ProbedBatch(Probe.Shape, options)),
        Tracking("power", turns: 100, WideTracking.Power),
        Tracking("spectrum", turns: 20, options => WideTracking.ProbedBatch(Probe.Spectrum, options)),
        Tracking("separatrix", turns: 150, WideTracking.Separatrix),
        Tracking("losses", turns: 150, options => WideTracking.ProbedBatch(Probe.Losses, options)),
        Tracking("element-noise", turns: 200, WideTracking.ElementNoise),
        Tracking("one-beam", turns: 50, WideTracking.OneMuonBeam),
        new("two-beams", 50, "turns", WideTracking.TwoMuonBeams),
        new("read-text", 1_000_000, "rows", (rows, _) => WideCalls.ReadText(rows)),
        new("modes", 96, "orbits", (orbits, _) => WideCalls.SolveModes(orbits)),
        new("fit-resonators", 20, "resonators", (count, _) => WideCalls.FitResonators(count)),
        new("match-ring", 2808, "bunches", WideCalls.MatchRing),
        new("ring-at", 14_000_000, "turns", (turn, _) => WideCalls.RingAt(turn)),
        new("plot-programs", 14_000_000, "turns", (turns, _) => WideCalls.PlotPrograms(turns)),
        new("plot-wake-table", 10_000, "rows", (rows, _) => WideCalls.PlotWakeTable(rows)),
    ];

    /// <summary>As many turns as are timed go before, so that the bins have settled and the runtime has optimised the code.</summary>
    private static WideWorkload Tracking(string name, int turns, Func<SimulationOptions, Simulation> create) =>
        new(name, turns, "turns", (count, options) =>
        {
            var simulation = create(options);
            simulation.Run(count);
            return new PreparedWork(() => simulation.Run(count)) { Particles = simulation.Beam.Count };
        });
}

/// <summary>Work that is ready to be timed.</summary>
internal sealed record PreparedWork(Action Run) : IDisposable
{
    /// <summary>The macroparticles that it tracks, lost ones included; null for a call that tracks none.</summary>
    public long? Particles { get; init; }

    /// <summary>Removes what the preparation has left on disk.</summary>
    public Action? CleanUp { get; init; }

    public void Dispose() => CleanUp?.Invoke();
}
