// Bursts of coherent synchrotron radiation. Above its threshold a short electron bunch breaks into ripples, which radiate
// and heat it until it is stable again. Radiation damping then cools it, and the next burst comes.
// The bunch is tracked as a density: the noise of a million macroparticles would heat it by itself, and blur the bursts.
// The ring is a working choice, close to a small light source in its short-bunch mode.

const double radius = 5.559;
var ring = new Ring
{
    Species = Species.Electron,
    Circumference = 110.4,
    Ramp = Ramp.TotalEnergy(1.3.GeV),
    Optics = new Optics(alpha0: 2.42e-3),
    Stations = [new Station { Rf = [new RfSystem(harmonic: 184, voltage: 7.34.MV)] }],
    Radiation = Radiation.FromParameters(energyLoss: 205.keV, dampingTime: 2.34.ms, energySpread: 4.7e-4),
}.WithImpedances(new CoherentRadiation(radius) { Gap = Param("gap", 0.027) });

// The bunch starts a little warm, and cools into its first burst.
var natural = Equilibrium.Of(ring).SigmaE;
var bunch = new Bunch
{
    Intensity = ring.IntensityFor(Param("current", 1.44.mA), count: 1),
    Distribution = Distribution.Gaussian(BunchSize.EnergySpread(1.1 * natural)),
};
var simulation = new Simulation(ring, bunch, new() { Engine = Engine.Continuum });
var statistics = simulation.Record(Probe.Statistics, every: 10);
var power = simulation.Record(Probe.Power, every: 10);

// Keep a picture of the moment at which the bunch radiates the most.
var (turns, brightest) = (Param("turns", 20_000), 0.0);
var burst = Plot.PhaseSpace(simulation);
while (simulation.Turn < turns)
{
    simulation.Run(100);
    var now = simulation.Measure(Probe.Power)["power"][0];
    if (now > 1.05 * brightest)
    {
        (brightest, burst) = (now, Plot.PhaseSpace(simulation, title: "The ripples of a burst"));
    }
}

Save("statistics", statistics);
Save("power", power);

var spread = statistics["sigma_dE"];
var late = spread[(spread.Length / 2)..];
Show($"The energy spread swings between {late.Min() / natural:F2} and {late.Max() / natural:F2} times its natural value.");
Show(Plot.Panels(
    [Plot.Line(power, "time", "power"), Plot.Line(statistics, "time", "sigma_dE")],
    title: "Each burst of coherent radiation heats the bunch"));
Show(burst);
