// Batch compression, merging and splitting in the PS: 8 bunches are accelerated, blown up at h = 436, and taken through h = 9 → 14 → 7 → 21.
// The sequence is that of Timko et al.; voltages, times, beam and impedance are working choices, not the machine's settings.
// With --set blowup=0 the emittance stays as it is until the splitting. With --set impedance=500.Ohm the beam loads the cavities.

Curve Program(params (double ms, double kV)[] nodes) => Curve.Linear(nodes.Select(node => node.ms.ms), nodes.Select(node => node.kV.kV));

// These phases keep an unstable point of every harmonic in the middle of the batch.
RfSystem Cavity(int harmonic, Curve voltage) => new(harmonic, voltage, phase: harmonic % 2 == 0 ? Math.PI : 0);

var ring = Presets.PsInjection.WithRf(
[
    Cavity(9, Program((0, 80), (10, 120), (40, 120), (50, 80), (70, 80), (80, 0))),
    .. Enumerable.Range(10, 4).Select(h => Cavity(h, Program((10 * h - 30, 0), (10 * h - 20, 80), (10 * h - 10, 0)))),
    Cavity(14, Program((110, 0), (120, 80), (135, 30), (170, 0), (175, 0), (195, 34.5), (225, 0))),
    Cavity(7, Program((125, 0), (135, 20), (195, 20), (225, 0))),
    Cavity(21, Program((175, 0), (195, 20), (225, 45), (235, 80))),
    new RfSystem(436, Param("blowup", 16.kV) * Curve.Linear([50.ms, 52.ms, 66.ms, 68.ms], [0, 1, 1, 0])) { Modulation = new Modulation(Math.PI, 7.kHz) },
]) with
{
    Ramp = Ramp.KineticEnergy(Curve.Step(0, 50.ms, from: 2.GeV, to: 2.5.GeV)),
};

// One broad resonance stands for the cavities, which are tuned from 3 to 10 MHz.
var impedance = Param("impedance", 0.Ohm);
if (impedance > 0)
{
    ring = ring.WithImpedances(new Resonator(impedance, 6.MHz, quality: 1));
}

var bunch = new Bunch
{
    Intensity = Param("intensity", 1.6e12),
    Macroparticles = Param("particles", 10_000),
    Distribution = Distribution.Binomial(exponent: 1.5, BunchSize.Emittance(0.8.eVs)),
    Bucket = 1,
};
var simulation = new Simulation(ring, bunch.Train(count: 8, spacing: 1));
var profiles = simulation.Record(Probe.Profile, every: 300);
var rf = simulation.Record(Probe.Rf, every: 200);
var particles = simulation.Record(Probe.Particles(4000), every: 900);
var separatrices = simulation.Record(Probe.Separatrix, every: 900);

var stages = new[]
{
    (name: "injected", end: 0.ms, harmonic: 9),
    (name: "accelerated", end: 50.ms, harmonic: 9),
    (name: "blown-up", end: 70.ms, harmonic: 9),
    (name: "compressed", end: 120.ms, harmonic: 14),
    (name: "merged", end: 175.ms, harmonic: 7),
    (name: "split", end: 235.ms, harmonic: 21),
};
var (emittances, counts, views) = (new List<double>(), new List<double>(), new List<Figure>());
foreach (var (name, end, harmonic) in stages)
{
    simulation.RunUntil(end);
    var buckets = simulation.Measure(Probe.Buckets(harmonic));
    Save(name, buckets);

    // A bucket with a few strays is no bunch.
    var filled = buckets["emittance_rms"].Zip(buckets["intensity"]).Where(bucket => bucket.Second > 0.1 * bunch.Intensity).ToArray();
    counts.Add(filled.Length);
    emittances.Add(filled.Sum(bucket => bucket.First));
    views.Add(Plot.PhaseSpace(simulation, title: $"The batch at {end / 1.ms:F0} ms, {name}: h = {harmonic}"));
}

var summary = Table.From(stages.Select(stage => new { stage = stage.name, stage.harmonic }))
    .With("time", stages.Select(stage => stage.end), "s").With("bunches", counts).With("total_emittance_rms", emittances, "eV s");
Save("stages", summary);
Show(summary);
Show(Plot.Waterfall(profiles, title: "Eight bunches become four, then twelve"));
Show(Plot.Line(rf, x: "time", y: "voltage", group: "harmonic", title: "The voltage of each harmonic"));
Show(Plot.Animation(particles, separatrices, title: "The whole cycle, with each particle in the colour of its first bunch"));
views.Skip(2).ToList().ForEach(Show);
if (impedance > 0)
{
    Save("induced-voltage", simulation.InducedVoltage);
    Show(Plot.Profile(simulation, title: "The final batch and the voltage that it induces"));
}
