// A batch of 144 bunches is injected into the LHC, with the beam loops and the cavity controller closed. What power do the klystrons need?
// On tune, the batch asks for more than their 300 kW, and the run warns. Detuned beforehand by about half of what the batch's current would need,
// the cavities take the same power in the batch and in the gap, and stay far below the limit.

var lhc = Presets.LhcInjection with { Loops = Presets.LhcLoops };
var period = lhc.At(0).RevolutionPeriod / 35640;
var (bunches, spacing) = (Param("bunches", 144), 10);
var batch = new Bunch { Intensity = Param("intensity", 1.4e11), Macroparticles = Param("particles", 1000), Distribution = Distribution.BiGaussian(0.25.ns) }.Train(bunches, spacing);
var (detuning, turns) = (Param("detuning", -8.9.kHz), Param("turns", 100));

(string Name, CavityController Controller)[] cases =
[
    ("on tune, no limit", Presets.LhcCavities.WithGroups(group => group with { PowerLimit = null })),
    ("on tune", Presets.LhcCavities),
    ("detuned", Presets.LhcCavities.WithGroups(group => group with { Cavity = Cavity.StandingWave(rOverQ: 45, loadedQuality: 20_000, detuning) })),
];
var runs = cases.Select(entry =>
{
    var simulation = new Simulation(lhc.WithController(entry.Controller), batch);
    var cavities = simulation.Record(Probe.Cavities);
    simulation.Run(turns);
    return (entry.Name, Simulation: simulation, Cavities: cavities, Signals: simulation.CavitySignals());
}).ToArray();

// Row 0 is the state before the beam, and row 1 its first passage. A cell is one bunch spacing long.
var powers = Table.From(runs.Select(run => new { cavities = run.Name, limited = run.Simulation.Warnings.Any(warning => warning.Code == "cavity-power-limit") }))
    .With("without_beam", runs.Select(run => run.Cavities["power_peak"][0]), "W")
    .With("first_peak", runs.Select(run => run.Cavities["power_peak"].Take(2).Max()), "W")
    .With("greatest_peak", runs.Select(run => run.Cavities["power_peak"].Max()), "W")
    .With("mid_batch", runs.Select(run => run.Signals["power"][(int)(0.42 * bunches)..(int)Math.Ceiling(0.69 * bunches)].Average()), "W")
    .With("gap", runs.Select(run => run.Signals["power"][^800..^400].Average()), "W");
Save("powers", powers);
Save("signals", runs[^1].Signals);

var (before, after) = (-2.us, bunches * spacing * period + 4.us);
Show(powers);
Show(Plot.Overlay(runs.Select(run => Plot.Line(run.Cavities, x: "turn", y: "power_peak", title: run.Name)), title: "Peak power per cavity"));
Show(Plot.CavitySignals(runs[1].Simulation, from: before, to: after, title: "On tune: the klystron is at its limit, and the phase gives way"));
Show(Plot.CavitySignals(runs[2].Simulation, from: before, to: after, title: "Detuned: the reactive current only changes its sign"));
