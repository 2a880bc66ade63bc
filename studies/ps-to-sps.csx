// From the PS to the SPS: a batch is split twice with its loops closed, h = 21 → 42 → 84, rotated, and captured under beam loading.
// When should the two steps of the rotation begin, for the least loss? Voltages, times and beam are working choices, not the machines' settings.

Curve Program(params (double ms, double kV)[] nodes) => Curve.Linear(nodes.Select(node => node.ms.ms), nodes.Select(node => node.kV.kV));
var ps = Presets.PsInjection with { Ramp = Ramp.Momentum(25.92.GeV), Loops = [new PhaseLoop(1500), new SynchroLoop(150)] };
var sps = Presets.SpsInjection.WithController(Presets.SpsCavities) with { Loops = Presets.SpsLoops };

// The loops hand over by themselves to the harmonic that holds the beam.
var splitting = ps.WithRf(
    new RfSystem(21, Program((25, 20), (45, 0))),
    new RfSystem(42, Program((5, 0), (35, 20), (60, 20), (75, 0))),
    new RfSystem(84, Program((48, 0), (70, 20), (76, 20), (85, 100))));
var bunch = new Bunch { Intensity = 4.8e11, Macroparticles = Param("particles", 16_384), Distribution = Distribution.Binomial(1.5, BunchSize.Emittance(1.4.eVs)) };
var parents = Param("bunches", 3);
var split = new Simulation(splitting, bunch.Train(parents, spacing: 1));
var profiles = split.Record(Probe.Profile, every: 300);
var harmonics = split.Record(Probe.LoopHarmonic, every: 100);
split.RunUntil(85.ms);
var batch = split.Extract(harmonic: 84, to: ps.WithRf(new RfSystem(84, 100.kV)));

// 40 MHz jumps to 300 kV, and 80 MHz to 600 kV, each so long before the extraction.
Simulation Capture(double lead40, double lead80)
{
    var end = 450.us;
    Curve Jump(double lead, double from, double to) => Curve.Step(end - lead, end - lead + 20.us, from, to);
    var rotation = new Simulation(ps.WithRf(new RfSystem(84, Jump(lead40, 100.kV, 300.kV)), new RfSystem(168, Jump(lead80, 0, 600.kV), Math.PI)), batch);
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
var outcome = Table.From([new { best.lead40, best.lead80, least, without80 }]);
Save("outcome", outcome);
Save("bunches", bunches);
Save("harmonics", harmonics);
Show(outcome);
Show(Plot.Waterfall(profiles, title: "Each bunch becomes four"));
Show(Plot.Line(harmonics, x: "time", y: "harmonic", title: "The harmonic that the loops listen to"));
Show(Plot.PhaseSpace(captured, title: "The batch in the SPS"));

if (!bunches["bucket"].SequenceEqual(Enumerable.Range(0, 4 * parents).Select(slot => 10.0 + 5 * slot)))
    throw new Exception("The SPS should hold four bunches of each, in every fifth bucket from 10.");
if (!(least < 0.02 && least < without80 / 5))
    throw new Exception($"The best rotation loses {least:P2}, and one without 80 MHz {without80:P2}. It should lose under 2%, and under a fifth of that.");
