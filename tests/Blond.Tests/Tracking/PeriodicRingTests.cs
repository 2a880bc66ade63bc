namespace Blond.Tests;

public class PeriodicRingTests
{
    private static readonly Ring Psb = Presets.PsbInjection;
    private static readonly double Period = Psb.At(0).RevolutionPeriod;
    private static readonly Bunch Coasting = new() { Intensity = 1e12, Macroparticles = 4000, Distribution = Distribution.Coasting(300.keV) };
    private static readonly SimulationOptions Periodic = new() { Periodic = true };

    [Fact]
    public void A_coasting_beam_stays_within_the_turn_unless_the_user_says_otherwise()
    {
        var ring = Psb.WithRf(new RfSystem(1, 0));
        var made = new Simulation(ring, Coasting);
        var readBack = new Simulation(ring, Samples.Given(made.Beam.DeltaT, made.Beam.DeltaE));

        // An even fill of the turn has the rms length T/√12. The sample's is uncertain by 0.7%.
        Assert.All([made, readBack], simulation => Close.Relative(Period / Math.Sqrt(12), simulation.After(3000).Measure(Probe.Statistics)["sigma_dt"][0], 0.03));
        Assert.True(made.Options.Periodic);
        Assert.True(new Simulation(ring, Coasting, new() { Periodic = false }).After(3000).Beam.DeltaT.Sigma() > Period);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0, 0.4)]
    [InlineData(8e3, 1)]
    [InlineData(8e3, 0.65)]
    public void Given_particles_or_a_density_that_are_flat_along_the_turn_are_a_coasting_beam(double voltage, double share)
    {
        var ring = Psb.WithRf(new RfSystem(1, voltage, Math.PI));
        var made = new Simulation(ring, Coasting with { Distribution = Distribution.Coasting(300.keV, end: share * Period) }).Beam;
        var flat = Distribution.FromDensity([0.25 * share * Period, 0.75 * share * Period], [-1e5, 1e5], new double[,] { { 1, 1 }, { 1, 1 } });

        Assert.True(new Simulation(ring, Samples.Given(made.DeltaT, made.DeltaE)).Options.Periodic);
        Assert.True(new Simulation(ring, Coasting with { Distribution = flat }).Options.Periodic);
    }

    [Fact]
    public void A_coasting_beam_that_is_passed_on_stays_one_and_a_long_bunch_does_not_become_one()
    {
        Simulation Next(Bunch bunch) => new(Psb, Coasting with { Distribution = Distribution.From(new Simulation(Psb, bunch)) });

        Assert.True(Next(Coasting).Options.Periodic);
        Assert.False(Next(Coasting with { Distribution = Distribution.Binomial(1.5, BunchSize.FullLength(0.9 * Period)) }).Options.Periodic);
    }

    /// <summary>An even beam of the length L has the rms length L/√12, wherever its gap lies.</summary>
    [Theory]
    [InlineData(0.85, 0.3)]
    [InlineData(0.85, 0.8)]
    [InlineData(0.93, 0.2)]
    [InlineData(0.6, 0.5)]
    public void A_flat_bunch_that_fills_most_of_the_turn_is_measured_whole(double length, double from)
    {
        var times = Enumerable.Range(0, 10_000).Select(i => (from + length * (i + 0.5) / 10_000) % 1 * Period);

        var statistics = new Simulation(Psb, Samples.Given(times, new double[10_000]), Periodic).Measure(Probe.Statistics);

        Close.Relative(length * Period / Math.Sqrt(12), statistics["sigma_dt"][0], 1e-7);
    }

    [Fact]
    public void Given_bunches_in_every_bucket_are_no_coasting_beam()
    {
        var train = new Simulation(Psb.WithRf(new RfSystem(16, 8.kV)), (Coasting with { Distribution = Distribution.BiGaussian(5.ns) }).Train(16, 1));

        Assert.False(new Simulation(train.Ring, Samples.Given(train.Beam.DeltaT, train.Beam.DeltaE)).Options.Periodic);
    }

    [Fact]
    public void A_coasting_beam_is_refused_where_the_ring_cannot_become_periodic()
    {
        var open = new Simulation(Psb, Coasting with { Distribution = Distribution.BiGaussian(50.ns) });

        Close.Refused(() => new Simulation(Psb with { Stations = [Psb.Stations[0], new Station()] }, Coasting), "coasting", "has 2", "Periodic = false");
        Assert.Contains("Periodic = true", Assert.Throws<InputException>(() => open.Inject(Coasting)).Message, StringComparison.Ordinal);
        Assert.Equal(4000, open.Beam.Count);
    }

    /// <summary>In an open ring nothing wraps. A particle that does is a turn ahead, which moves it by 2πQ_s = 1.1% of its amplitude.</summary>
    [Theory]
    [InlineData(0, 20e-9, 0)]
    [InlineData(0, 20e-9, 1)]
    [InlineData(0, 20e-9, 0.4)]
    [InlineData(-1.5, 750e-9, 0)]
    [InlineData(0.8, 850e-9, 0)]
    [InlineData(0.05, 20e-9, 0)]
    public void Statistics_follow_a_bunch_across_the_end_of_the_turn(double rfPhase, double length, double phaseOffset)
    {
        var ring = Psb.WithRf(new RfSystem(1, 8.kV, rfPhase));
        var bunch = Coasting with { PhaseOffset = phaseOffset, Distribution = Distribution.Binomial(1.5, BunchSize.FullLength(length)) };
        Table Track(SimulationOptions options)
        {
            var simulation = new Simulation(ring, bunch, options);
            var statistics = simulation.Record(Probe.Statistics, every: 7);
            simulation.Run(700);
            return statistics;
        }

        var (open, closed) = (Track(new()), Track(Periodic));

        var amplitude = open["sigma_dt"].Max() + phaseOffset / Math.Tau * Period;
        Assert.All(open["mean_dt"].Zip(closed["mean_dt"]), pair => Close.Absolute(pair.First, pair.Second, 0.02 * amplitude));
        Assert.All(open["sigma_dt"].Zip(closed["sigma_dt"]), pair => Close.Absolute(pair.First, pair.Second, 0.02 * amplitude));
    }

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void One_particle_beyond_the_end_counts_beside_the_others_on_every_engine(int engine)
    {
        double[] near = [.. Enumerable.Range(0, 20_001).Select(i => i == 777 ? -1.ns : 1.ns + i * 1e-13)];
        double[] energies = [.. near.Select(time => 1e12 * time * time / 1.ns)];
        var bunch = Samples.Given(near.Select(time => time < 0 ? time + Period : time), energies);

        var statistics = new Simulation(Psb, [bunch, bunch], Samples.On(engine, threads: 2) with { Periodic = true }).Measure(Probe.Statistics);

        var open = new Simulation(Psb, Samples.Given(near, energies), Samples.On(Samples.Scalar)).Measure(Probe.Statistics);
        Assert.All(["sigma_dt", "sigma_dE", "emittance_rms"], column => Close.Relative(open[column][0], statistics[column][1], 1e-9));
        Close.Absolute(0, Math.IEEERemainder(near.Mean() - statistics["mean_dt"][1], Period), 1e-18);
    }

    [Fact]
    public void Ranks_and_floats_follow_such_a_bunch_too()
    {
        var bunch = Coasting with { Macroparticles = 20_000, Distribution = Distribution.BiGaussian(10.ns) };
        Table Track(SimulationOptions options) => new Simulation(Presets.PsInjection, bunch.Train(2, 1), options).After(3).Measure(Probe.Statistics);

        ThreadRanks.SameBits(3, () => [Track(Periodic)]);
        Close.ToPeak(Track(new())["sigma_dt"], Track(Periodic with { SinglePrecision = true })["sigma_dt"], 5e-3);
    }
}
