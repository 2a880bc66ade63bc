// A bunch crosses transition in the PS. The slip factor changes sign there, so the RF phase must jump to the other slope.
// The ramp, the voltage and the beam are working choices, not the machine's settings.
// With --set jump=false the bunch is left on the unstable point, and is torn apart.

var (firstMomentum, rate, voltage, gammaTransition) = (4.GeV, 46.GeV / 1.s, 200.kV, 6.1);
var ps = Presets.PsInjection with { Ramp = Ramp.Momentum(Curve.Of(time => firstMomentum + rate * time)) };

// A jump of π − 2φ_s leaves the bucket's centre where it is.
var crossing = (Species.Proton.Mass * Math.Sqrt(gammaTransition * gammaTransition - 1) - firstMomentum) / rate;
var synchronousPhase = Bucket.Of(ps.WithRf(new RfSystem(9, voltage))).SynchronousPhase;
var jump = Param("jump", true) ? Math.PI - 2 * synchronousPhase : 0;
var ring = ps.WithRf(new RfSystem(9, voltage, phase: Curve.Of(time => time < crossing ? 0 : jump)));

var bunch = new Bunch
{
    Intensity = 0,
    Macroparticles = Param("particles", 100_000),
    Distribution = Distribution.Binomial(exponent: 1.5, BunchSize.Emittance(Param("emittance", 0.5.eVs))),
};
var simulation = new Simulation(ring, bunch);
var statistics = simulation.Record(Probe.Statistics, every: 20);
var profiles = simulation.Record(Probe.Profile, every: 100);
var machine = simulation.Record(Probe.Ring, every: 100);
var film = simulation.Record(Probe.Particles(2500), every: 40, from: ring.TurnAt(crossing - 5.ms), until: ring.TurnAt(crossing + 5.ms));

simulation.RunUntil(crossing);
var atTransition = Plot.PhaseSpace(simulation, title: "At transition: short, tall and tilted");
simulation.Run(Param("turns", 38_000) - simulation.Turn);

Save("statistics", statistics);
Save("ring", machine);

var (length, when) = statistics["sigma_dt"].Zip(statistics["time"]).Min();
var emittance = statistics["emittance_rms"];
Show($"Transition is at {crossing / 1.ms:F1} ms. The bunch is shortest at {when / 1.ms:F1} ms, with σ_t = {length / 1.ns:F2} ns. " +
    $"The rms emittance ends at {emittance[^1] / emittance[0]:F3} of its first value.");
Show(Plot.Overlay([Plot.Line(statistics, "time", "sigma_dt", title: "σ_t"), Plot.Line(statistics, "time", "sigma_dE", title: "σ_E")], title: "Length and energy spread"));
Show(Plot.Waterfall(profiles, title: "The line density"));
Show(Plot.Overlay([Plot.Line(machine, "time", "synchrotron_frequency", title: "f_s0"), Plot.Line(machine, "time", "slip_factor", title: "η")], title: "Synchrotron motion stops where η = 0"));
Show(atTransition);
Show(Plot.Animation(film, title: "The rotation slows, stops and reverses"));
Show(Plot.PhaseSpace(simulation, title: "At the end"));
