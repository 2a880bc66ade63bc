namespace Blond.Tests;

/// <summary>Bunches that are matched together with their controllers, and the state in which those start.</summary>
public class LoadedStartTests
{
    private static readonly CavityLoop LhcLoop = Presets.LhcCavities.Groups[0].Loops[0];

    private static readonly Dictionary<string, CavityController> Controllers = new()
    {
        ["SPS"] = Presets.SpsCavities,
        ["SPS, open"] = Presets.SpsCavities.Without<CavityLoop>(),
        ["LHC"] = Batches.Lhc(-3.kHz, LhcLoop),
        ["LHC, switched off"] = Batches.Lhc(-3.kHz, LhcLoop with { Closed = 0 }),
        ["PI"] = Batches.Lhc(-3.kHz, new PiFeedback(5, 2e4, 650.ns)),
        ["one cell"] = new(new CavityGroup(Cavity.StandingWave(45, 1e6), count: 8)) { BucketsPerSample = 4620 },
        ["two integrators and more"] = Batches.Lhc(0, new PiFeedback(0, 50), new PiFeedback(1, 300, 100.ns), LhcLoop),
        ["pattern and transmitter"] = Batches.Lhc(0, new PiFeedback(5, 2e4)).WithGroups(group => group with { TransmitterGain = 0.9 }) with
        {
            Pattern = place => Complex.FromPolarCoordinates(1 + 0.05 * Math.Cos(Math.Tau * place), 0.1 * Math.Sin(Math.Tau * place)),
        },
    };

    public static TheoryData<string> All => [.. Controllers.Keys];

    [Theory]
    [MemberData(nameof(All))]
    public void The_loaded_state_is_a_fixed_point_of_a_tracked_turn(string name)
    {
        var frozen = new FrozenBatch(Controllers[name]);
        var loaded = frozen.Start(frozen.Steady.Signals());
        var currents = Array.ConvertAll(loaded.Groups, group => group.Currents.ToArray());
        Assert.True(frozen.SteadyVoltage.MostAbsolute() > 5.kV);

        // A feedforward remembers two turns, and the third shows all that it has been given.
        for (var turn = 0; turn < 3; turn++)
        {
            Close.ToPeak(frozen.SteadyVoltage, frozen.Pass(loaded), 1e-8);
            var changes = loaded.Groups.Zip(currents).SelectMany(pair => pair.First.Currents.Zip(pair.Second, Complex.Subtract));
            Assert.InRange(changes.Max(Complex.Abs), 0, 1e-9 * currents[0].Max(Complex.Abs));
        }
    }

    [Fact]
    public void An_unloaded_controller_settles_into_the_same_state()
    {
        var frozen = new FrozenBatch(Controllers["PI"]);
        var unloaded = frozen.Start(loaded: null);
        var turns = Enumerable.Range(0, 80).Select(_ => frozen.Pass(unloaded)).ToArray();

        Assert.True(turns[0].Zip(frozen.SteadyVoltage, (first, steady) => first - steady).MostAbsolute() > 1.kV);
        Close.ToPeak(frozen.SteadyVoltage, turns[^1], 1e-7);
    }

    [LongTheory]
    [InlineData("SPS")]
    [InlineData("LHC")]
    [InlineData("PI")]
    public void A_matched_batch_stays_where_it_starts_and_one_that_meets_unloaded_cavities_does_not(string name)
    {
        var ring = Batches.RingOf(Controllers[name]);
        var batch = MatchedBatch(ring);
        double MostMotion(IEnumerable<Bunch> bunches)
        {
            var simulation = new Simulation(ring, bunches, Samples.On(128));
            double[] Centres() => simulation.Measure(Probe.Statistics)["mean_dt"];
            var first = Centres();

            // Half a synchrotron period of the LHC, and more than one of the SPS.
            return Enumerable.Range(0, 5).Max(_ =>
            {
                simulation.Run(20);
                return Centres().Zip(first, (now, before) => now - before).MostAbsolute();
            });
        }

        // What is left is the sampling noise of the centres.
        var unloaded = MostMotion(batch.Select(bunch => bunch with { MatchedTo = ring.WithController(null) }));
        Assert.InRange(MostMotion(batch), 0, 0.05 * unloaded);
    }

    [Fact]
    public void Only_the_bunches_that_are_matched_to_the_ring_load_its_cavities()
    {
        var ring = Batches.RingOf(Presets.SpsCavities);
        var matched = MatchedBatch(ring, count: 1)[0];
        var unmatched = matched with { Bucket = 100, Distribution = Distribution.BiGaussian(0.5.ns) };
        var elsewhere = matched with { Bucket = 200, MatchedTo = Presets.SpsInjection };
        var simulation = new Simulation(ring, [matched, unmatched, elsewhere]);
        var before = simulation.CavitySignals();
        simulation.Inject(matched with { Bucket = 300 });

        Samples.SameTable(before, simulation.CavitySignals());
        Assert.True(Math.Abs(before["beam_q"][matched.Bucket]) > 1);
        Assert.Equal(0, before["beam_q"][50..].MostAbsolute());
        Assert.Equal(0, new Simulation(ring, [unmatched, elsewhere]).CavitySignals()["voltage"].Wander());
    }

