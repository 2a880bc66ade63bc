using Blond.Gpu;

namespace Blond.Tests;

/// <summary>What only an engine on a device has to get right. What it shares with the others is tested with them.</summary>
public class DeviceTests
{
    private static readonly Ring WithWake = Presets.LhcInjection.WithImpedances(new Resonator(40.kOhm, 2.GHz, 1), new Resonator(200.kOhm, 401.MHz, 5000));

    private static readonly DeviceFacts[] Node =
    [
        new(0, "CUDA", "Card", 1 << 30, false, null), new(1, "CUDA", "Card", 1 << 30, false, null), new(2, "OpenCL", "Card", 1 << 30, false, null),
        new(3, "OpenCL", "Host", 1 << 30, true, null), new(4, "OpenCL", "Old card", 1 << 30, false, "it has no 64-bit atomic operations"),
    ];

    private static readonly WorkerPlace Alone = new(RankOnMachine: 0, RanksOnMachine: 1, Number: 0);

    [Fact]
    public void The_workers_of_a_scan_take_the_like_cards_of_their_rank_in_turn()
    {
        DeviceFacts[] cards = [.. Enumerable.Range(0, 5).Select(number => Node[0] with { Number = number, Name = number < 4 ? "Card" : "Display" })];
        int[] OfWorkers(WorkerPlace place) => [.. Enumerable.Range(0, 5).Select(worker => DeviceChoice.Pick(cards, null, null, place.Split(worker, 5)))];

        Assert.Equal([0, 1, 2, 3, 0], OfWorkers(Alone));
        Assert.Equal([0, 2, 0, 2, 0], OfWorkers(new(0, 2, Number: 0)));
        Assert.Equal([1, 3, 1, 3, 1], OfWorkers(new(1, 2, Number: 0)));
        Assert.Equal([1, 1, 1, 1, 1], OfWorkers(new(6, 8, Number: 0)));
        Assert.Equal(2, DeviceChoice.Pick(cards, null, "2", Alone.Split(1, 5)));
    }

    [Fact]
    public void A_card_without_doubles_is_taken_only_if_there_is_no_other()
    {
        var small = Node[2] with { Number = 0, HasDoubles = false };

        Assert.Equal(0, DeviceChoice.Pick([small], null, null, Alone));
        Assert.Equal(1, DeviceChoice.Pick([small, Node[2] with { Number = 1 }], null, null, Alone));
    }

    [Fact]
    public void Ranks_take_the_cards_of_one_interface_in_turn_unless_one_is_named()
    {
        Assert.Equal([0, 1, 0, 1], Enumerable.Range(0, 4).Select(rank => DeviceChoice.Pick(Node, null, null, new(rank, 4, Number: 0))));
        Assert.Equal(3, DeviceChoice.Pick(Node, null, "3", new(1, 4, Number: 0)));
        Assert.Equal(2, DeviceChoice.Pick(Node, 2, "3", new(1, 4, Number: 0)));
    }

    [Fact]
    public void A_device_that_is_missing_or_unfit_is_refused_and_a_processor_never_stands_in()
    {
        Close.Refused(() => DeviceChoice.Pick([], null, null, Alone), "No GPU", "driver", "--engine cpu");
        Close.Refused(() => DeviceChoice.Pick(Node[3..], null, "", Alone), "No GPU", "BLOND_GPU=3", "Old card cannot: it has no 64-bit atomic operations");
        Close.Refused(() => DeviceChoice.Pick(Node, 5, null, Alone), "Device is 5", "5 devices");
        Close.Refused(() => DeviceChoice.Pick(Node, null, "first", Alone), "BLOND_GPU is first");
        Close.Refused(() => DeviceChoice.Pick(Node, null, "4", Alone), "Old card cannot be used");
    }

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void A_beam_too_large_for_the_memory_is_refused_with_its_size_and_changes_nothing(int engine)
    {
        var (huge, simulation) = (Samples.LhcBunch(2_000_000_000_000), new Simulation(Presets.LhcInjection, Samples.LhcBunch(100), Samples.On(engine)));
        var before = simulation.Beam.DeltaE;

        Close.Refused(() => new Simulation(Presets.LhcInjection, huge, Samples.On(engine)), "32 TB", engine is Samples.Emulated or Samples.Gpu ? "device" : "this machine", "mpirun");
        Assert.Throws<InputException>(() => simulation.Inject(huge));
        Assert.Equal(before, simulation.Beam.DeltaE);
        Assert.Equal(100, simulation.After(1).Beam.Count);
    }

