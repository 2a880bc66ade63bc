// A batch of 72 bunches is injected into the SPS, with the phase and radial loops closed. How much of it do the buckets capture?
// With open cavity loops, beam loading moves each bucket away from its bunch. The one-turn-delay feedback takes some turns to undo that; feedforward acts in the second.
// The bunches are long for the bucket, so even the ideal RF loses some. The beam is a working choice, not the machine's setting.

var sps = Presets.SpsInjection with { Loops = Presets.SpsLoops };
var period = sps.At(0).RevolutionPeriod / 4620;
var (bunches, spacing, turns) = (Param("bunches", 72), 5, Param("turns", 500));
var batch = new Bunch { Intensity = Param("intensity", 1.2e11), Macroparticles = Param("particles", 1000), Distribution = Distribution.BiGaussian(0.9.ns, 20.MeV) }.Train(bunches, spacing);

(string Name, CavityController? Controller)[] cases =
[
    ("ideal RF", null),
    ("open loops", Presets.SpsCavities.Without<CavityLoop>()),
    ("feedback", Presets.SpsCavities.Without<Feedforward>()),
    ("feedback and feedforward", Presets.SpsCavities),
];
var runs = cases.Select(entry =>
{
    var simulation = new Simulation(sps.WithController(entry.Controller), batch);
    var (loops, cavities) = (simulation.Record(Probe.Loops), entry.Controller is null ? null : simulation.Record(Probe.Cavities));
    simulation.Run(turns);

    // A particle is lost if it ends more than half an RF period from the centre of its own bucket, which the loops have moved.
    var shift = -loops["phase_offset"][^1] / Math.Tau;
    var lost = simulation.Beam.DeltaT.Zip(simulation.Beam.Bunch, (time, bunch) => (bunch, isLost: !(Math.Abs(time / period - (spacing * bunch + 0.5 + shift)) <= 0.5)))
        .GroupBy(particle => particle.bunch, (bunch, particles) => new { controller = entry.Name, slot = bunch, lost = particles.Average(particle => particle.isLost ? 1.0 : 0) }).ToArray();
    return (entry.Name, Simulation: simulation, Loops: loops, Cavities: cavities, Lost: lost);
}).ToArray();

var losses = Table.From(runs.Select(run => new { controller = run.Name, lost = run.Lost.Average(bunch => bunch.lost) }));
var alongBatch = Table.From(runs.SelectMany(run => run.Lost));
var regulated = runs[^1];
Save("losses", losses);
Save("losses-by-bunch", alongBatch);
Save("cavities", regulated.Cavities!);
Save("signals", regulated.Simulation.CavitySignals());

var (before, after) = (-1.us, bunches * spacing * period + 1.5.us);
Show(losses);
Show(Plot.Line(alongBatch, x: "slot", y: "lost", group: "controller", title: "The share that each bunch of the batch loses"));
Show(Plot.Overlay(runs.Select(run => Plot.Line(run.Loops, x: "turn", y: "phase_offset", title: run.Name)), title: "How far the beam loops move the RF phase"));
Show(Plot.CavitySignals(runs[1].Simulation, from: before, to: after, title: "A three-section cavity with open loops"));
Show(Plot.CavitySignals(regulated.Simulation, from: before, to: after, title: "The same with feedback and feedforward"));
Show(Plot.Line(regulated.Cavities!, x: "turn", y: "power_peak", title: "Peak power per cavity, of three sections (group 0) and of four (group 1)"));
