namespace Blond.Tests;

/// <summary>The tabulated values were computed apart from this library, by a self-consistent solver in Python.</summary>
public class LightSourceTests
{
    private static readonly Ring Source = new()
    {
        Species = Species.Electron,
        Circumference = 240,
        Ramp = Ramp.TotalEnergy(2.5.GeV),
        Optics = new(5e-4),
        Radiation = Radiation.FromParameters(500.keV, 4.ms, 9e-4),
        Stations = [new() { Rf = [new(80, 1.4.MV)] }],
    };

    private static readonly Bunch Each = new() { Intensity = Source.IntensityFor(0.3, 80), Distribution = Distribution.Haissinski, Macroparticles = 100 };
    private static readonly TunedResonator Passive = new(4.5.MOhm, 240, 30_000);
    private static readonly Ring Flat = Source.WithRf(Source.Stations[0].Rf[0], RfProgram.FlatPotential(Source, 3));

    [Fact]
    public void The_given_parameters_come_back_and_follow_a_ramp()
    {
        var equilibrium = Equilibrium.Of(Source);
        Close.Relative(500.keV, equilibrium.EnergyLoss, 1e-12);
        Close.Relative(4.ms, equilibrium.DampingTime, 1e-12);
        Close.Relative(9e-4 * 2.5.GeV, equilibrium.SigmaE, 1e-12);
        Close.Relative(2.00138, equilibrium.DampingPartition, 1e-5);
        Close.Relative(1.87375e10, Each.Intensity, 1e-5);

        var ramp = Source with { Ramp = Ramp.TotalEnergy(Curve.Linear([0, 1.ms], [2.5.GeV, 2.GeV])) };
        Close.Relative(500.keV * Math.Pow(0.8, 4), Equilibrium.Of(ramp, 2000).EnergyLoss, 1e-12);
        Close.Relative(500.keV * Math.Pow(0.8, 4), Bucket.Over(ramp, [1])["energy_gain"][0], 1e-12);
    }

    [Fact]
    public void Parameters_that_are_impossible_or_do_not_belong_together_are_named()
    {
        Close.Refused(() => Radiation.FromParameters(500.keV, 0, 9e-4), "damping time");
        Close.Refused(() => Radiation.FromParameters(500.keV, 4.ms, 2.MeV), "relative");
        Assert.Contains("0.2", new Simulation(Source with { Radiation = Radiation.FromParameters(500.keV, 40.ms, 9e-4) }, Each).Warnings.Single(warning => warning.Code == "damping-partition").Message);
        Assert.Empty(new Simulation(Source, Each).Warnings);
    }

    [Fact]
    public void A_powered_flat_potential_lengthens_the_bunch_as_in_the_reference()
    {
        Close.Relative(431889, Flat.Stations[0].Rf[1].Voltage.At(0), 1e-4);
        Close.Relative(4.23677, Flat.Stations[0].Rf[1].Phase.At(0), 1e-4);
        AssertSizes(Matching.Of(Source, Each), 0, -581.77, 31.422, 31.421, 0.58, 1e-3);
        AssertSizes(Matching.Of(Flat, Each), 0, -659.75, 172.69, 180.62, 1.3, 2e-3);
    }

    [Fact]
    public void Nothing_divides_by_the_frequency_of_a_flat_well()
    {
        var simulation = new Simulation(Flat, Each with { Macroparticles = 20_000 }).After(100);

        Close.Relative(172.69.ps, Equilibrium.Of(Flat).SigmaT, 2e-3);
        Close.Relative(180.62.ps, simulation.Measure(Probe.Shape)["effective_length"][0], 0.01);
        Assert.All(Bucket.Of(Flat).Orbits["frequency"], frequency => Assert.InRange(frequency, 0, 1e4));
        Assert.Empty(simulation.Warnings);
        Close.Refused(() => Damper.Design(Flat, 100), "flat", "frequency:");
        Close.Refused(() => simulation.Measure(Probe.CoupledBunch(1)), "flat");
        Assert.Equal(["rigid-model-replaced"], StabilityCases.Heard(() => Modes.CoupledBunch(Flat, Each)).Warnings);
        Assert.Equal(8, Damper.Design(Flat, 100, frequency: 500).Taps.Count);
        Close.Absolute(0, simulation.Measure(Probe.CoupledBunch(1, frequency: 500))["amplitude"][0], 2.ps);
    }

    [Fact]
    public void A_passive_cavity_is_tuned_matched_and_paid_for_as_in_the_reference()
    {
        var cavity = Tuning.PassiveCavity(Source, Each, 80, Passive);
        var (ring, grid) = (Source.WithImpedances(cavity), Grid.PerBucket(512));
        var full = Matching.Of(ring, Each.Train(80, 1), grid);
        var gapped = Matching.Of(ring, (Each with { Intensity = Source.IntensityFor(0.3, 76) }).Train(76, 1), grid);

        Close.Relative(29237, cavity.Detuning.At(0), 2e-3);
        Close.Relative(-7772, Tuning.OptimumDetuning(ring, Each, 80, rOverQ: 400), 3e-3);
        Close.Relative(20.73e3, new Simulation(ring, Each.Train(80, 1), new() { Grid = grid }).Measure(Probe.Power)["power"][0], 0.02);
        AssertSizes(full, 0, -670.7, 170.3, 178.0, 2, 0.015);
        AssertSizes(full, 79, -670.7, 170.3, 178.0, 2, 0.015);
        AssertSizes(gapped, 0, -611.2, 170.3, 174.9, 3, 0.015);
        AssertSizes(gapped, 75, -729.1, 167.7, 169.6, 3, 0.015);
        Close.Relative(5.67, full["effective_length"][0] / Matching.Of(Source, Each)["effective_length"][0], 0.015);
    }

    [Fact]
    public void A_sparse_fill_builds_up_the_voltage_that_was_asked_for()
    {
        var bunch = Each with { Intensity = Source.IntensityFor(0.3, 4), Macroparticles = 2000 };
        var ring = Source.WithImpedances(Tuning.PassiveCavity(Source, bunch, 4, Passive, voltage: 300.kV));

        // P = V²/2R, to the little that the other revolution lines add.
        Close.Relative(300.kV * 300.kV / (2 * 4.5.MOhm), new Simulation(ring, bunch.Train(4, 20)).Measure(Probe.Power)["power"][0], 0.01);
    }

    [Fact]
    public void A_voltage_beyond_the_beam_is_refused_with_the_current_that_would_do()
    {
        // 431,889 V over 2R, and the form factor of 31.4 ps.
        Close.Refused(() => Tuning.PassiveCavity(Source, Each with { Intensity = Each.Intensity / 10 }, 80, Passive), "30 mA", "at least 48.07 mA");
        Close.Refused(() => Tuning.PassiveCavity(Source, Each, 7, Passive), "evenly spaced");
        Close.Refused(() => Tuning.PassiveCavity(Source, Each, 80, Passive with { Harmonic = 3 }), "give 240");
    }

    private static void AssertSizes(Table sizes, int bunch, double position, double sigma, double effective, double picoseconds, double share)
    {
        Close.Absolute(position.ps, sizes["position"][bunch] - bunch * Source.At(0).RevolutionPeriod / 80, picoseconds.ps);
        Close.Relative(sigma.ps, sizes["sigma_dt"][bunch], share);
        Close.Relative(effective.ps, sizes["effective_length"][bunch], share);
    }
}