    [Theory]
    [MemberData(nameof(Samples.Devices), MemberType = typeof(Samples))]
    public void Whatever_copies_the_particles_in_every_turn_says_so_and_acts_as_on_the_CPU(int device)
    {
        var station = Presets.LhcInjection.Stations[0];
        (Ring Ring, string? Cause)[] cases =
        [
            (WithWake with { Apertures = [Aperture.Energy(-250.MeV, 250.MeV), Aperture.Separatrix(every: 100)] }, null),
            (Presets.LhcInjection with { Apertures = [Aperture.Separatrix(every: 2)] }, "separatrix"),
            (Presets.LhcInjection with { Stations = [station with { Elements = [new Scenes.Heater(1.MeV)] }] }, "element"),
            (Presets.LhcInjection.WithImpedances(new Resonator(40.kOhm, 2.GHz, 3) { Solver = Solver.Music }), "MuSiC"),
        ];
        foreach (var (ring, cause) in cases)
        {
            Simulation Run(int engine) => new Simulation(ring, Samples.LhcBunch(700).Train(2, 3), Samples.On(engine, threads: 2)).After(6);
            var (onDevice, onCpu) = (Run(device), Run(128));

            AssertAgree(onCpu, onDevice);
            Assert.DoesNotContain(onCpu.Warnings, warning => warning.Code == "particles-copied");
            Assert.Equal(cause is null ? [] : [true], onDevice.Warnings.Where(warning => warning.Code == "particles-copied").Select(warning => warning.Message.Contains(cause!, StringComparison.Ordinal)));
        }
    }

    [Theory]
    [MemberData(nameof(Samples.Devices), MemberType = typeof(Samples))]
    public void A_probe_or_an_action_that_reads_the_particles_often_says_so(int device)
    {
        bool Warns(Action<Simulation> look, int? engine = null)
        {
            var simulation = new Simulation(Presets.LhcInjection, Samples.LhcBunch(3000), Samples.On(engine ?? device));
            look(simulation);
            return simulation.After(201).Warnings.Any(warning => warning.Code == "particles-copied");
        }

        Assert.All([Probe.Shape, Probe.Buckets(35640), Probe.Particles()], probe => Assert.True(Warns(simulation => simulation.Record(probe, every: 99))));
        Assert.True(Warns(simulation => simulation.Every(50, now => _ = now.Beam.DeltaE)));
        Assert.All([Probe.Statistics, Probe.Profile, Probe.Trajectories(7)], probe => Assert.False(Warns(simulation => simulation.Record(probe, every: 50))));
        Assert.False(Warns(simulation => simulation.Record(Probe.Shape, every: 100)));
        Assert.False(Warns(simulation => simulation.Record(Probe.Shape, every: 50), engine: 128));
    }

    /// <summary>Far more bins than a group sums in shared memory, and weights whose products need all three words.</summary>
    [Theory]
    [MemberData(nameof(Samples.Devices), MemberType = typeof(Samples))]
    public void The_deposit_is_right_for_bunches_of_very_different_lengths_and_weights(int device)
    {
        Bunch[] bunches = [Scenes.Cloud(9000, _ => 1.us, 1.1.us, 0, 1e11 / 3), Scenes.Cloud(20_000, _ => 0.3.us, 0.05.ns, 0, 7e11), Scenes.Cloud(3, _ => 1.7.us, 1.ns, 0, 1e3)];
        double[] Weights(int engine) => new Simulation(Presets.LhcInjection, bunches, Samples.On(engine) with { Grid = Grid.Uniform(0, 2.us, 10_000) }).View.Profile(0).Weights;

        // Positions are rounded to 2⁻²⁴ of a bin.
        Assert.All(Weights(Samples.Scalar).Zip(Weights(device)), pair => Close.Absolute(pair.First, pair.Second, 1e-7 * (pair.First + 4e7)));
    }

    /// <summary>Equal weights take one word a bin and unequal ones three, in sums that are never cleared.</summary>
    [Theory]
    [MemberData(nameof(Samples.Devices), MemberType = typeof(Samples))]
    public void The_deposit_is_right_at_the_ends_of_the_grid_and_after_a_bunch_of_another_weight_arrives(int device)
    {
        foreach (var bins in new[] { 8, Tiles.Bins - 1, Tiles.Bins, Tiles.Bins + 1, 5000 })
        {
            double[][] Weights(int engine)
            {
                var options = Samples.On(engine) with { Grid = Grid.Uniform(0.5.us, 1.5.us, bins) };
                var simulation = new Simulation(Presets.LhcInjection, Scenes.Cloud(9000, _ => 1.us, 0.7.us, 0, 1e11), options);
                double[] alone = [.. simulation.View.Profile(0).Weights];
                simulation.Inject(Scenes.Cloud(700, _ => 1.2.us, 0.7.us, 0, 1e11 / 30));
                return [alone, simulation.View.Profile(0).Weights];
            }

            var pairs = Weights(Samples.Scalar).SelectMany(weights => weights).Zip(Weights(device).SelectMany(weights => weights));
            Assert.All(pairs, pair => Close.Absolute(pair.First, pair.Second, 1e-7 * (pair.First + 4e7)));
        }
    }

