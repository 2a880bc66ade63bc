// Slip stacking of lead ions in the SPS: two batches with 100 ns between bunches slide over each other and are caught as one at 50 ns.
// The scheme is that of Timko et al.; voltages, frequencies, times and emittance are working choices, not the machine's settings.
// With --set offset=40 the two rows of buckets overlap before the recapture, and most of the beam misses its bucket.

const int Harmonic = 4620, Spacing = 20;
var count = Param("bunches", 24);           // in each batch
var slip = Param("slip", 270);              // the buckets that each batch travels
var (firstOffset, lastOffset) = (600.Hz, Param("offset", 150.Hz));

// The offset falls so that its integral is the slip. At 150 Hz the two rows of buckets just touch.
var approach = 0.15.s;
var slowing = (slip - approach * (firstOffset + lastOffset) / 2) / firstOffset;
var recapture = slowing + approach;
var offset = Curve.Step(slowing, recapture, firstOffset, lastOffset);
var handover = Curve.Linear([recapture, recapture + 0.1.ms], [0, 1]);

var sps = Presets.SpsInjection with { Species = new Species("lead ion", 193.68715.GeV, 82), Ramp = Ramp.Momentum(82 * 300.GeV) };
var ring = sps.WithRf(
    new RfSystem(Harmonic, 0.4.MV * (1 - handover)) { FrequencyOffset = -offset },
    new RfSystem(Harmonic, 0.4.MV * (1 - handover)) { FrequencyOffset = offset },
    new RfSystem(Harmonic, 4.MV * handover));

// Each batch starts at the energy that goes with its system's frequency.
var state = ring.At(0);
var rfPeriod = state.RevolutionPeriod / Harmonic;
var energyOffset = state.Beta * state.Beta * state.Energy * firstOffset * rfPeriod / state.SlipFactor;
var bunch = new Bunch
{
    Intensity = 2e8,
    Macroparticles = Param("particles", 10_000),
    Distribution = Distribution.Binomial(exponent: 1.5, BunchSize.Emittance(20.eVs)),
    MatchedTo = sps.WithRf(new RfSystem(Harmonic, 0.4.MV)),
};
var early = (bunch with { EnergyOffset = energyOffset }).Train(count, Spacing);
var late = (bunch with { EnergyOffset = -energyOffset, Bucket = 2 * slip + Spacing / 2 }).Train(count, Spacing);

// No wake reads these bins. They only keep the waterfall small, with one for two buckets.
var buckets = 2 * slip + count * Spacing;
var simulation = new Simulation(ring, [.. early, .. late], new() { Grid = Grid.Uniform(0, buckets * rfPeriod, buckets / 2) });
var statistics = simulation.Record(Probe.Statistics, every: 100);
var profiles = simulation.Record(Probe.Profile, every: 100);

// The first bunch around the recapture, for an animation.
var (filmStart, filmEnd) = (ring.TurnAt(recapture - 10.ms), ring.TurnAt(recapture + 17.ms));
var film = simulation.Record(Probe.Trajectories(Enumerable.Range(0, (int)Math.Min(bunch.Macroparticles, 2500)).Select(id => (long)id)), 10, filmStart, filmEnd);

simulation.RunUntil(recapture - 0.1.ms);
var before = Plot.PhaseSpace(simulation, from: (slip - 1) * rfPeriod, to: (slip + 12) * rfPeriod, title: "The first bunch of each batch, just before the recapture");
simulation.RunUntil(recapture + 0.1.s);

var beam = simulation.Beam;
Save("statistics", statistics);
Save("particles", Table.From(beam.Bunch.Select(bunch => new { bunch })).With("dt", beam.DeltaT, "s").With("dE", beam.DeltaE, "eV"));

int Target(int index) => slip + Spacing * (index % count) + Spacing / 2 * (index / count);
var arrived = beam.Bunch.Zip(beam.DeltaT).Count(particle => Math.Floor(particle.Second / rfPeriod) == Target(particle.First));
var growth = statistics["emittance_rms"].TakeLast(2 * count).Sum() / statistics["emittance_rms"].Take(2 * count).Sum();
Show($"{100.0 * arrived / beam.Count:F1}% of the beam ends in its intended bucket. The rms emittance grows by a factor of {growth:F2}.");
Show(Plot.Waterfall(profiles, title: "The two batches slide into each other"));
Show(Plot.Programs(ring, until: simulation.Time, title: "The RF programs"));
Show(Plot.Line(statistics, x: "time", y: "mean_dE", title: "Each batch follows the frequency of its own RF system"));
Show(before);
Show(Plot.Animation(film, title: "The first bunch drifts into its bucket, and is caught"));
Show(Plot.Profile(simulation, from: (slip - Spacing) * rfPeriod, to: (slip + Spacing * (count + 1)) * rfPeriod, title: $"At the end: {2 * count} bunches at 50 ns"));
Show(Plot.PhaseSpace(simulation, bunch: count / 2, title: "Caught off centre, each bunch filaments into a spiral"));
Show(Plot.Line(statistics, x: "time", y: "emittance_rms", title: "The price is emittance"));
