namespace Blond.Tests;

public sealed class DecayTests
{
    private const double Circumference = 5990, Intensity = 2.7e12;

    private static readonly Ring Flat = new()
    {
        Species = Species.Antimuon,
        Circumference = Circumference,
        Ramp = Ramp.TotalEnergy(63.GeV),
        Optics = new Optics(alpha0: 2.4e-3),
        Stations = [new Station { Rf = [new RfSystem(25917, 100.MV)] }],
    };

    private static readonly Ring WithWake = Flat.WithImpedances(new Resonator(2.kOhm, 3.GHz, 1));

    private static readonly Bunch Muons =
        new() { Intensity = Intensity, Macroparticles = 1500, Distribution = Distribution.Gaussian(BunchSize.Rms(30.ps)) };

    /// <summary>From the time dilation, where the library uses the length and the momentum.</summary>
    private static double SurvivalAfter(double turns) => Math.Exp(-turns * Flat.At(0).RevolutionPeriod / (Flat.At(0).Gamma * 2.1969811.us));

    [Theory]
    [InlineData(1, 0.90596)]
    [InlineData(32, 0.90088)]
    public void Muons_survive_a_fast_ramp_as_the_momenta_of_its_arcs_say(int stations, double survival)
    {
        var ramp = Ramp.TotalEnergy(Curve.Linear([0, 17 * Circumference / Constants.SpeedOfLight], [63.GeV, 313.83.GeV]));
        var station = new Station { Rf = [new RfSystem(25917, 21_000.MV / stations)] };
        var ring = Flat with { Species = Species.Muon, Ramp = ramp, Stations = [.. Enumerable.Repeat(station, stations)] };
        var simulation = new Simulation(ring, Samples.Given([Bucket.Of(ring).Center], [0], Intensity)).After(17);

        Close.Absolute(survival, simulation.Measure(Probe.Statistics)["intensity"][0] / Intensity, 5e-6);
        Close.Absolute(1 - survival, simulation.Measure(Probe.Losses)["lost_decay"][0] / Intensity, 5e-6);
        Assert.True(double.IsFinite(simulation.Beam.DeltaT[0]));
    }

    [Theory]
    [InlineData("cpu")]
    [InlineData("gpu")]
    [InlineData("continuum")]
    public void The_wake_and_the_density_fall_with_the_intensity(string engine)
    {
        // Without drift the bunch keeps its shape, so only the decay changes its wake.
        var still = WithWake with { Optics = new Optics(alpha0: Math.Pow(Flat.At(0).Gamma, -2)), Stations = [WithWake.Stations[0] with { Rf = [] }] };
        var options = new SimulationOptions
        {
            Drift = Drift.Linear,
            Grid = Grid.Uniform(0, 0.8.ns, 128),
            Engine = engine switch { "gpu" => Engine.GpuEmulated, "continuum" => Engine.Continuum, _ => Engine.Cpu },
        };
        var simulation = new Simulation(still, Muons with { MatchedTo = Flat }, options);
        var (voltage, density) = (simulation.InducedVoltage["voltage"], simulation.Profile["density"]);

        simulation.Run(3);

        Close.ToPeak([.. voltage.Select(value => value * SurvivalAfter(3))], simulation.InducedVoltage["voltage"], 1e-4);
        Close.ToPeak([.. density.Select(value => value * SurvivalAfter(3))], simulation.Profile["density"], 1e-4);
    }

    [Fact]
    public void A_later_bunch_starts_with_its_whole_intensity()
    {
        var simulation = new Simulation(WithWake, Muons).After(30);
        simulation.Inject(Muons with { Bucket = 5 });
        simulation.Run(10);

        var intensities = simulation.Measure(Probe.Statistics)["intensity"];
        Close.Relative(Intensity * SurvivalAfter(40), intensities[0], 1e-12);
        Close.Relative(Intensity * SurvivalAfter(10), intensities[1], 1e-12);
        var (times, density) = (simulation.Profile["dt"], simulation.Profile["density"]);
        var early = density.Where((_, bin) => times[bin] < 2.ns).Sum();
        Close.Relative(SurvivalAfter(40) / 2, early * (times[1] - times[0]), 1e-6);
        Close.Relative(SurvivalAfter(30), early / (density.Sum() - early), 1e-6);
    }

    [Fact]
    public void A_particle_that_is_lost_decays_no_further()
    {
        // The aperture closes on the second particle in the step from turn 9 to turn 10.
        var limit = Curve.PerTurn([.. Enumerable.Range(0, 60).Select(turn => turn < 9 ? 1000.MeV : 5.MeV)]);
        var ring = Flat with { Stations = [new Station()], Apertures = [Aperture.Energy(-1000.MeV, limit)] };
        var simulation = new Simulation(ring, Samples.Given([0, 0], [0, 10.MeV], Intensity)).After(50);

        var losses = simulation.Measure(Probe.Losses);
        Close.Relative(Intensity / 2 * SurvivalAfter(10), losses["lost_energy"][0], 1e-12);
        Close.Relative(Intensity / 2 * (2 - SurvivalAfter(10) - SurvivalAfter(50)), losses["lost_decay"][0], 1e-12);
        Close.Relative(Intensity, losses["lost"][0] + simulation.Measure(Probe.Statistics)["intensity"][0], 1e-12);
    }

    [Fact]
    public void A_decaying_beam_goes_on_from_a_checkpoint() => StateTests.AssertGoesOn(
        () => new Simulation(WithWake with { Apertures = [Aperture.Energy(-150.MeV, 150.MeV)] }, Muons),
        before: 7,
        after: 9,
        start: simulation => simulation.After(5).Inject(Muons with { Bucket = 5 }));

    [Fact]
    public void Ranks_give_the_bits_of_one_process() => ThreadRanks.SameBits(2, () =>
    {
        var simulation = new Simulation(WithWake with { Apertures = [Aperture.Energy(-150.MeV, 150.MeV)] }, Muons).After(4);
        simulation.Inject(Muons with { Bucket = 5 });
        var stored = StateTests.Saved(simulation.After(4));
        simulation.Run(1);
        StateTests.Load(simulation, stored);
        return [simulation.After(4).Measure(Probe.Losses), simulation.Measure(Probe.Particles())];
    });

    [Fact]
    public void A_stable_species_has_no_column_for_decay_and_a_lifetime_must_be_positive()
    {
        var stable = Flat with { Species = Species.Antimuon with { Lifetime = double.PositiveInfinity } };

        Assert.False(new Simulation(stable, Muons).Measure(Probe.Losses).Has("lost_decay"));
        Close.Refused(() => new Simulation(Flat with { Species = Species.Muon with { Lifetime = 0 } }, Muons), "lifetime of muon is 0 s");
    }
}
