// Which voltage does the beam really see? An LHC bunch is injected with an energy error, and its mountain range is "measured"
// through a cable and an oscilloscope, with noise. Minimize then varies the voltage and the error until the simulation matches.
// For a real measurement, take `measured` from Read.Profiles.

var volts = Param("voltage", 5.7.MV);
var error = Param("energy", 60.MeV);
var particles = Param("particles", 20_000);
var turns = Param("turns", 800);
var scope = new Instrument
{
    Response = [TransferFunction.Cable(decibels: 2, 1.GHz), TransferFunction.LowPass(2.5.GHz, order: 2)],
    SampleRate = 20.GHz,
    From = 0,
    To = 3.ns,
};

Table Track(double voltage, double energyError, long seed)
{
    var ring = Presets.LhcInjection.WithRf(new RfSystem(35640, voltage));
    var bunch = new Bunch
    {
        Intensity = 1.15e11,
        Macroparticles = particles,
        Distribution = Distribution.BiGaussian(sigmaT: 0.2.ns, sigmaE: 90.MeV),
        EnergyOffset = energyError,
    };
    var simulation = new Simulation(ring, bunch, new() { Grid = Grid.Uniform(0, 2.5.ns, 100), Seed = seed });
    var profiles = simulation.Record(Probe.Profile, every: 20);
    simulation.Run(turns);
    return profiles;
}

// The measurement has other particles than the model, and noise of 3% of its peak.
var measured = (scope with { Noise = Param("noise", 0.03) }).See(Track(volts, error, seed: 2));
var samples = measured["density"];

Table Model(double voltage, double energyError) => scope.See(Track(voltage, energyError, seed: 1));
double Misfit(Table model) => model["density"].Zip(samples, (a, b) => (a - b) * (a - b)).Sum() / samples.Sum(b => b * b);

var best = Minimize("fit", low: new { volts = 4.MV, error = 10.MeV }, high: new { volts = 8.MV, error = 120.MeV },
    point => Misfit(Model(point.volts, point.error)));
var fitted = Model(best.volts, best.error);

Save("measured", measured);
Save("fitted", fitted);
Show($"The fit gives {best.volts / 1.MV:F3} MV and {best.error / 1.MeV:F1} MeV, for a true {volts / 1.MV} MV and {error / 1.MeV} MeV.");
Show(Plot.Panels([Plot.Waterfall(measured, title: "measured"), Plot.Waterfall(fitted, title: "fitted")], "A fit to a mountain range", columns: 2));
Show(Plot.Overlay(
    [Plot.Scatter(measured.Where("turn", 100), "dt", "density", title: "measured"), Plot.Line(fitted.Where("turn", 100), "dt", "density", title: "fitted")],
    "The frame at turn 100"));

if (Math.Abs(best.volts / volts - 1) > 0.005)
{
    throw new InvalidOperationException("The fitted voltage is off by more than 0.5%.");
}
