namespace Blond.Tests;

public class SinglePrecisionTests
{
    private const int Turns = 8;

    private static readonly SimulationOptions Singles = new() { SinglePrecision = true };

    private static readonly Ring WithWake = Presets.LhcInjection.WithImpedances(new Resonator(40.kOhm, 2.GHz, 1), new Resonator(200.kOhm, 401.MHz, 5000));

    public static TheoryData<string> Names => [.. Scenes.Names];

    public static TheoryData<int> Engines => [.. Samples.FastEngines];

    [Theory]
    [MemberData(nameof(Names))]
    public void Floats_follow_doubles_on_every_path_and_keep_their_bits_on_any_threads_and_vectors(string scene)
    {
        var doubles = Scenes.Make(scene, new()).After(Turns);
        var (expected, one) = (doubles.Beam.DeltaE, Scenes.Make(scene, Samples.On(128) with { SinglePrecision = true }).After(Turns));
        var (spread, origins) = (expected.Where(double.IsFinite).Sigma(), ((LocalEngine)one.Beam.Engine).Bunches);
        var reach = one.Beam.DeltaT.Zip(one.Beam.Bunch, (time, bunch) => Math.Abs(time - origins[bunch].Origin)).Where(double.IsFinite).Max();

        // In a turn each kick is within 5e-7 of its amplitude, at a time that is rounded to 2⁻²⁴ of itself, and each pass so rounds an energy of up to 8 σ.
        var perTurn = doubles.View.Freeze().Rf.Sum(term => Math.Abs(term.Amplitude) * (5e-7 + Math.ScaleB(term.AngularFrequency * reach, -24)))
            + doubles.Ring.Stations.Count * Math.ScaleB(8 * spread, -24);
        foreach (var engine in Samples.FastEngines)
        {
            var floats = Scenes.Make(scene, Samples.On(engine, threads: 3) with { SinglePrecision = true }).After(Turns);
            var largest = expected.Zip(floats.Beam.DeltaE, (a, b) => double.IsNaN(a) && double.IsNaN(b) ? 0 : Math.Abs(a - b)).Aggregate(Math.Max);
            Close.Absolute(0, largest, Turns * perTurn);
            Close.ToPeak(doubles.Profile["density"], floats.Profile["density"], 1e-4);
            if (engine >= 128)
            {
                Samples.SameBeam(one, floats);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void The_last_bunch_of_the_ring_is_as_exact_as_the_first(int engine)
    {
        // Without an origin of its own, its floats would be 7 ps apart: 3% of its σ.
        Simulation Run(SimulationOptions options) => new Simulation(WithWake, Samples.LhcBunch(200).Train(2, 35_000), options).After(40);
        var (doubles, floats) = (Run(new()), Run(Samples.On(engine) with { SinglePrecision = true }));

        Close.Absolute(0, doubles.Beam.DeltaT.Zip(floats.Beam.DeltaT, (a, b) => Math.Abs(a - b)).Max(), 1e-5 * 0.22.ns);
        Close.ToPeak(doubles.Measure(Probe.Statistics)["sigma_dt"], floats.Measure(Probe.Statistics)["sigma_dt"], 1e-6);
        Assert.DoesNotContain(floats.Warnings, warning => warning.Code == "single-precision");
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void The_origin_follows_a_bunch_that_slips_round_the_ring(int engine)
    {
        var simulation = new Simulation(Presets.SpsInjection.WithRf(), Scenes.Cloud(20, _ => 0, 1.ns, 10.keV, 0) with { EnergyOffset = 100.MeV }, Samples.On(engine) with { SinglePrecision = true });
        var start = simulation.Beam.DeltaT.Zip(simulation.Beam.DeltaE).ToArray();
        var arc = simulation.Tracker.Cycle.Arc(0);
        var (times, origin) = (simulation.After(8192).Beam.DeltaT, ((LocalEngine)simulation.Beam.Engine).Bunches[0].Origin);

        // It is never more than 1024 turns' slip from its origin, and each turn rounds by at most 2⁻²⁴ of that.
        Close.Absolute(times.Mean(), origin, 1.ps);
        Assert.True(Math.Abs(origin) > 0.5.us);
        Assert.All(start.Zip(times), pair => Close.Absolute(pair.First.First + 8192 * arc.ExactDrift(pair.First.Second), pair.Second, 1024 * Math.ScaleB(Math.Abs(origin), -24)));
    }

    [Fact]
    public void A_moving_origin_leaves_the_bits_to_checkpoints_pauses_and_ranks()
    {
        static Simulation Make() => new(
            Presets.SpsInjection.WithRf(new RfSystem(4620, 4.5.MV) { FrequencyOffset = 900 }).WithImpedances(new Resonator(10.kOhm, 400.MHz, 3)), Samples.LhcBunch(1100), Singles);
        var first = ((LocalEngine)Make().Beam.Engine).Bunches[0].Origin;
        var paused = Make().After(1024);
        paused.Measure(Probe.InducedVoltage);

        Assert.True(Math.Abs(((LocalEngine)paused.Beam.Engine).Bunches[0].Origin - first) > 50.ns);
        Samples.SameBeam(Make().After(1030), paused.After(6));
        StateTests.AssertGoesOn(Make, before: 1024, after: 6);
        ThreadRanks.SameBits(2, () => [Make().After(1030).Measure(Probe.Particles())]);
    }

    [Theory]
    [InlineData(true, Samples.Scalar, false)]
    [InlineData(true, Samples.Emulated, true)]
    [InlineData(false, Samples.Emulated, true)]
    [InlineData(false, 128, true)]
    [InlineData(true, 128, false)]
    public void A_checkpoint_loads_into_the_other_precision(bool wasSingle, int engine, bool isSingle)
    {
        Simulation Make(SimulationOptions options) => new(WithWake, Samples.LhcBunch(200).Train(2, 35_000), options);
        var (first, second) = (Make(new() { SinglePrecision = wasSingle }).After(20), Make(Samples.On(engine) with { SinglePrecision = isSingle }));
        StateTests.Load(second, StateTests.Saved(first));

        Close.Absolute(0, first.Beam.DeltaT.Zip(second.Beam.DeltaT, (a, b) => Math.Abs(a - b)).Max(), wasSingle ? 0 : Math.ScaleB(1.ns, -24));
        Close.ToPeak(first.After(5).Beam.DeltaE, second.After(5).Beam.DeltaE, 1e-5);
    }

    [Fact]
    public void Damping_that_is_lost_in_rounding_is_warned_of_and_damping_that_is_kept_is_not()
    {
        // Without RF nothing else moves the energies, and with so few turns the loss leaves the spacing of their floats alone.
        (double Damped, string? Warning) Run(double energy, bool singlePrecision)
        {
            var ring = Presets.FccEeTop with { Ramp = Ramp.TotalEnergy(energy), Stations = [new()], Radiation = Presets.FccEeTop.Radiation! with { QuantumExcitation = false } };
            var simulation = new Simulation(ring, Scenes.Cloud(500, _ => 0, 1.ns, 0.01 * energy, 0), new() { SinglePrecision = singlePrecision, Drift = Drift.Linear });
            var before = simulation.Beam.DeltaE.Sigma();
            return (1 - simulation.After(10).Beam.DeltaE.Sigma() / before, Doubts(simulation).FirstOrDefault(message => message.Contains("damping", StringComparison.Ordinal)));
        }

        Assert.Contains("lost in rounding", Run(0.5.GeV, singlePrecision: true).Warning, StringComparison.Ordinal);
        Assert.True(Math.Abs(Run(0.5.GeV, singlePrecision: true).Damped / Run(0.5.GeV, singlePrecision: false).Damped - 1) > 0.05);
        Assert.Null(Run(20.GeV, singlePrecision: true).Warning);
        Close.Relative(Run(20.GeV, singlePrecision: false).Damped, Run(20.GeV, singlePrecision: true).Damped, 1e-3);
        Assert.Empty(Doubts(new(Presets.FccEeTop, Samples.LhcBunch(100) with { Distribution = Distribution.Haissinski }, Singles)));
    }

    [Fact]
    public void A_lost_kick_a_lost_drift_and_a_bunch_as_long_as_the_ring_are_warned_of()
    {
        var cloud = Scenes.Cloud(500, _ => 1.25.ns, 0.5.ns, 200.MeV, 1e11);
        void Warns(string words, Ring ring, Bunch bunch)
        {
            Assert.Contains(Doubts(new(ring, bunch, Singles)), message => message.Contains(words, StringComparison.Ordinal));
            Assert.Empty(Doubts(new(ring, bunch)));
        }

        Warns("an RF kick", Presets.LhcInjection.WithRf(new RfSystem(35640, 3)), cloud);
        Warns("an induced kick", Presets.LhcInjection.WithImpedances(new Resonator(0.1, 1.GHz, 1)), cloud);
        Warns("a step of the ramp", Presets.LhcInjection.WithRf() with { Ramp = Ramp.Momentum(Curve.Linear([0, 1], [450.GeV, 450.GeV + 30.keV])) }, cloud);
        Warns("a drift", Presets.LhcInjection.WithRf(), Scenes.Cloud(500, _ => 0, 0.5.ns, 100, 0));
        Warns("many bunches", Presets.LhcInjection, Scenes.Cloud(500, i => i % 2 * 80.us, 0.5.ns, 200.MeV, 0));
        Assert.Empty(Doubts(new(WithWake, cloud, Singles)));
    }

    [Fact]
    public void A_step_that_is_lost_only_later_is_warned_of_then()
    {
        var simulation = new Simulation(Presets.LhcInjection.WithRf(new RfSystem(35640, Curve.Linear([0, 0.01, 1], [6.MV, 3, 3]))), Samples.LhcBunch(100), Singles);

        Assert.Empty(Doubts(simulation));
        Assert.Equal(1024, simulation.After(1024).Warnings.Single(warning => warning.Code == "single-precision").Turn);
    }

    [Fact]
    public void Floats_need_half_the_memory_and_the_scalar_engine_has_none()
    {
        Close.Refused(() => new Simulation(Presets.LhcInjection, Samples.LhcBunch(2_000_000_000_000), Singles), "16 TB");
        Close.Refused(() => new Simulation(Presets.LhcInjection, Samples.LhcBunch(), Singles with { Engine = Engine.Scalar }), "no single precision");
    }

    private static string[] Doubts(Simulation simulation) => [.. simulation.Warnings.Where(warning => warning.Code == "single-precision").Select(warning => warning.Message)];
}
