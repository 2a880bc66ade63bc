// The whole LHC ramp, 14 million turns from 450 GeV/c to 6.8 TeV/c, with phase noise in a band that follows f_s0.
// The shape of the ramp, the voltage, the noise and the beam are working choices, not the machine's settings.
// The noise holds the bunch's length. With --set noise=0 the bunch shrinks adiabatically, to less than half.

var duration = Param("duration", 1245.s);
Curve Rise(double from, double to) => Curve.Step(0, duration, from, to);

var noise = Noise.Band(0.8571, 1.1, rms: Param("noise", 0.002.rad));
var ring = Presets.LhcInjection.WithRf(new RfSystem(35640, Rise(6.MV, 12.MV)) { Noise = noise }) with
{
    Ramp = Ramp.Momentum(Rise(450.GeV, Param("momentum", 6.8.TeV))),
    Apertures = [Aperture.Separatrix(every: 10_000)],
};
var bunch = new Bunch
{
    Intensity = 1.15e11,
    Macroparticles = Param("particles", 500),
    Distribution = Distribution.Binomial(exponent: 2, BunchSize.FullLength(1.2.ns)),
};

var simulation = new Simulation(ring, bunch);
var statistics = simulation.Record(Probe.Statistics, every: 10_000);
var machine = simulation.Record(Probe.Ring, every: 10_000);
simulation.RunUntil(Param("fraction", 1.0) * duration);

Save("statistics", statistics);
Save("ring", machine);

// Without noise a short bunch keeps its area, so that σ_t² goes as η/(β²E f_s0).
var scale = machine["slip_factor"].Zip(machine["energy"], machine["synchrotron_frequency"]).Select(row => Math.Sqrt(row.First / (row.Second * row.Third))).ToArray();
var length = statistics["sigma_dt"];
var adiabatic = statistics.With("sigma_dt", scale.Select(value => length[0] * value / scale[0]), "s");

Show($"After {simulation.Turn:N0} turns σ_t has gone from {length[0] / 1.ns:F3} ns to {length[^1] / 1.ns:F3} ns, " +
    $"and {100 * (1 - statistics["intensity"][^1] / bunch.Intensity):F1}% of the beam is lost.");
Show(Plot.Overlay([Plot.Line(statistics, "time", "sigma_dt", title: "tracked"), Plot.Line(adiabatic, "time", "sigma_dt", title: "adiabatic, without noise")], title: "The bunch length"));
Show(Plot.Programs(ring, until: simulation.Time, title: "The programs"));
Show(Plot.Line(machine, x: "time", y: "synchrotron_frequency", title: "The frequency that the noise follows"));
Show(Plot.Line(statistics, x: "time", y: "emittance_rms", title: "The rms emittance"));
Show(Plot.PhaseSpace(simulation, title: "At the end"));
