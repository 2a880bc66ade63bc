using Blond;
using static Blond.Study;

var ring = Presets.LhcInjection;
var bunch = new Bunch { Intensity = 1e11, Macroparticles = 10_000, PhaseOffset = 1.deg, Distribution = Distribution.Waterbag(BunchSize.FullLength(0.1.ns)) };
var simulation = new Simulation(ring, bunch);
var statistics = simulation.Record(Probe.Statistics);
simulation.Run(turns: 2000);

Save("statistics", statistics);
Show(Plot.Line(statistics, x: "time", y: "mean_dt"));

// So short a bunch swings at the frequency of small oscillations.
return Math.Abs(Analysis.Frequency(statistics["time"], statistics["mean_dt"]) / Bucket.Of(ring).SynchrotronFrequency - 1) < 0.005 ? 0 : 1;
