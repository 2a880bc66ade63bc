namespace Blond.Tests;

/// <summary>The two sets of FCC-ee at 45.6 GeV are those of its design report, and of Oide at FCC Week 2023.</summary>
/// <remarks>The expected sizes were computed apart from this library. The report has 12.1 mm, and Oide has 12.7 mm.</remarks>
public class BeamstrahlungTests
{
    private const double Energy = 45.6e9;

    [Theory]
    [InlineData(2, 1, 0.384900)]
    [InlineData(3, 1, 0.265453)]
    [InlineData(2, 25, 0.036680)]
    [InlineData(3, 25, 0.020035)]
    public void The_mean_field_has_its_known_values(int power, double width, double expected) =>
        Close.Absolute(expected, CollisionField.Mean(power, width), 2e-6);

    [Theory]
    [InlineData(2018, 3.488e-3, 12.46e-3, 1.352e-3)]
    [InlineData(2023, 5.597e-3, 14.00e-3, 0.968e-3)]
    public void Matching_finds_the_length_that_reproduces_itself(int year, double natural, double length, double spread)
    {
        var ring = year == 2018
            ? Lattices.Collider
            : Lattices.Fcc(90_658.816, 28.6e-6, 39.4.MeV, 1158, 3.9e-4, new RfSystem(121_200, 79.MV), new Beamstrahlung(4, 8.837.um, 30.mrad));
        var bunch = new Bunch { Intensity = year == 2018 ? 1.7e11 : 1.51e11, Distribution = Distribution.Haissinski };
        var matched = Matching.Of(ring, bunch);

        Close.Relative(natural, Constants.SpeedOfLight * Matching.Of(ring with { Beamstrahlung = null }, bunch)["sigma_dt", 0], 5e-4);
        Close.Relative(length, Constants.SpeedOfLight * matched["sigma_dt", 0], 0.005);
        Close.Relative(spread, matched["sigma_dE", 0] / Energy, 0.005);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Each_bunch_relaxes_to_the_length_and_the_phase_of_its_own_intensity(bool onMesh)
    {
        var ring = Lattices.Collider;
        Bunch[] bunches = [Lattices.ColliderBunch(8000), Lattices.ColliderBunch(8000) with { Intensity = 4e10, Bucket = 500 }];
        var natural = bunches.Select(bunch => bunch with { MatchedTo = ring with { Beamstrahlung = null } });
        var simulation = new Simulation(ring, natural, new() { Engine = onMesh ? Engine.Continuum : Engine.Cpu });
        var statistics = simulation.Record(Probe.Statistics, every: 7, from: 1800);
        simulation.Run(3000);

        var matched = Matching.Of(ring, bunches);

        // Where beamstrahlung alone sets the length, that goes as the intensity to the power 3/5.
        Assert.InRange(matched["sigma_dt", 0] / matched["sigma_dt", 1], 2, Math.Pow(17 / 4.0, 0.6));
        for (var bunch = 0; bunch < bunches.Length; bunch++)
        {
            // The loss to beamstrahlung alone moves the first bunch by 3% of its length.
            var rows = statistics.Where("bunch", bunch);
            Close.Relative(matched["sigma_dt", bunch], rows["sigma_dt"].Average(), 0.02);
            Close.Absolute(matched["position", bunch], rows["mean_dt"].Average(), 0.003 * matched["sigma_dt", bunch]);
        }
    }

    [Fact]
    public void A_bunch_of_any_shape_starts_at_rest_in_the_bucket_that_pays_for_its_loss()
    {
        var bunch = Lattices.ColliderBunch(4000) with { Distribution = Distribution.Binomial(2, BunchSize.Rms(41.5.ps)) };
        var quiet = Lattices.Collider with { Radiation = Lattices.Collider.Radiation! with { QuantumExcitation = false } };
        var simulation = new Simulation(quiet, bunch);
        var centre = Bucket.Of(simulation).Center;
        var statistics = simulation.Record(Probe.Statistics);
        simulation.Run(40);

        // Without its loss in the well, the bunch would swing by twice this shift, 6 ps.
        var shift = centre - Bucket.Of(Lattices.Collider).Center;
        Close.Relative(-LossOf(bunch.Intensity, 41.5.ps) / (Math.Sqrt(100 * 100 - 36 * 36).MeV * Math.Tau * 400.76.MHz), shift, 0.01);
        Assert.InRange(statistics["mean_dt"].Max() - statistics["mean_dt"].Min(), 0, 0.5.ps);
    }

    /// <summary>With I4 unchanged, the loss ΔU adds ΔU/(ET) to the damping rate.</summary>
    [Fact]
    public void Growth_rates_are_net_of_the_damping_by_beamstrahlung()
    {
        var bunch = Lattices.ColliderBunch(1) with { Distribution = Distribution.Gaussian(BunchSize.Rms(15.ps)) };
        var (loss, period) = (LossOf(bunch.Intensity, 15.ps), Lattices.Collider.At(0).RevolutionPeriod);
        var expected = 1 / (1273 * period) + loss / (Energy * period);

        Assert.InRange(loss, 2.MeV, 10.MeV);
        Close.Relative(-expected, Modes.CoupledBunch(Lattices.Collider, bunch)["growth_rate", 0], 1e-3);
        Close.Relative(expected, new SteadyFill(Lattices.Collider, [bunch], new ModeOptions()).Bunches[0].DampingRate, 1e-3);
    }

    [Fact]
    public void The_natural_equilibrium_is_not_passed_off_for_that_of_a_bunch()
    {
        Close.Refused(() => Equilibrium.Of(Lattices.Collider), "Matching.Of", "{ Beamstrahlung = null }");
        Close.Refused(() => Equilibrium.Of(Lattices.Collider with { Beamstrahlung = null, Scattering = new() }), "{ Scattering = null }");
    }

    [Fact]
    public void Beamstrahlung_needs_radiation_and_an_angle_in_radians()
    {
        Close.Refused(() => Matching.Of(Lattices.Collider with { Radiation = null }, Lattices.ColliderBunch(1)), "no Radiation");
        Close.Refused(() => new Beamstrahlung(2, 6.um, crossingAngle: 30), "0.03 for 30 mrad");
    }

    /// <summary>C_γ E⁴ ΔI2/2π in eV.</summary>
    private static double LossOf(double intensity, double sigmaT)
    {
        var added = Lattices.Collider.Beamstrahlung!.Integrals(Species.Positron, Energy / Species.Positron.Mass, intensity, sigmaT);
        return 8.84627e-32 * Math.Pow(Energy, 4) * added.I2 / Math.Tau;
    }
}
