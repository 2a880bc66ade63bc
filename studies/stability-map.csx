// Where is MAX IV stable? Its passive third-harmonic cavities lengthen the bunches, but drive the slow coupled-bunch mode 1.
// Theory maps the fastest growth rate against the current and the cavities' detuning, and tracking checks some points.
// The main RF is ideal. Well below the flat potential's detuning the well is double, and some cells warn of that or of the mesh.

const int harmonic = 176;
var bare = new Ring
{
    Species = Species.Electron,
    Circumference = harmonic * Constants.SpeedOfLight / 99.931.MHz,
    Ramp = Ramp.TotalEnergy(3.GeV),
    Optics = new Optics(alpha0: 3.06e-4),
    Radiation = Radiation.FromParameters(energyLoss: 363.8.keV, dampingTime: 25.19.ms, energySpread: 7.69e-4),
    Stations = [new Station { Rf = [new RfSystem(harmonic, voltage: 1.MV)] }],
};
var cavities = new TunedResonator(shuntImpedance: 5.5.MOhm, 3 * harmonic, quality: 20_800);
var (cells, count) = (Param("cells", 20), Param("bunches", harmonic));
var (particles, turns) = (Param("particles", 250), Param("turns", 8000));

Ring Detuned(double detuning) => bare.WithImpedances(cavities with { Detuning = detuning });
Bunch One(double current) => new() { Intensity = bare.IntensityFor(current, count), Distribution = Distribution.Haissinski };
IReadOnlyList<Bunch> Fill(double current) => One(current).Train(count, spacing: harmonic / count);
double GrowthRate(double current, double detuning) => Modes.Stability(Detuned(detuning), Fill(current))["growth_rate"].Max();

// The map, and the line on which the potential is flat.
var currents = Linspace(300.mA, 420.mA, cells);
var grid = from current in currents
           from detuning in Linspace(72.kHz, 115.kHz, cells)
           select new { current, detuning };
var map = Scan("map", grid, point => new { growth_rate = GrowthRate(point.current, point.detuning) });
map = map.With("growth_rate", map["growth_rate"], "1/s");

double FlatDetuning(double current) => Tuning.PassiveCavity(bare, One(current), count, cavities).Detuning.At(0);
var flat = Table.From(currents.Select(current => new { current, detuning = FlatDetuning(current) }));
var threshold = Modes.InstabilityThreshold(current => (Detuned(FlatDetuning(current)), Fill(current)), low: 200.mA, high: 420.mA);
Show($"With a flat potential, the beam is unstable from {threshold.Value / 1.mA:F0} mA on.");

// Tracking starts mode 1 with a wave of offsets, and gives the factor by which that wave has changed in the end.
double Amplification(double current, double detuning)
{
    var seed = 0.3.deg;
    var seeded = Fill(current).Select((bunch, i) => bunch with
    {
        Macroparticles = particles,
        PhaseOffset = seed * Math.Cos(Math.Tau * i / count),
    });
    var simulation = new Simulation(Detuned(detuning), seeded);
    var spacing = simulation.State.RevolutionPeriod / count;
    double Wave() => simulation.Measure(Probe.Statistics)["mean_dt"]
        .Select((time, i) => Complex.FromPolarCoordinates(time - i * spacing, Math.Tau * i / count))
        .Aggregate(Complex.Add).Magnitude;

    var initial = Wave();
    simulation.Run(turns);
    return Wave() / initial;
}

var points = new[]
{
    new { current = 330.mA, detuning = 77.kHz }, new { current = 330.mA, detuning = 94.kHz },
    new { current = 365.mA, detuning = 85.kHz }, new { current = 365.mA, detuning = 102.kHz },
    new { current = 400.mA, detuning = 94.kHz }, new { current = 400.mA, detuning = 110.kHz },
};
var tracked = Scan("tracked", points, point => new
{
    amplification = Amplification(point.current, point.detuning),
    theory = GrowthRate(point.current, point.detuning),
});
Show(tracked);

// The noise of the macroparticles can keep a damped wave near its first size, so only a wave that doubles counts as growing.
Figure Marks(Table rows, string title) => Plot.Scatter(rows, "current", "detuning", title: title);
var figure = Plot.Overlay(
    [
        Plot.Heatmap(map, "current", "detuning", "growth_rate"),
        Plot.Line(flat.With("detuning", flat["detuning"], "Hz"), "current", "detuning", title: "flat potential"),
        Marks(tracked.Where("amplification", factor => factor > 2), "tracked: unstable"),
        Marks(tracked.Where("amplification", factor => factor <= 2), "tracked: stable"),
    ],
    title: "The stability of MAX IV");
Show(figure.WithYAxis(from: 72.kHz, to: 115.kHz));
