// A long bunch in the SPS with the RF off. As it debunches, each strong resonance prints its frequency on the line density.
// Timko et al. show lines at 200 MHz and 1.4 GHz. The impedance here is made up, and the beam is a working choice, not the machine's setting.
// The lines grow from the macroparticles' noise, as the run warns: more particles lower them, but leave them at their frequencies.
// With --set cavity=false or --set flanges=false, that source's line is gone.

var kicker = new Resonator(20.kOhm, 600.MHz, quality: 1);
var nodes = Linspace(10.MHz, 20.GHz, 2000);
List<IImpedance> sources =
[
    .. Enumerable.Range(0, 200).Select(k => new Resonator(1.kOhm * (1 + k % 7), 300.MHz + 13.MHz * k, quality: 20 + 10 * (k % 20))),
    new ImpedanceTable(nodes, nodes.Select(f => kicker.Impedance(f).Real), nodes.Select(f => kicker.Impedance(f).Imaginary)),
];
if (Param("cavity", true))
{
    sources.Add(new TravellingWaveCavity(4.5.MOhm, 200.222.MHz, fillingTime: 0.62.us));
}

if (Param("flanges", true))
{
    sources.Add(new Resonator(1.8.MOhm, 1.41.GHz, quality: 200));
}

var sps = Presets.SpsInjection with { Optics = Optics.FromGammaTransition(22.8) };
var bunch = new Bunch
{
    Intensity = Param("intensity", 1e11),
    Macroparticles = Param("particles", 300_000),
    Distribution = Distribution.Binomial(exponent: 1.5, BunchSize.FullLength(25.ns)),
    MatchedTo = sps.WithRf(new RfSystem(462, 4.kV)),
    QuietStart = false,    // the lines need shot noise to grow from
};
var simulation = new Simulation(sps.WithRf().WithImpedances(sources), bunch);
var profiles = simulation.Record(Probe.Profile, every: 4);

// Each line peaks at its own time, so keep every frequency's largest amplitude.
var spectrum = simulation.Measure(Probe.Spectrum);
var frequencies = spectrum["frequency"].TakeWhile(frequency => frequency <= 3.GHz).ToArray();
var highest = spectrum["amplitude"][..frequencies.Length];
simulation.Every(1, s => highest = [.. highest.Zip(s.Measure(Probe.Spectrum)["amplitude"], Math.Max)]);

var turns = Param("turns", 600);
simulation.Run(turns / 2);
var halfway = Plot.PhaseSpace(simulation, title: "Halfway: the wake has rippled the bunch");
simulation.Run(turns - turns / 2);

// Below 150 MHz lies the spectrum of the smooth bunch.
var above = frequencies.Zip(highest).Where(line => line.First >= 150.MHz).ToArray();
var lines = Table.From(above.Select(line => new { amplitude = line.Second })).With("frequency", above.Select(line => line.First), "Hz");
Save("lines", lines);
Save("profiles", profiles);

Show(Plot.Line(lines, x: "frequency", y: "amplitude", title: "The largest amplitude that each frequency reaches"));
Show(Plot.Impedance(sources, from: 150.MHz, to: 3.GHz, title: $"The impedance of the {sources.Count} sources"));
Show(Plot.Waterfall(profiles, title: "The bunch spreads, and breaks into ripples"));
Show(halfway);
