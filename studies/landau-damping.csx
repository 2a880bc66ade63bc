// Loss of Landau damping in the LHC at injection. Above a threshold intensity a coherent mode leaves the band of
// synchrotron frequencies, and a kicked bunch oscillates for good. The mode solver predicts it, and tracking tests the solver.
// Published is the resonator (Q = 1, Im Z/n = 0.07 Ω) and that the threshold falls as 1/f_r; the voltage and the bunch are our choice.
// For the other published case: --set frequency=8.GHz

var lhc = Presets.LhcInjection;
var period = lhc.At(0).RevolutionPeriod;
Ring RingAt(double frequency) => lhc.WithImpedances(new Resonator(shuntImpedance: 0.07 * frequency * period, frequency, quality: 1));

var ring = RingAt(Param("frequency", 4.GHz));
var bunch = new Bunch
{
    Intensity = 2e11,
    Macroparticles = Param("particles", 50_000),
    Distribution = Distribution.Binomial(exponent: 2, BunchSize.FullLength(1.0325.ns)),
    PhaseOffset = 1.deg,
};

// Theory needs no simulation.
var threshold = Modes.LandauThreshold(ring, bunch);
Show($"Landau damping is lost above {threshold / 1e10:F2}e10 protons.");
Show(Modes.Solve(ring, bunch));

var theory = Table.From(
    from intensity in Linspace(0, 4e11, Param("points", 17))
    let modes = Modes.Solve(ring, bunch with { Intensity = intensity })
    select new { intensity, edge = modes.IncoherentMax, mode = modes.Dipole?.Frequency ?? double.NaN });

// Kick the bunch at each intensity, and wait for the rest of its motion to die away.
var turns = Param("turns", 40_000);
var motion = new[] { 0.2e11, 2e11, 3e11, 4e11 }.ToDictionary(intensity => intensity, intensity =>
{
    var simulation = new Simulation(ring, bunch with { Intensity = intensity });
    var statistics = simulation.Record(Probe.Statistics, every: 10);
    simulation.Run(turns);
    return (Time: statistics["time"], Centroid: statistics["mean_dt"]);
});
var tracked = Table.From(
    from run in motion
    where run.Key > threshold
    let early = run.Value.Time.Length / 4
    select new { intensity = run.Key, mode = Analysis.Frequency(run.Value.Time[early..], run.Value.Centroid[early..]) });

Table InHertz(Table table, string column) => table.With("frequency", table[column], "Hz");
Show(Plot.Overlay(
    [
        Plot.Line(InHertz(theory, "edge"), "intensity", "frequency", title: "edge of the incoherent band"),
        Plot.Line(InHertz(theory, "mode"), "intensity", "frequency", title: "mode solver"),
        Plot.Scatter(InHertz(tracked, "mode"), "intensity", "frequency", title: "tracked"),
    ],
    title: "The dipole mode leaves the band"));

// The amplitude swings because the mode beats with what stays at the edge of the band.
Show(Plot.Overlay(
    motion.Select(run => Plot.Line(Analysis.Envelope(run.Value.Time, run.Value.Centroid, "s"), "time", "amplitude", title: $"{run.Key / 1e11}e11 protons")),
    title: "Above the threshold, a kick of 1° is never damped"));

double[] frequencies = [3.GHz, 4.GHz, 6.GHz, 8.GHz];
var thresholds = Table.From(frequencies.Select(frequency => new { threshold = Modes.LandauThreshold(RingAt(frequency), bunch) })).With("frequency", frequencies, "Hz");
var law = Table.From(Linspace(3.GHz, 8.GHz, 100).Select(f => new { f, threshold = thresholds["threshold"][^1] * 8.GHz / f }));
Show(Plot.Overlay(
    [Plot.Line(InHertz(law, "f"), "frequency", "threshold", title: "1/f_r"), Plot.Scatter(thresholds, "frequency", "threshold", title: "mode solver")],
    title: "The threshold falls as 1/f_r"));

Save("theory", theory.With("edge", theory["edge"], "Hz").With("mode", theory["mode"], "Hz"));
Save("tracked", tracked.With("mode", tracked["mode"], "Hz"));
Save("thresholds", thresholds);
