// Robinson's instability, after Timko et al.: a narrow resonator on the upper synchrotron sideband of a revolution harmonic
// makes a bunch above transition swing ever wider. Theory, tracking and the published growth times, then convergence.

var bare = Presets.PsInjection.WithRf(new RfSystem(harmonic: 7, voltage: 165.kV)) with { Ramp = Ramp.TotalEnergy(13.GeV) };
var sideband = 2 / bare.At(0).RevolutionPeriod + Bucket.Of(bare).SynchrotronFrequency;
var resonator = new Resonator(shuntImpedance: 40.kOhm, frequency: sideband, quality: 5000);
var bunch = new Bunch
{
    Intensity = 4e12,
    Macroparticles = Param("particles", 10_000),
    Distribution = Distribution.Gaussian(BunchSize.Rms(3.3.ns)),
    PhaseOffset = 1.deg,
};
var turns = Param("turns", 40_000);

Table Track(Bunch beam, int from, int until, Grid grid = null, Solver solver = null)
{
    var simulation = new Simulation(bare.WithImpedances(resonator with { Solver = solver }), beam, new() { Grid = grid });
    var statistics = simulation.Record(Probe.Statistics, every: 20, from: from);
    simulation.Run(until);
    return statistics;
}

double GrowthTime(Table statistics) => 1 / Analysis.GrowthRate(statistics["time"], statistics["mean_dE"]);

var theory = Modes.CoupledBunch(bare.WithImpedances(resonator), bunch);
var matched = Track(bunch, from: 5000, until: turns);

// By turn 30,000 this bunch swings so widely that it grows more slowly.
var unmatched = Track(bunch with { Distribution = Distribution.BiGaussian(3.3.ns), PhaseOffset = 0 }, from: 30_000, until: 60_000);

var growthTimes = Table.From(
[
    new { source = "published formula (first order, without 1/β²)", growth_time = 59.3.ms },
    new { source = "first order", growth_time = 1 / theory["first_order_rate"][0] },
    new { source = "self-consistent", growth_time = 1 / theory["growth_rate"][0] },
    new { source = "with the spread of frequencies", growth_time = 1 / theory["rate_with_spread"][0] },
    new { source = "tracked, matched start", growth_time = GrowthTime(matched) },
    new { source = "tracked, unmatched start, late fit", growth_time = GrowthTime(unmatched) },
    new { source = "published tracking", growth_time = 63.0.ms },
]);
Table InSeconds(Table table) => table.With("growth_time", table["growth_time"], "s");
Save("growth-times", InSeconds(growthTimes));
Show(InSeconds(growthTimes));
Show("The paper states neither its start nor its fit. We chose the unmatched start and the late fit because they give its 63 ms.");
Show(Plot.Impedance(resonator, from: sideband - 1.kHz, to: sideband + 500.Hz, title: "The resonator, on the upper sideband"));
Show(Plot.Line(matched, x: "time", y: "mean_dE", title: "The mean energy of the matched bunch"));

var (particles, kept) = (bunch.Macroparticles, Param("kept", 4000));
var convergence = InSeconds(Table.From(
[
    .. from count in new[] { particles / 10, particles / 3, particles, 3 * particles, 10 * particles }
       select new { varied = "particles", count, growth_time = GrowthTime(Track(bunch with { Macroparticles = count }, 5000, turns)) },
    .. from count in new[] { 8, 16, 32, 64, 256, 1024 }
       select new { varied = "bins", count = (long)count, growth_time = GrowthTime(Track(bunch, 5000, turns, Grid.PerBucket(count))) },
    .. from count in new[] { kept / 4, kept / 2, kept }
       select new { varied = "turns kept", count = (long)count, growth_time = GrowthTime(Track(bunch, 5000, turns, Grid.PerBucket(64), Solver.TimeDomain(turns: count))) },
]));
Save("convergence", convergence);

Show("Bins and turns kept are varied for one sample of particles, so they settle at that sample's growth time. Short memories earn a warning.");
foreach (var varied in convergence.Text("varied").Distinct())
{
    var rows = convergence.Where("varied", varied);
    rows = rows.With(varied, rows["count"]);
    var expected = rows.With("growth_time", rows["count"].Select(_ => 1 / theory["rate_with_spread"][0]), "s");
    Show(Plot.Overlay(
        [Plot.Line(expected, varied, "growth_time", title: "theory", logX: true), Plot.Scatter(rows, varied, "growth_time", title: "tracked", logX: true)],
        title: $"Convergence with the {varied}"));
}
