using CsCheck;
using static Blond.Tests.Solvers.SolverCases;

namespace Blond.Tests.Solvers;

/// <summary>Grids that are large enough for threads to share their bins, and for a convolution to cut their windows.</summary>
public class SharedBinsTests
{
    private static readonly Resonator[] Modes =
        [.. Enumerable.Range(0, 19).Select(k => new Resonator(20.kOhm, 190.MHz + k * 61.MHz, quality: 0.3 + k * k * k))];

    private static readonly Dictionary<string, Func<SimulationOptions, Simulation>> Beams = new()
    {
        ["a train with strays"] = options => new(
            Presets.SpsInjection.WithImpedances([.. Modes, new ResistiveWall(20.mm, 6000, 1.4e6), new ConstantZOverN(2.Ohm)]),
            new Bunch { Intensity = 3e10, Macroparticles = 400, Distribution = Distribution.BiGaussian(0.9.ns, 150.MeV) }.Train(90, 5),
            options),
        ["a batch with cavity controllers and beam loops"] = options => new(
            (Presets.SpsInjection with { Loops = Presets.SpsLoops }).WithController(Presets.SpsCavities).WithImpedances(Modes[2]),
            new Bunch { Intensity = 3e10, Macroparticles = 200, Distribution = Distribution.BiGaussian(0.7.ns, 20.MeV) }.Train(40, 5),
            options with { Grid = Grid.PerBucket(300) }),
        ["one long window in a ramp"] = options => new(
            Ramped(Presets.PsbInjection).WithImpedances([.. Modes[..6], new Resonator(2.kOhm, 3.3.MHz, 30) { Solver = Solver.TimeDomain(2) }]),
            Scenes.Cloud(20_000, _ => 0.5.us, 0.3.us, 0.5.MeV, 1e10),
            options with { Grid = Grid.Uniform(0.1.us, 0.9.us, 13_001) }),
        ["a closed grid with many turns kept"] = options => new(
            Presets.PsbInjection.WithImpedances(Modes[7], new SpaceCharge(2), Modes[9] with { Solver = Solver.TimeDomain(40) }),
            Scenes.Cloud(20_000, _ => 0.5.us, 0.6.us, 0.5.MeV, 1e8),
            options with { Grid = Grid.PerBucket(9000), Periodic = true }),
    };

    public static TheoryData<string> Names => [.. Beams.Keys];

    [Fact]
    public void The_shares_of_a_team_hold_every_bin_once() =>
        Gen.Select(Gen.Int[1, 700].Array[1, 12], Gen.Int[1, 40]).ForAll((sizes, members) =>
        {
            var layout = new BinLayout(sizes.Select((bins, window) => (1000L * window, 1000L * window + bins)));
            List<int> indices = [];
            for (var member = 0; member < members; member++)
            {
                foreach (var part in new BinTeam(layout, members).ShareOf(member))
                {
                    Assert.Equal(0, part.From % BinShare.Granule);
                    Assert.Equal(layout.Windows[part.Index], part.Window);
                    indices.AddRange(Enumerable.Range(part.Window.Offset + part.From, part.To - part.From));
                }
            }

            Assert.Equal(Enumerable.Range(0, layout.Bins), indices);
        });

    [Theory]
    [MemberData(nameof(Names))]
    public void Any_number_of_threads_gives_the_same_bits(string name)
    {
        Simulation Run(int threads) => Beams[name](new SimulationOptions { Engine = Engine.Cpu with { Threads = threads } }).After(4);
        var alone = Run(threads: 1);

        Assert.InRange(alone.View.Profile(0).Weights.Length, 8192, int.MaxValue);
        foreach (var shared in new[] { Run(threads: 2), Run(threads: 5) })
        {
            Samples.SameBeam(alone, shared);
            Samples.SameTable(alone.InducedVoltage, shared.InducedVoltage);
            Samples.SameTable(alone.Measure(Probe.Power), shared.Measure(Probe.Power));
        }
    }

