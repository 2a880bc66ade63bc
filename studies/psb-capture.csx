// A coasting beam in the PS Booster is captured by a slowly rising voltage, against its own space charge.
// The beam, the voltage program and the geometry factor are working choices, not the machine's settings.
// With --set spacecharge=false the bunch ends shorter and with more energy spread.

var rise = Param("rise", 8.ms);
var voltage = Curve.Step(0, rise, from: 0, to: 8.kV);
var bare = Presets.PsbInjection.WithRf(new RfSystem(harmonic: 1, voltage, phase: Math.PI));
var ring = Param("spacecharge", true) ? bare.WithImpedances(new SpaceCharge(geometryFactor: 2)) : bare;

var coasting = new Bunch
{
    Intensity = Param("intensity", 5e12),
    Macroparticles = Param("particles", 500_000),
    Distribution = Distribution.Coasting(sigmaE: 300.keV),
};
var simulation = new Simulation(ring, coasting);
var statistics = simulation.Record(Probe.Statistics, every: 10);
var profiles = simulation.Record(Probe.Profile, every: 50);

simulation.RunUntil(rise / 4);
var early = Plot.PhaseSpace(simulation, title: "A quarter into the rise: the bucket opens inside the beam");
simulation.Run(ring.TurnAt(rise) + Param("settle", 2064) - simulation.Turn);

var beam = simulation.Beam;
Save("statistics", statistics);
Save("particles", Table.From(beam.Bunch.Select(bunch => new { bunch })).With("dt", beam.DeltaT, "s").With("dE", beam.DeltaE, "eV"));

var outside = simulation.Measure(Probe.Losses)["outside_bucket"][0] / coasting.Intensity;
var (length, spread) = (statistics["sigma_dt"].TakeLast(100).Average(), statistics["sigma_dE"].TakeLast(100).Average());
Show($"{100 * (1 - outside):F2}% is captured. Over the last 1000 turns σ_t = {length / 1.ns:F1} ns and σ_E = {spread / 1.keV:F0} keV.");
Show(Plot.Waterfall(profiles, title: "The coasting beam gathers into a bunch"));
Show(Plot.Overlay([Plot.Line(statistics, "time", "sigma_dt", title: "σ_t"), Plot.Line(statistics, "time", "sigma_dE", title: "σ_E")], title: "Length is traded for energy spread"));
Show(early);
Show(Plot.PhaseSpace(simulation, title: "Captured"));
Show(Plot.Profile(simulation, title: "The final profile"));
Show(Plot.PotentialWell(simulation, title: "The final potential well"));
