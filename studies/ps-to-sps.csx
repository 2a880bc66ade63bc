// From the PS to the SPS: a batch is split twice with its loops closed, h = 21 → 42 → 84, rotated, and captured under beam loading.
// When should the two steps of the rotation begin, for the least loss? Voltages, times and beam are working choices, not the machines' settings.

var ps = Presets.PsInjection with { Ramp = Ramp.Momentum(25.92.GeV), Loops = [new PhaseLoop(1500), new SynchroLoop(150)] };
var sps = Presets.SpsInjection.WithController(Presets.SpsCavities) with { Loops = Presets.SpsLoops };

// The loops hand over by themselves to the harmonic that holds the beam.
Curve Rise(double start, double end, double by) => Curve.Step(start, end, from: 0, to: by);
var splitting = ps.WithRf(
    new RfSystem(21, 20.kV - Rise(20.ms, 50.ms, 20.kV)),
    new RfSystem(42, Rise(0, 35.ms, 20.kV) - Rise(60.ms, 80.ms, 20.kV)),
    new RfSystem(84, Rise(50.ms, 72.ms, 20.kV) + Rise(78.ms, 90.ms, 80.kV)));
var bunch = new Bunch { Intensity = 4.8e11, Macroparticles = Param("particles", 16_384), Distribution = Distribution.Binomial(1.5, BunchSize.Emittance(1.7.eVs)) };
var parents = Param("bunches", 3);
var split = new Simulation(splitting, bunch.Train(parents, spacing: 1));
var profiles = split.Record(Probe.Profile, every: 300);
var harmonics = split.Record(Probe.LoopHarmonic, every: 100);
split.RunUntil(90.ms);
var batch = split.Extract(harmonic: 84, to: ps.WithRf(new RfSystem(84, 100.kV)));

// 40 MHz jumps to 300 kV, and 80 MHz to 600 kV, each so long before the extraction.
Simulation Capture(double lead40, double lead80)
{
    var end = 450.us;
    Curve Jump(double lead, double by) => Rise(end - lead, end - lead + 20.us, by);
    var rotation = new Simulation(ps.WithRf(new RfSystem(84, 100.kV + Jump(lead40, 200.kV)), new RfSystem(168, Jump(lead80, 600.kV), Math.PI)), batch);
    rotation.RunUntil(end);
    var capture = new Simulation(sps, rotation.Extract(harmonic: 84, to: sps, bucket: 10));
    capture.Run(Param("turns", 100));
    return capture;
}

double Loss(Simulation capture) => capture.Measure(Probe.Losses)["outside_bucket"].Sum() / (parents * bunch.Intensity);
var best = Minimize("rotation", low: new { lead40 = 100.us, lead80 = 30.us }, high: new { lead40 = 450.us, lead80 = 200.us },
    point => Loss(Capture(point.lead40, point.lead80)), tolerance: 0.02);

var captured = Capture(best.lead40, best.lead80);
var (least, without80) = (Loss(captured), Loss(Capture(best.lead40, 0)));
var bunches = captured.Measure(Probe.Shape.ByBucket(4620)).Where("intensity", intensity => intensity > bunch.Intensity / 8);
var outcome = Table.From([new { least, without80 }]).With("lead40", [best.lead40], "s").With("lead80", [best.lead80], "s");
Save("outcome", outcome);
Save("bunches", bunches);
Save("harmonics", harmonics);
Show(outcome);
Show(Plot.Waterfall(profiles, title: "Each bunch becomes four"));
Show(Plot.Line(harmonics, x: "time", y: "harmonic", title: "The harmonic that the loops listen to"));
Show(Plot.PhaseSpace(captured, from: 45.ns, to: 85.ns, title: "The first two bunches in the SPS"));

if (!bunches["bucket"].SequenceEqual(Enumerable.Range(0, 4 * parents).Select(slot => 10.0 + 5 * slot)))
    throw new Exception("The SPS should hold four bunches of each, in every fifth bucket from 10.");
if (bunches["intensity"].Any(intensity => Math.Abs(4 * intensity / bunch.Intensity - 1) > 0.07))
    throw new Exception("The four parts of each bunch should be equal within 7%.");
if (!(least < 0.02 && least < without80 / 5))
    throw new Exception($"The best rotation loses {least:P2}, and one without 80 MHz {without80:P2}. It should lose under 2%, and under a fifth of that.");
