// Controlled blow-up in the LHC with the beam loops closed. Noise enters through the phase loop's set point,
// and a bunch-length loop takes it away as the bunch nears its target. Noise cannot shorten a bunch, so an overshoot stays.
// The phase loop shields the core, so the band is kept off the tails. With --set low=0.8571 --set turns=500000 those grow first, and the length may overshoot.
// The noise and the bunch-length loop are working choices, faster than the machine's, which is Presets.LhcBlowUp(target).

var target = Param("target", 0.9.ns);
var phaseLoop = (PhaseLoop)Presets.LhcLoops[0] with { Noise = Noise.Band(Param("low", 0.95), 1.1, rms: Param("noise", 0.03.rad)) };
var lengthLoop = new BunchLengthLoop(target) { Gain = 1e10, Memory = 0.5, UpdateTurns = 2000 };
var ring = Presets.LhcInjection with { Loops = [phaseLoop, Presets.LhcLoops[1], lengthLoop] };
var bunch = new Bunch
{
    Intensity = 1.15e11,
    Macroparticles = Param("particles", 20_000),
    Distribution = Distribution.Binomial(exponent: 2, BunchSize.FullLength(1.ns)),
};

var simulation = new Simulation(ring, bunch);
var (loops, parts) = (simulation.Record(Probe.Loops, every: 50), simulation.Record(Probe.LoopParts, every: 2000, from: 1));
var before = Plot.Profile(simulation, title: "before");
simulation.Run(turns: Param("turns", 250_000));

var losses = simulation.Measure(Probe.Losses);
Save("loops", loops);
Save("parts", parts);
Save("losses", losses);

var lengths = parts["bunch_length"];
Show($"The scaled FWHM goes from {lengths[0] / 1.ns:F3} ns to {lengths[(4 * lengths.Length / 5)..].Average() / 1.ns:F3} ns, for a target of {target / 1.ns:F3} ns, " +
    $"and {100 * losses["outside_bucket"][0] / bunch.Intensity:F3}% of the beam leaves the bucket.");
var aim = parts.With("bunch_length", lengths.Select(_ => target), "s");
Show(Plot.Overlay([Plot.Line(parts, "time", "bunch_length", title: "measured"), Plot.Line(aim, "time", "bunch_length", title: "target")], title: "The scaled FWHM"));
Show(Plot.Loops(loops, title: "The noise fades as the bunch reaches its length"));
Show(Plot.Spectrum(loops, "phase_offset", from: 40, to: 70, title: "The loop cuts a notch at the coherent frequency into the RF phase"));
Show(Plot.Overlay([before, Plot.Profile(simulation, title: "after")], title: "The profile before and after"));
Show(Plot.PhaseSpace(simulation, title: "At the end"));