    [Theory]
    [MemberData(nameof(Samples.Devices), MemberType = typeof(Samples))]
    public void Threads_collect_the_deposit_of_a_device(int device)
    {
        Bunch[] bunches = [Scenes.Cloud(3000, _ => 1.us, 0.9.us, 0, 1e11), Scenes.Cloud(700, _ => 1.5.us, 0.2.us, 0, 3e9)];
        var grid = Grid.Uniform(0, 2.us, 10_000);
        double[] Weights(int threads) =>
            new Simulation(Presets.LhcInjection, bunches, Samples.On(device, threads) with { Grid = grid }).View.Profile(0).Weights;

        Samples.SameBits(Weights(threads: 1), Weights(threads: 4));
    }

    [Fact]
    public void Threads_on_bins_allocate_nothing()
    {
        var simulation = Beams["a closed grid with many turns kept"](new() { Engine = Engine.Cpu with { Threads = 2 } }).After(3);

        // A call of Run itself costs a few hundred bytes, and the smallest object 24.
        Assert.InRange(Samples.BytesOf(() => simulation.Run(45)), 0, 1000);
    }

    /// <summary>The recursion sums the same taps without any transform, so it is an independent check.</summary>
    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0)]
    [InlineData(false, 2e-4)]
    public void A_convolution_over_cut_windows_agrees_with_the_recursion(bool closed, double rate)
    {
        const double width = 1e-10;
        const int turn = 40_000;
        var layout = closed ? OneWindow(turn, closed) : new BinLayout([(0, 19_001), (21_000, 21_100), (25_000, 39_900)]);
        Passage[] passages = [.. Enumerable.Range(0, 3).Select(n => PassageOn(layout, width * (1 + rate * n), turn * width * (1 + rate * n)))];

        // The wake crosses a few tiles and the end of the turn, and has died after one turn.
        var mode = new Resonator(1e4, 0.002 / width, quality: 8);
        var random = new Random(5);
        double[] Charge() => [.. Enumerable.Range(0, layout.Bins).Select(_ => 1e-9 * random.NextDouble())];
        var convolved = WakesOf(passages[0], Charge(), mode with { Solver = Solver.TimeDomain(1) });
        var recursive = WakesOf(passages[0], Charge(), mode);

        var plan = new ConvolutionPlan([new WakeTapSource([mode])], passages[0].Grid, delays: [0], margin: 0, previous: null);
        Assert.InRange(plan.Tiling.Width, 1, 10_000);
        foreach (var passage in passages)
        {
            // In a ramp the earlier turn is deposited anew, which filters it by at most (ωd)²/8 = 2e-5.
            var charge = Charge();
            Close.ToPeak(recursive.Pass(passage, charge), convolved.Pass(passage with { Threads = 3 }, charge), rate == 0 ? 1e-9 : 1e-4);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_energy_from_each_source_is_that_of_its_voltage_alone(bool closed)
    {
        const double width = 5e-11;
        var layout = closed ? OneWindow(403, closed) : new BinLayout([(0, 61), (70, 71), (100, 228), (300, 337)]);
        var passage = PassageOn(layout, width, 403 * width);
        IImpedance[] sources =
        [
            .. Modes[..7], Modes[3], new Resonator(1.kOhm, 3.GHz, 0.01), new ResistiveWall(20.mm, 6, 1.4e6), new ConstantZOverN(2.Ohm),
            Modes[8] with { Solver = Solver.SemiAnalytic }, Modes[9] with { Solver = Solver.TimeDomain(2) },
        ];
        var random = new Random(5);
        double[] Charge() => [.. Enumerable.Range(0, layout.Bins).Select(_ => 1e-9 * random.NextDouble())];
        var (earlier, charge, witness) = (Charge(), Charge(), Charge());
        StationWakes AfterOnePassage(params IImpedance[] chosen)
        {
            var wakes = WakesOf(passage, earlier, chosen);
            wakes.Pass(passage, earlier);
            return wakes;
        }

        var gains = new double[sources.Length];
        AfterOnePassage(sources).AddEnergyGains(passage, charge, new Witness(witness, sources, gains));

        foreach (var (source, gain) in sources.Zip(gains))
        {
            double[] terms = [.. AfterOnePassage(source).Voltage(passage, charge).Zip(witness, (volts, coulombs) => volts * coulombs)];
            Close.Absolute(terms.Sum(), gain, 1e-11 * terms.Sum(Math.Abs));
        }
    }

    private static Ring Ramped(Ring ring) => ring with { Ramp = Ramp.KineticEnergy(Curve.Linear([0, 0.1], [160.MeV, 300.MeV])) };
}
