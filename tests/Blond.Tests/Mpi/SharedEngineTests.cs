namespace Blond.Tests;

public class SharedEngineTests
{
    private static readonly Ring WithWake = Presets.LhcInjection.WithImpedances(new Resonator(40.kOhm, 2.GHz, 1));

    public static TheoryData<string> Names => [.. Scenes.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void Ranks_that_pass_particles_around_give_the_bits_of_one_process(string scene) => ThreadRanks.SameBits(3, () =>
    {
        var simulation = Scenes.Make(scene, new());
        var statistics = simulation.Record(Probe.Statistics, every: 2);
        simulation.Run(13);
        return [statistics, simulation.Profile, simulation.Measure(Probe.Losses), simulation.Measure(Probe.Particles())];
    });

    [Theory]
    [InlineData(2, false)]
    [InlineData(4, true)]
    public void Every_probe_reads_the_same_bits(int ranks, bool periodic) => ThreadRanks.SameBits(ranks, () =>
    {
        // The first bunch has a portion that lies on one rank, and others that lie across two.
        var bunch = new Bunch { Intensity = 1e11, Macroparticles = 90_001, Distribution = Distribution.Binomial(1.5, BunchSize.FullLength(60.ns)) };
        var simulation = new Simulation(Presets.PsInjection, [bunch, bunch with { Macroparticles = 700, Bucket = 2 }], new() { Periodic = periodic }).After(2);
        IProbe[] probes = [Probe.Shape, Probe.Buckets(14), Probe.Particles(100), Probe.Trajectories(0, 511, 512, 90_700), Probe.Spectrum, Probe.Separatrix, Probe.Of(s => new { last = s.Beam.DeltaE[^1] })];
        return [.. probes.Select(simulation.Measure)];
    });

    [Fact]
    public void Music_kicks_the_particles_of_every_rank() => ThreadRanks.SameBits(3, () =>
        [new Simulation(Presets.LhcInjection.WithImpedances(new Resonator(40.kOhm, 2.GHz, 3) { Solver = Solver.Music }), Samples.LhcBunch(1500).Train(2, 3)).After(8).Measure(Probe.Particles())]);

    [Fact]
    public void Injection_a_knob_a_stop_and_a_transfer_give_the_same_bits() => ThreadRanks.SameBits(3, () =>
    {
        // One block at first, so that two ranks start with nothing.
        var simulation = new Simulation(WithWake.WithRf(new RfSystem(35640, Curve.Knob("voltage", 6.MV))), Samples.LhcBunch(300));
        simulation.Every(4, running => running.Inject(Samples.LhcBunch(2100, 7e10) with { Bucket = 3 * (int)running.Turn }));
        simulation.Every(5, running => running.Set("voltage", 6.MV + running.Measure(Probe.Statistics)["sigma_dE"][0] / 1e3));
        simulation.Every(14, running => running.Stop());
        simulation.Run(100);
        var next = new Simulation(WithWake, new Bunch { Intensity = 1e11, Distribution = Distribution.From(simulation, 2) }).After(3);
        return [simulation.Measure(Probe.Particles()), next.Measure(Probe.Particles())];
    });

    [Fact]
    public void Each_rank_makes_and_keeps_only_its_share()
    {
        var ranks = ThreadRanks.Start(4, ranks =>
        {
            var (local, source) = (new CpuEngine<double>(1, 128), new CountingSource(8 * BlockMap.Block));
            var engine = ranks.Share(local);
            engine.Add([source], [1]);
            var first = (source.Made, local.Held.Count);
            engine.Add([source, source], [1, 1, 1]);
            return (first, source.Made, local.Held.Count);
        });

        Assert.All(ranks, rank => Assert.Equal(((2 * BlockMap.Block, 2), 6), (rank.Result.first, rank.Result.Count)));
        Assert.Equal(24 * BlockMap.Block, ranks.Sum(rank => rank.Result.Made));
    }

    [Fact]
    public void Forced_balancing_moves_particles_and_none_move_when_it_is_off()
    {
        static long Moved(Balancing balancing) => ThreadRanks.Start(2, ranks => new Simulation(WithWake, Samples.LhcBunch(5000)).After(7).Turn == 7 ? ranks.Moved : -1, balancing)[0].Result;

        Assert.InRange(Moved(Balancing.Forced), BlockMap.Block, 10_000);
        Assert.Equal(0, Moved(Balancing.Off));
    }

    [Fact]
    public void A_beam_too_large_for_the_ranks_of_a_machine_is_refused_by_all()
    {
        var ends = ThreadRanks.Start(2, _ => new Simulation(Presets.LhcInjection, Samples.LhcBunch(1_000_000_000_000)));

        Assert.All(ends, end => Assert.Matches("need 16 TB, and 16 TB of that for the 2 ranks in the memory that rank 0 uses.*more nodes", Assert.IsType<InputException>(end.Error).Message));
    }

    [Theory]
    [InlineData("abcd", 1, new[] { 1, 1, 1, 1 })]
    [InlineData("aaab", 1, new[] { 3, 3, 3, 1 })]
    [InlineData("aaaa", 2, new[] { 2, 2, 2, 2 })]
    public void Only_ranks_on_the_same_card_share_its_memory(string cards, int alike, int[] sharers) =>
        Assert.Equal(sharers, ThreadRanks.Start(4, ranks => ranks.CountSharing(new($"card {cards[ranks.Rank]}", 1000, 16, alike))).Select(end => end.Result));

    [Fact]
    public void An_error_on_one_rank_ends_the_others()
    {
        var ring = WithWake with { Stations = [WithWake.Stations[0] with { Elements = [new FailsAt(Particle: 2560, Turn: 4)] }] };
        var ends = ThreadRanks.Start(3, _ => new Simulation(ring, Samples.LhcBunch(3000)).After(10), Balancing.Off);

        Assert.Equal([typeof(RankEndedException), typeof(RankEndedException), typeof(ArithmeticException)], ends.Select(end => end.Error?.GetType()));
        Assert.StartsWith("Rank 2 left", ends[0].Error!.Message);
    }

    [Fact]
    public void A_cancellation_that_reaches_one_rank_stops_all_at_the_same_turn()
    {
        var turns = ThreadRanks.Run(3, () =>
        {
            using var signal = new CancellationTokenSource();
            using var context = (RunContext.Current with { Cancellation = signal.Token }).Enter();
            var simulation = new Simulation(WithWake, Samples.LhcBunch());
            simulation.Every(6, _ => (RunContext.Current.Ranks!.Rank == 1 ? signal : null)?.Cancel());
            Assert.ThrowsAny<OperationCanceledException>(() => simulation.Run(100));
            return simulation.Turn;
        });

        Assert.Equal([6, 6, 6], turns);
    }

    [Theory]
    [InlineData("intensity")]
    [InlineData("voltage")]
    [InlineData("impedance")]
    [InlineData("seed")]
    [InlineData("turns")]
    [InlineData("probe")]
    public void Ranks_that_differ_are_told_so_instead_of_mixing_their_beams(string difference)
    {
        var ends = ThreadRanks.Start(2, ranks =>
        {
            int In(string name) => name == difference ? 1 + ranks.Rank : 1;
            var ring = Presets.LhcInjection.WithRf(new RfSystem(35640, In("voltage") * 6.MV)).WithImpedances(new Resonator(In("impedance") * 10.kOhm, 2.GHz, 1));
            var simulation = new Simulation(ring, Samples.LhcBunch(2000, In("intensity") * 5e10), new() { Seed = In("seed"), Grid = Grid.Uniform(0, 2.5.ns, 64) });
            return simulation.After(In("turns")).Measure(In("probe") == 1 ? Probe.Statistics : Probe.Particles(5));
        });

        Assert.All(ends, end => Assert.Contains(difference is "turns" or "probe" ? "no longer run the same simulation" : "describe different simulations", end.Error!.Message));
    }

    [Theory]
    [InlineData("offset", "Bunches[0].PhaseOffset is 0.2, but was 0.1")]
    [InlineData("curve", "(level in Ring.Stations[0].Rf[0].Phase) is 2")]
    [InlineData("later", "(level in Ring.Stations[0].Rf[0].Phase) is 4")]
    [InlineData("set", "the value for Set(\"v\") is 1.4e7")]
    [InlineData("action", "the value for Set(\"v\") is 1e7")]
    [InlineData("injection", "The injected bunches[0].EnergyOffset is 2e6")]
    public void Ranks_that_describe_or_set_different_values_are_refused_by_name(string difference, string named)
    {
        var ends = ThreadRanks.Start(2, ranks =>
        {
            int In(string name) => name == difference ? 1 + ranks.Rank : 1;
            var (level, bunch) = (In("curve"), Samples.LhcBunch(2000) with { PhaseOffset = 0.1 * In("offset") });
            var rf = new RfSystem(35640, Curve.Knob("v", 6.MV)) { Phase = Curve.Of(time => level * time) };
            var simulation = new Simulation(Presets.LhcInjection.WithRf(rf), bunch);
            simulation.Every(2, now => now.Set("v", In("action") * 5.MV));
            simulation.Set("v", In("set") * 7.MV);
            simulation.Run(2);
            simulation.Inject(bunch with { Bucket = 9, EnergyOffset = In("injection") * 1.MeV });
            level = 2 * In("later");
            return simulation.After(1).Turn;
        });

        Assert.All(ends, end => Assert.Contains(named, Assert.IsType<InputException>(end.Error).Message));
    }

    [Fact]
    public void Ranks_may_round_differently_but_a_curve_may_not_draw_by_itself()
    {
        static long Go(Curve voltage) => new Simulation(Presets.LhcInjection.WithRf(new RfSystem(35640, voltage)), Samples.LhcBunch(2000)).After(1).Turn;

        Assert.All(ThreadRanks.Start(2, ranks => Go(6.MV + ranks.Rank * 1e-9)), end => Assert.Null(end.Error));
        Assert.All(ThreadRanks.Start(2, _ => Go(Curve.Of(_ => 6.MV + 1e-9 * Random.Shared.NextDouble()))), end => Assert.Contains("without a seed", end.Error!.Message));
    }

    private sealed record FailsAt(long Particle, long Turn) : IElement
    {
        public void Apply(ParticleBlock block)
        {
            if (block.FirstId == Particle && block.Turn == Turn)
            {
                throw new ArithmeticException();
            }
        }
    }

    private sealed class CountingSource(long count) : IParticleSource
    {
        public long Count => count;

        public int Made { get; private set; }

        public ParticleWriter Open() => (_, deltaT, _) => Made += deltaT.Length;
    }
}
