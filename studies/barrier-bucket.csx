// A barrier, one sine period made of 16 harmonics, slowly opens a gap in a coasting beam in the PS Booster.
// The barrier and the beam are working choices, not the machine's settings.
// Below transition a negative voltage repels. With --set voltage=3.44.kV the barrier attracts, and gathers a bunch.

var period = Presets.PsbInjection.At(0).RevolutionPeriod;
var (peak, width) = (Param("voltage", -3.44.kV), Param("width", 200.ns));
var voltage = Curve.Step(0, 20.ms, from: 0, to: peak);
var ring = Presets.PsbInjection.WithRf(RfSystem.Barrier(voltage, center: period / 2, width, harmonics: 16));

var coasting = new Bunch
{
    Intensity = 0,
    Macroparticles = Param("particles", 100_000),
    Distribution = Distribution.Coasting(sigmaE: 100.keV),
};
var simulation = new Simulation(ring, coasting);
var statistics = simulation.Record(Probe.Statistics, every: 50);
var profiles = simulation.Record(Probe.Profile, every: 100);
var before = Plot.Profile(simulation, title: "at the start");
simulation.Run(turns: Param("turns", 25_000));

var beam = simulation.Beam;
Save("statistics", statistics);
Save("particles", Table.From(beam.Bunch.Select(bunch => new { bunch })).With("dt", beam.DeltaT, "s").With("dE", beam.DeltaE, "eV"));

var inGap = beam.DeltaT.Count(dt => Math.Abs(dt - period / 2) < 40.ns);
var spread = statistics["sigma_dE"];
Show($"{100.0 * inGap / beam.Count:F2}% of the beam is within 40 ns of the barrier's centre. σ_E has grown by a factor of {spread[^1] / spread[0]:F3}.");
Show(Plot.Waterfall(profiles, title: "The line density as the barrier rises"));
Show(Plot.PhaseSpace(simulation, from: 0, to: period, title: "Phase space at full voltage"));
Show(Plot.Overlay([before, Plot.Profile(simulation, title: "at the end")], title: "Away from the barrier the beam stays flat"));
Show(Plot.Line(statistics, x: "time", y: "sigma_dE", title: "Squeezed into less of the ring, the beam gains energy spread"));
