// A rapid-cycling synchrotron of a muon collider takes a bunch of each charge from 63 to 314 GeV in 17 turns.
// The two bunches run against each other through the same 32 RF stations, decay on the way, and share a higher-order mode.

var stations = Param("stations", 32);
var turns = 17;
var circumference = 5990.0;
var duration = turns * circumference / Constants.SpeedOfLight;

// Each station stands for its share of 700 cavities of 1.3 GHz. The accelerating mode is taken to be held by its feedback.
var cavities = 700.0 / stations;
var shortRange = new Resonator(shuntImpedance: cavities * 300, frequency: 5.GHz, quality: 1);
var higherMode = new Resonator(shuntImpedance: cavities * 15.MOhm, frequency: 2.45.GHz, quality: 2e5);

Ring RingWith(params IImpedance[] impedances)
{
    var station = new Station { Rf = [new RfSystem(harmonic: 25917, voltage: cavities * 30.MV)], Impedances = impedances };

    // The bunches meet at 0 and at ½ of the turn, so no cavity stands there.
    var positions = Enumerable.Range(0, stations).Select(index => (index + 0.5) / stations);
    return new Ring
    {
        Species = Species.Antimuon,
        Circumference = circumference,
        Ramp = Ramp.TotalEnergy(Curve.Linear([0, duration], [63.GeV, 313.83.GeV])),
        Optics = new Optics(alpha0: 2.4e-3),
        Stations = [new Station(), .. positions.Select(position => station with { Position = position })],
    };
}

// The bunches are injected into empty cavities, so they are matched to the short-range wake alone.
var bunch = new Bunch
{
    Intensity = 2.7e12,
    Macroparticles = Param("particles", 100_000),
    Distribution = Distribution.Binomial(2, BunchSize.Rms(25.ps)),
    MatchedTo = RingWith(shortRange),
};

(Table Positive, Table Negative, Table Losses, Table Power) Accelerate(double parity)
{
    var ring = RingWith(shortRange, higherMode with { Parity = parity });
    var beams = new TwoBeams(ring, first: [bunch], second: [bunch]);
    var positive = beams.First.Record(Probe.Statistics);
    var negative = beams.Second.Record(Probe.Statistics);
    var losses = beams.Second.Record(Probe.Losses);

    // The second beam counts the stations backwards. The power at a turn is that of the coming passage.
    Table PowerAt(Simulation beam, int station) => beam.Record(Probe.Power.At(station), until: turns - 1);
    var numbers = Enumerable.Range(1, stations).ToArray();
    var powers = numbers.Select(station => new[] { PowerAt(beams.First, station), PowerAt(beams.Second, stations + 1 - station) }).ToArray();
    beams.Run(turns);

    var inMode = powers.Select(pair => pair.Sum(table => table.Where("source", 1)["power"].Average()));
    return (positive, negative, losses, Table.From(numbers.Select(station => new { station })).With("power", inMode, "W"));
}

var shared = Accelerate(Param("parity", 1.0));
var apart = Accelerate(parity: 0);
Save("positive", shared.Positive);
Save("negative", shared.Negative);
Save("losses", shared.Losses);
Save("power", shared.Power.With("power_if_not_shared", apart.Power["power"], "W"));

Figure BothBunches(string column, string title) => Plot.Overlay(
    [Plot.Line(shared.Positive, "turn", column, title: "μ⁺"), Plot.Scatter(shared.Negative, "turn", column, title: "μ⁻")],
    title: title);

Show($"{shared.Negative["intensity"][^1] / bunch.Intensity:P1} of each bunch survives.");
Show(BothBunches("intensity", "The bunches decay ever more slowly"));
Show(BothBunches("sigma_dt", "The bunches shorten in the ramp"));
Show(Plot.Overlay(
    [Plot.Line(shared.Power, "station", "power", title: "shared"), Plot.Line(apart.Power, "station", "power", title: "if it were not shared")],
    title: "The power that both bunches leave in the higher-order mode"));
