// A scan and a threshold. Above transition, a cavity mode tuned above a revolution harmonic drives the bunch, and one tuned below damps it.
// Run it twice: the second run finds every point stored. Edit a plot, and it still does.
// On a cluster: blond-ws submit robinson-scan.csx --to slurm --jobs 6 --time 10min

var bare = Presets.PsInjection.WithRf(new RfSystem(harmonic: 7, voltage: 165.kV)) with { Ramp = Ramp.TotalEnergy(13.GeV) };
var line = 2 / bare.At(0).RevolutionPeriod;
Ring Detuned(double detuning) => bare.WithImpedances(new Resonator(shuntImpedance: 40.kOhm, frequency: line + detuning, quality: 1000));

var bunch = new Bunch
{
    Intensity = 4e12,
    Macroparticles = Param("particles", 10_000),
    Distribution = Distribution.Gaussian(BunchSize.Rms(3.3.ns)),
    PhaseOffset = 1.deg,
};
var turns = Param("turns", 12_000);

Table Track(Ring ring, Bunch beam)
{
    var simulation = new Simulation(ring, beam);
    var statistics = simulation.Record(Probe.Statistics, every: 20, from: 2000);
    simulation.Run(turns);
    return statistics;
}

double Rate(Table statistics) => Analysis.GrowthRate(statistics["time"], statistics["mean_dE"]);

var points = from intensity in new[] { 2e12, 4e12 }
             from detuning in Linspace(-1.5.kHz, 1.5.kHz, Param("points", 21))
             select new { intensity, detuning };

var rates = Scan("rates", points, point =>
{
    var (ring, beam) = (Detuned(point.detuning), bunch with { Intensity = point.intensity });
    var statistics = Track(ring, beam);
    Save("statistics", statistics);
    return new { tracked = Rate(statistics), theory = Modes.CoupledBunch(ring, beam)["growth_rate"][0] };
});

var onset = Threshold("onset", low: -400.Hz, high: 700.Hz, tolerance: 10.Hz, detuning => Rate(Track(Detuned(detuning), bunch)) > 0);
Show($"The bunch is unstable from a detuning of {onset:F1} Hz on. The two sidebands balance at 0 Hz.");

rates = rates.With("detuning", rates["detuning"], "Hz");
Table Rates(double intensity, string column) => rates.With("growth_rate", rates[column], "1/s").Where("intensity", intensity);
Show(Plot.Overlay(
    rates["intensity"].Distinct().SelectMany(intensity => new[]
    {
        Plot.Line(Rates(intensity, "theory"), "detuning", "growth_rate", title: $"theory, {intensity / 1e12}e12 protons"),
        Plot.Scatter(Rates(intensity, "tracked"), "detuning", "growth_rate", title: $"tracked, {intensity / 1e12}e12 protons"),
    }),
    title: "Growth above the revolution harmonic, damping below"));
Save("rates.csv", rates);