    [Theory]
    [MemberData(nameof(Samples.Devices), MemberType = typeof(Samples))]
    public void Simulations_that_share_a_device_at_the_same_time_give_the_bits_that_they_give_alone(int device)
    {
        var ring = WithWake with { Apertures = [Aperture.Energy(-250.MeV, 250.MeV)] };
        Simulation Run(int point) => new Simulation(ring, Samples.LhcBunch(600 + 300 * point), Samples.On(device)).After(20);

        var together = new Simulation[6];
        Parallel.For(0, together.Length, point => together[point] = Run(point));

        foreach (var (point, simulation) in together.Index())
        {
            var alone = Run(point);
            Samples.SameBeam(alone, simulation);
            Samples.SameTable(alone.Measure(Probe.Losses), simulation.Measure(Probe.Losses));
        }
    }

    [Theory]
    [MemberData(nameof(Samples.Devices), MemberType = typeof(Samples))]
    public void Injection_and_every_probe_agree_with_the_CPU(int device)
    {
        IProbe[] probes = [Probe.Statistics, Probe.Shape, Probe.Buckets(35640), Probe.Particles(), Probe.Particles(7), Probe.Trajectories(0, 511, 512, 1299), Probe.Losses, Probe.InducedVoltage];
        Table[] Run(int engine)
        {
            var simulation = new Simulation(WithWake, Samples.LhcBunch(1000), Samples.On(engine)).After(3);
            simulation.Inject(Samples.LhcBunch(300, 5e10) with { Bucket = 40 });
            return [.. probes.Select(simulation.After(3).Measure)];
        }

        foreach (var (expected, actual) in Run(128).Zip(Run(device)))
        {
            Assert.All(expected.Columns, column => Close.ToPeak(expected[column.Name], actual[column.Name], 1e-5));
        }
    }

    [Theory]
    [MemberData(nameof(Samples.Devices), MemberType = typeof(Samples))]
    public void A_checkpoint_goes_on_with_the_same_bits_or_on_any_other_engine(int device)
    {
        Simulation Make(int engine) => new(WithWake with { Apertures = [Aperture.Energy(-200.MeV, 1.GeV)] }, Samples.LhcBunch(700).Train(2, 30_000), Samples.On(engine));
        StateTests.AssertGoesOn(() => Make(device), before: 5, after: 5);
        foreach (var (from, to) in new[] { (device, 128), (128, device), (device, Samples.Scalar), (Samples.Scalar, device) })
        {
            var (first, second) = (Make(from).After(5), Make(to));
            StateTests.Load(second, StateTests.Saved(first));

            Samples.SameBeam(first, second);
            AssertAgree(first.After(5), second.After(5));
        }
    }

    [Theory]
    [MemberData(nameof(Samples.Devices), MemberType = typeof(Samples))]
    public void Ranks_with_a_device_each_pass_particles_around_and_lose_none(int device) => ThreadRanks.SameBits(3, () =>
    {
        // Two ranks start with nothing.
        var ring = Presets.FccEeTop with { Stations = [Presets.FccEeTop.Stations[0] with { Impedances = [new Resonator(20.kOhm, 20.GHz, 1)] }, Presets.FccEeTop.Stations[4]] };
        var bunch = Samples.LhcBunch(300) with { Distribution = Distribution.BiGaussian(7.ps, 280.MeV) };
        var simulation = new Simulation(ring with { Apertures = [Aperture.Energy(-700.MeV, 1.GeV)] }, bunch, Samples.On(device) with { Grid = Grid.PerBucket(2048) }).After(2);
        simulation.Inject(bunch with { Macroparticles = 4000, Bucket = 9 });
        return [simulation.After(8).Measure(Probe.Particles()), simulation.Measure(Probe.Losses), simulation.Profile];
    });

    /// <summary>Within the bound of the CPU's RF table, for ten turns of 6 MV.</summary>
    private static void AssertAgree(Simulation expected, Simulation actual)
    {
        Assert.Equal(expected.Beam.DeltaE.Select(double.IsNaN), actual.Beam.DeltaE.Select(double.IsNaN));
        Assert.Equal(expected.Measure(Probe.Losses)["lost"], actual.Measure(Probe.Losses)["lost"]);
        var errors = expected.Beam.DeltaE.Zip(actual.Beam.DeltaE, (a, b) => double.IsNaN(a) ? 0 : Math.Abs(a - b));
        Close.Absolute(0, errors.Max(), 10 * EngineTests.PromisedTableError * 6.MV);
    }
}
