// A proton bunch is accelerated in the SPS. Every Param can be changed from the command line, as in `--set voltage=6.MV`.

// The machine. The momentum and the voltage may be any curves against time, such as one from `Read.Curve("momentum.csv")`.

var duration = Param("duration", 1.s);
var ring = new Ring
{
    Species = Species.Proton,
    Circumference = 6911.5038,
    Ramp = Ramp.Momentum(Curve.Step(0, duration, 25.92.GeV, Param("momentum", 50.GeV))),
    Optics = Optics.FromGammaTransition(17.95),
    Stations = [new Station { Rf = [new RfSystem(harmonic: 4620, voltage: Param("voltage", 4.5.MV))] }],
};
Show(ring);
Show(Plot.Programs(ring, until: duration, title: "The programs"));

// The beam, matched to its bucket.

var bunch = new Bunch
{
    Intensity = Param("intensity", 1.2e11),
    Macroparticles = Param("particles", 20_000),
    Distribution = Distribution.Binomial(exponent: 1.5, BunchSize.Emittance(Param("emittance", 0.35.eVs))),
};
var simulation = new Simulation(ring, bunch);
Show(Plot.PhaseSpace(simulation, title: "At injection"));

// Say what to record, then track.

var statistics = simulation.Record(Probe.Statistics, every: 100);
var profiles = simulation.Record(Probe.Profile, every: 200);
simulation.RunUntil(duration);
Save("statistics", statistics);

// A slow ramp keeps the emittance, while the bunch follows the synchronous phase and changes its length.

var emittance = statistics["emittance_rms"];
Show($"After {simulation.Turn:N0} turns the rms emittance is {emittance[^1] / emittance[0]:F3} times what it was.");
Show(Plot.Waterfall(profiles, title: "The profile through the ramp"));
Show(Plot.Line(statistics, x: "time", y: "sigma_dt", title: "The bunch length"));
Show(Plot.PhaseSpace(simulation, title: "At the end"));
