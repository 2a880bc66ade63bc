// A light source, from its lattice file to its Touschek lifetime, with and without a harmonic cavity.
// For your own ring: --set lattice=ring.twi --set periods=1 --set harmonic=372 --set voltage=3.2.MV

var lattice = Read.Ring(Param("lattice", "inputs/light-source-cell.tfs"), periods: Param("periods", 24));
var harmonic = Param("harmonic", 400);
var main = new RfSystem(harmonic, Param("voltage", 1.2.MV));
var single = lattice.WithRf(main) with { Scattering = new Scattering() };
var flat = single.WithRf(main, RfProgram.FlatPotential(single, multiple: 3));
Show(flat);

var current = Param("current", 0.5);
var acceptance = Param("acceptance", 0.025);
var bunch = new Bunch
{
    Intensity = single.IntensityFor(current, count: harmonic),
    Macroparticles = Param("particles", 5000),
    Distribution = Distribution.Haissinski,
    Transverse = Transverse.Equilibrium(Param("coupling", 0.005)),
};

// Without impedance the bunches do not feel each other, so one call serves all currents.
Table AgainstCurrent(string name, Ring ring)
{
    var currents = Linspace(current / 10, current, 19);
    var bunches = currents.Select(each => bunch with { Intensity = ring.IntensityFor(each, count: harmonic) });
    var table = Scattering.Of(ring, bunches, acceptance).With("current", currents, "A");
    Save(name, table);
    Show($"{name}: ε_x = {table["emittance_x", ^1] / 1.nm:F2} nm, an effective length of {table["effective_length", ^1] / 1.ps:F1} ps, " +
        $"and a lifetime of {table["touschek_lifetime", ^1] / 3600:F1} h.");
    return table.With("lifetime", table["touschek_lifetime"].Select(seconds => seconds / 3600), "h");
}

var alone = AgainstCurrent("single", single);
var lengthened = AgainstCurrent("flat", flat);
Figure Compare(string column, string title, bool logY) => Plot.Overlay(
    [
        Plot.Line(alone, "current", column, group: "", title: "main RF alone", logY: logY),
        Plot.Line(lengthened, "current", column, group: "", title: "with the harmonic cavity", logY: logY),
    ],
    title);
Show(Compare("lifetime", "The harmonic cavity prolongs the Touschek lifetime", logY: true));
Show(Compare("emittance_x", "It also weakens intra-beam scattering", logY: false));

// A bunch that starts with its natural size is tracked to that equilibrium, for five damping times.
var simulation = new Simulation(flat, bunch with { MatchedTo = flat with { Scattering = null } });
var emittances = simulation.Record(Probe.Transverse, every: 100);
simulation.Run((long)(5 * Equilibrium.Of(lattice.WithRf(main)).DampingTurns));
Save("emittances", emittances);
Show(Plot.Line(emittances, "time", "emittance_x", title: "The tracked emittance").WithHorizontalLine(lengthened["emittance_x", ^1]));
