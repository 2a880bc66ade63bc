// A light source with a passive third-harmonic cavity, tuned to the flat potential: first evenly filled, and then with a gap.
// With --set side=-1 the cavity is detuned the other way, and shortens the bunches.

const int harmonic = 80;
var bare = new Ring
{
    Species = Species.Electron,
    Circumference = 240,
    Ramp = Ramp.TotalEnergy(2.5.GeV),
    Optics = new Optics(alpha0: 5e-4),
    Radiation = Radiation.FromParameters(energyLoss: 500.keV, dampingTime: 4.ms, energySpread: 9e-4),
    Stations = [new Station { Rf = [new RfSystem(harmonic, voltage: 1.4.MV)] }],
};
var (current, turns, side) = (Param("current", 0.3), Param("turns", 10_000), Param("side", 1));
var bunch = new Bunch { Intensity = bare.IntensityFor(current, harmonic), Macroparticles = Param("particles", 500), Distribution = Distribution.Haissinski };

var cavity = Tuning.PassiveCavity(bare, bunch, harmonic, new TunedResonator(shuntImpedance: 4.5.MOhm, 3 * harmonic, quality: 30_000));
var ring = bare.WithImpedances(cavity with { Detuning = side * cavity.Detuning });
var natural = Matching.Of(bare, bunch)["effective_length"][0];
Show(cavity);
Show($"Main cavities of R/Q = 400 Ω need the least power at a detuning of {Tuning.OptimumDetuning(ring, bunch, harmonic, rOverQ: 400):F0} Hz.");

Table Track(string name, int count)
{
    var train = (bunch with { Intensity = bare.IntensityFor(current, count) }).Train(count, spacing: 1);
    var simulation = new Simulation(ring, train);
    var statistics = simulation.Record(Probe.Statistics, every: 50, from: turns / 2);
    simulation.Run(turns);

    // Each bunch's mean over the second half of the run, and its place in its own bucket.
    var matched = Matching.Of(ring, train);
    double[] Mean(string column) => [.. matched["bunch"].Select(number => statistics.Where("bunch", number)[column].Average())];
    double[] InBucket(double[] times) => [.. times.Select((time, bucket) => time - bucket * ring.At(0).RevolutionPeriod / harmonic)];
    var table = matched.With("position", InBucket(matched["position"]), "s").With("tracked_position", InBucket(Mean("mean_dt")), "s").With("tracked_sigma_dt", Mean("sigma_dt"), "s");
    Save(name, table);
    Show($"{name}: σ_t = {table["tracked_sigma_dt"].Average() / 1.ps:F1} ps, {matched["effective_length"].Average() / natural:F2} times the Touschek lifetime, " +
        $"and {simulation.Measure(Probe.Power)["power"][0] / 1e3:F1} kW in the cavity.");
    return table;
}

var (full, gapped) = (Track("full", harmonic), Track("gap", harmonic - Param("gap", 4)));
Figure Along(string column, string title) => Plot.Overlay(
    [
        Plot.Line(full, "bunch", column, title: "full, matched"), Plot.Scatter(full.With(column, full[$"tracked_{column}"], "s"), "bunch", column, title: "full, tracked"),
        Plot.Line(gapped, "bunch", column, title: "gap, matched"), Plot.Scatter(gapped.With(column, gapped[$"tracked_{column}"], "s"), "bunch", column, title: "gap, tracked"),
    ],
    title);
Show(Along("position", "A gap moves the bunches along the train"));
Show(Along("sigma_dt", "The bunch length"));
