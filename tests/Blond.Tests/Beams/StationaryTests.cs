namespace Blond.Tests;

/// <summary>A matched beam stays as it is. Each test has a control, which shows that it would notice a mismatch.</summary>
public class StationaryTests
{
    private const double Allowed = 0.005;

    private static readonly Dictionary<string, (Ring Ring, Distribution Distribution)> Cases = new()
    {
        ["waterbag"] = (Presets.LhcInjection, Distribution.Waterbag(BunchSize.FullLength(2.ns))),
        ["accelerated antiprotons"] = (
            Presets.SpsInjection with { Species = Species.Antiproton, Ramp = Ramp.Momentum(Curve.Linear([0, 1], [200.GeV, 260.GeV])) }, Distribution.Gaussian(BunchSize.Rms(0.2.ns))),
        ["double well, in action"] = (
            Presets.PsbInjection.WithRf(new RfSystem(1, 40.kV, Math.PI), new RfSystem(2, 30.kV, Math.PI + 0.1)), Distribution.Binomial(1, BunchSize.Emittance(2.5), inAction: true)),
        ["hollow"] = (Presets.SpsInjection, Distribution.Of(x => x * (1 - x), BunchSize.Rms(0.5.ns))),
        ["three stations"] = (
            Presets.SpsInjection with { Stations = [new() { Rf = [new(4620, 4.MV, 0.2)] }, new() { Position = 0.1 }, new() { Position = 0.25, Rf = [new(4620, 3.MV, -0.3)] }] },
            Distribution.Binomial(2, BunchSize.Emittance(0.3))),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_matched_bunch_keeps_its_length(string name)
    {
        var (ring, distribution) = Cases[name];
        var bunch = new Bunch { Intensity = 0, Macroparticles = 20_000, Distribution = distribution };
        var weaker = ring with { Stations = [.. ring.Stations.Select(station => station with { Rf = [.. station.Rf.Select(system => system with { Voltage = 0.9 * system.Voltage })] })] };

        Assert.InRange(Wander(ring, [bunch], periods: 5), 0, Allowed);
        Assert.InRange(Wander(ring, [bunch with { MatchedTo = weaker }], periods: 5), 2 * Allowed, 1);
    }

    [Fact]
    public void A_bunch_matched_with_strong_distortion_keeps_its_length_and_one_matched_without_does_not()
    {
        var ring = Presets.LhcInjection.WithImpedances(new Resonator(50.kOhm, 1.GHz, 1));
        var bunch = new Bunch { Intensity = 2e11, Macroparticles = 200_000, Distribution = Distribution.Binomial(2, BunchSize.Emittance(0.5)) };

        Assert.InRange(Wander(ring, [bunch], periods: 10), 0, Allowed);
        Assert.InRange(Wander(ring, [bunch with { MatchedTo = Presets.LhcInjection }], periods: 10), 10 * Allowed, 1);
    }

    [Fact]
    public void A_train_of_72_unequal_bunches_matched_with_its_beam_loading_keeps_its_lengths_and_one_matched_without_does_not()
    {
        // The cavity loads the train along its length; the narrow mode, on a revolution harmonic, lasts for several turns.
        var bare = Presets.SpsInjection;
        var ring = bare.WithImpedances(
            new TravellingWaveCavity(1.MOhm, 200.222.MHz, 620.ns), new Resonator(4.MOhm, 4620 / bare.At(0).RevolutionPeriod, 30_000), new Resonator(20.kOhm, 600.MHz, 1));
        Bunch[] train =
        [
            .. Enumerable.Range(0, 72).Select(i => new Bunch
            {
                Intensity = 1.2e11 * (1 + 0.1 * Math.Sin(i)), Macroparticles = 20_000, Bucket = 5 * i,
                Distribution = Distribution.Binomial(1.5, BunchSize.Emittance(0.2 + 0.02 * Math.Cos(i))),
            }),
        ];

        Assert.InRange(Wander(ring, train, periods: 10), 0, Allowed);
        Assert.InRange(Wander(ring, [.. train.Select(bunch => bunch with { MatchedTo = bare, Macroparticles = 2000 })], periods: 10), 10 * Allowed, 100);
    }

    /// <summary>In each of these the stable orbit is not the design one, or does not rise like it.</summary>
    [Theory]
    [InlineData("far round a fast ramp")]
    [InlineData("fixed frequency in a ramp")]
    [InlineData("rising arc offset")]
    public void A_matched_bunch_makes_no_dipole_motion(string kind)
    {
        var fast = Presets.PsInjection.WithRf(new RfSystem(84, 1.MV)) with { Ramp = Ramp.KineticEnergy(Curve.Linear([0, 0.01], [2.GeV, 3.GeV])) };
        var rising = Presets.SpsInjection with { Ramp = Ramp.Momentum(Curve.Linear([0, 1], [26.GeV, 66.GeV])) };
        var (ring, bucket) = kind switch
        {
            "far round a fast ramp" => (fast, 83),
            "fixed frequency in a ramp" => (rising.WithRf(new RfSystem(4620, 4.5.MV) { Frequency = 4620 / rising.At(0).RevolutionPeriod }), 4000),
            _ => (Presets.SpsInjection with { Stations = [Presets.SpsInjection.Stations[0] with { ArcEnergyOffset = Curve.Linear([0, 1], [0, 40.GeV]) }] }, 0),
        };
        var simulation = new Simulation(ring, new Bunch { Intensity = 0, Macroparticles = 1000, Bucket = bucket, Distribution = Distribution.Waterbag(BunchSize.Emittance(0.01)) });
        var (spread, misses) = (simulation.Beam.DeltaE.Sigma(), new List<double>());
        simulation.Every(5, running => misses.Add(running.Beam.DeltaE.Mean() - Bucket.Of(running).CenterEnergy));
        simulation.Run(150);

        // Left out, each of these terms swings the centroid by a third of the spread or more.
        Assert.InRange(misses.Max() - misses.Min(), 0, 0.06 * spread);
    }

    [Fact]
    public void Without_intensity_an_impedance_changes_nothing_and_says_nothing()
    {
        var bunch = Samples.LhcBunch(intensity: 0);
        var simulation = new Simulation(Presets.LhcInjection.WithImpedances(new Resonator(1.MOhm, 50.GHz, 1), new ResistiveWall(0.02, 100, 6e7)), bunch);

        Samples.SameBeam(new(Presets.LhcInjection, bunch), simulation);
        Assert.All(simulation.After(3).InducedVoltage["voltage"], voltage => Assert.Equal(0, voltage));
        Assert.Empty(simulation.Warnings);
    }

    /// <summary>The largest relative change of any bunch's rms length.</summary>
    private static double Wander(Ring ring, Bunch[] bunches, int periods)
    {
        var turns = (long)(1 / (Bucket.Of(ring).SynchrotronFrequency * ring.At(0).RevolutionPeriod));
        var simulation = new Simulation(ring, bunches);
        var statistics = simulation.Record(Probe.Statistics, every: Math.Max(1, turns / 16));
        simulation.Run(periods * turns);
        return Enumerable.Range(0, bunches.Length).Max(bunch => statistics.Where("bunch", bunch)["sigma_dt"].Wander());
    }
}
