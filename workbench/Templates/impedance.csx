// An intense LHC bunch in a broadband impedance: its distorted well, and whether an offset is Landau damped.
// Every Param can be changed from the command line, as in `--set intensity=3e10`.

// The impedance. For a table of your own, put `Read.Impedance("impedance.txt")` in place of the resonator.

var impedance = new Resonator(shuntImpedance: Param("shunt", 24.9.kOhm), frequency: Param("frequency", 4.GHz), quality: Param("quality", 1.0));
var ring = Presets.LhcInjection.WithImpedances(impedance);
Show(Plot.Impedance(impedance, from: 0, to: 10.GHz, title: "The impedance"));

// The bunch is matched to the RF and its own induced voltage, and then set off by a small phase.

var bunch = new Bunch
{
    Intensity = Param("intensity", 2e11),
    Macroparticles = Param("particles", 131_072),    // a power of two has the least noise
    Distribution = Distribution.Binomial(exponent: 2, BunchSize.FullLength(Param("length", 1.0325.ns))),
    PhaseOffset = Param("offset", 1.deg),
};
var simulation = new Simulation(ring, bunch);
Show(Plot.Profile(simulation, title: "The profile and its induced voltage"));
Show(Plot.SynchrotronFrequency(simulation, title: "The synchrotron frequencies"));

// Theory, for the same ring and bunch. Above the threshold a dipole mode leaves the band of synchrotron frequencies.

Show($"Landau damping is lost above {Modes.LandauThreshold(ring, bunch):0.00e0} particles.");
var modes = Modes.Solve(ring, bunch);
Show(modes);

// Tracking. Above the threshold the bunch swings on, since that mode is not damped.

var turns = Param("turns", 10_000);
var statistics = simulation.Record(Probe.Statistics, every: 10);
simulation.Run(turns);

var response = modes.Centroid(turns + 1);
var offset = statistics["mean_dt"][0] - modes.MeanDeltaT;
var centroid = statistics.With("theory", statistics["turn"].Select(turn => modes.MeanDeltaT + offset * response[(int)turn]), "s");
Save("statistics", centroid);
Show(Plot.Overlay(
    [Plot.Line(centroid, "time", "theory", title: "theory"), Plot.Scatter(centroid, "time", "mean_dt", title: "tracked")],
    title: "The centroid", yLabel: "mean_dt"));
