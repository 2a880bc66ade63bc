// Controlled blow-up in the LHC. Phase noise in a band around f_s0 shakes the core of the bunch. A particle diffuses outwards
// until its synchrotron frequency falls below the band, so the bunch grows to a set length and none is lost.
// The noise and the beam are working choices, not the machine's settings.
// With --set low=1.2 --set high=1.4429 the band holds no particle's frequency, and the bunch keeps its length.

var (low, high) = (Param("low", 0.8571), Param("high", 1.1));
var ring = Presets.LhcInjection.WithRf(new RfSystem(35640, 6.MV) { Noise = Noise.Band(low, high, rms: Param("noise", 0.01.rad)) }) with
{
    Apertures = [Aperture.Separatrix(every: 1000)],
};
var bunch = new Bunch
{
    Intensity = 1.15e11,
    Macroparticles = Param("particles", 50_000),
    Distribution = Distribution.Binomial(exponent: 2, BunchSize.FullLength(0.8.ns)),
};

var simulation = new Simulation(ring, bunch);
var statistics = simulation.Record(Probe.Statistics, every: 100);
var profiles = simulation.Record(Probe.Profile, every: 500);
var before = Plot.Profile(simulation, title: "before");
simulation.Run(turns: Param("turns", 100_000));

Save("statistics", statistics);

var bucket = Bucket.Of(ring);
var orbits = bucket.Orbits;
Figure Edge(double factor, string name) =>
    Plot.Line(orbits.With("frequency", orbits["amplitude"].Select(_ => factor * bucket.SynchrotronFrequency), "Hz"), "amplitude", "frequency", title: name);

var length = statistics["sigma_dt"];
Show($"σ_t goes from {length[0] / 1.ns:F3} ns to {length[^1] / 1.ns:F3} ns, and {100 * (1 - statistics["intensity"][^1] / bunch.Intensity):F3}% of the beam is lost.");
Show(Plot.Line(statistics, x: "time", y: "sigma_dt", title: "The bunch length"));
Show(Plot.Overlay([Plot.Line(orbits, "amplitude", "frequency", title: "f_s"), Edge(low, "lower edge"), Edge(high, "upper edge")], title: "The noise reaches the amplitudes whose f_s is in its band"));
Show(Plot.Waterfall(profiles, title: "The line density"));
Show(Plot.Overlay([before, Plot.Profile(simulation, title: "after")], title: "The profile before and after"));
Show(Plot.PhaseSpace(simulation, title: "At the end"));