    [Fact]
    public void A_loaded_start_has_the_same_bits_on_any_threads_and_across_a_resume()
    {
        var ring = Batches.RingOf(Presets.SpsCavities);
        Simulation Make(int threads) => new(ring, MatchedBatch(ring, count: 4), Samples.On(128, threads));
        Simulation one = Make(1).After(3), three = Make(3).After(3);

        Samples.SameBeam(one, three);
        Samples.SameTable(one.CavitySignals(), three.CavitySignals());
        var copper = MaxIvCavities.With(-10.kHz, new PiFeedback(2, 1e3, 3.us));
        StateTests.AssertGoesOn(() => new Simulation(copper, MaxIvCavities.Bunch(0.1, 4).Train(4, 10)), before: 3, after: 3);
    }

    [Fact]
    public void What_matching_must_leave_out_is_warned_of()
    {
        string[] CodesOf(Ring ring)
        {
            var heard = new HeardWarnings();
            using var context = new RunContext { Observer = heard }.Enter();
            Matching.Of(ring, MaxIvCavities.Bunch(0.1, 4).Train(4, 44));
            Tuning.OptimumDetuning(ring, MaxIvCavities.Bunch(0.1, 4), 4, rOverQ: 422);
            return [.. heard.All.Select(warning => warning.Code)];
        }

        var ring = MaxIvCavities.With(0, new PiFeedback(0, 10));
        var limited = ring.WithController(ring.Stations[0].Rf[0].Controller!.WithGroups(group => group with { PowerLimit = 20e3 }));
        var own = MaxIvCavities.With(0, new Own());

        Assert.Empty(CodesOf(ring));
        Assert.Equal(["cavity-power-limit", "cavity-power-limit"], CodesOf(limited));
        Assert.Equal(["cavity-not-matched", "cavity-not-matched"], CodesOf(own));

        var simulation = new Simulation(own, MaxIvCavities.Bunch(0.01, 1));
        Assert.Equal(["cavity-not-matched"], simulation.Codes());
        Assert.Equal(0, simulation.CavitySignals()["beam_q"].MostAbsolute());
    }

    [Fact]
    public void A_cavity_that_is_detuned_for_its_beam_needs_no_power_to_run_without_it()
    {
        var bunch = MaxIvCavities.Bunch(0.3, 22) with { Distribution = Distribution.Gaussian(BunchSize.Rms(50.ps)) };
        var bare = MaxIvCavities.Bare with { Radiation = null };
        var detuning = Tuning.OptimumDetuning(bare, bunch, 22, rOverQ: 5 * 1.71e6 / 20_248);
        var controller = MaxIvCavities.With(detuning, new PiFeedback(0, 10)).Stations[0].Rf[0].Controller!;
        var ring = bare.WithController(controller.WithGroups(group => group with { PowerLimit = 25e3 }));
        var fill = bunch.Train(22, 8);

        // At the optimum detuning, a beam that takes no power leaves the V²(1 + β)²/(8βR_s) of a cavity on tune.
        Close.Relative(19_656, new Simulation(ring, fill).Measure(Probe.Cavities)["power_mean"][0], 1e-3);
        Close.Refused(() => new Simulation(ring, fill.Select(one => one with { MatchedTo = bare })), "Even without beam");
    }

    private static IReadOnlyList<Bunch> MatchedBatch(Ring ring, int count = 12) =>
    [
        .. Batches.For(ring, count, intensity: 3e11, macroparticles: 2048).Select(bunch => bunch with
        {
            Distribution = Distribution.Binomial(1.5, BunchSize.Rms(0.25.ns)),
            QuietStart = true,
        }),
    ];

    private sealed record Own : CavityLoop
    {
        public override Complex Update(in CavitySample sample, Span<Complex> state) => 1e-6 * sample.Error;
    }

    /// <summary>A batch that does not move. It lies across the end of the turn, so that every memory of a loop matters at once.</summary>
    private sealed class FrozenBatch
    {
        private readonly BinGrid grid;
        private readonly double[] charge;
        private readonly double origin;

        public FrozenBatch(CavityController controller)
        {
            var turn = new FrozenTurn(new Cycle(Batches.RingOf(controller)));
            var period = turn.RfPeriod;
            grid = new BinGrid(new BinLayout([(0, 32 * 120)]), -60 * period, period / 32);
            var centres = Enumerable.Range(-5, 10).Select(bunch => (10 * bunch + 0.45) * period);
            charge = FrozenBeam.Gaussians(grid, centres, 0.1 * period, 1.2e11 * Constants.ElementaryCharge);
            Steady = SteadyCavities.AllOf(turn).Known.Single();
            origin = Steady.System.OriginOfCells(turn);
            SteadyVoltage = new double[charge.Length];
            Steady.AddVoltage(grid, charge, SteadyVoltage, halo: null);
        }

        public SteadyCavities Steady { get; }

        public double[] SteadyVoltage { get; }

        public RegulatedSystem Start(SteadySignals[]? loaded) => new(Steady.System.System, Steady.System.Carrier, origin, loaded: loaded);

        public double[] Pass(RegulatedSystem system)
        {
            var voltage = new double[charge.Length];
            system.Pass(Steady.System.Carrier, grid, charge, voltage);
            return voltage;
        }
    }
}
