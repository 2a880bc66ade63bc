using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Blond.Tests;

public class ScatteringTests
{
    private const double ProtonRadius = 1.5346983e-18;

    private static readonly Bunch Given = Lattices.ProtonBunch(1000) with
    {
        Distribution = Distribution.BiGaussian(3.ns, 2.MeV),
        Transverse = Transverse.Geometric(0.5.um, 0.2.um),
    };

    [Theory]
    [InlineData(2e9)]
    [InlineData(100e9)]
    public void The_rates_are_the_integral_of_Bjorken_and_Mtingwa_with_dispersion_in_both_planes(double momentum)
    {
        var node = new OpticsNode(0, 1, new PlaneOptics(7, -1.3, 1.1, 0.4), new PlaneOptics(12, 0.8, -0.3, 0.15));
        var (gamma, spread, emittances) = (double.Hypot(1, momentum / Species.Proton.Mass), 1e-3, new Emittances(5e-7, 2e-8));
        Matrix<double> Plane(PlaneOptics optics, double emittance, int axis)
        {
            // The action is that of the betatron part of the angle, at the place where two particles meet.
            var angle = CreateVector.Dense([1 - axis, axis, -gamma * optics.Phi]);
            var offset = CreateVector.Dense([0, 0, gamma * optics.Dispersion]);
            return (optics.Beta * angle.OuterProduct(angle) + offset.OuterProduct(offset) / optics.Beta) / emittance;
        }

        var longitudinal = Matrix<double>.Build.DenseOfDiagonalArray([0, 0, gamma * gamma / (spread * spread)]);
        Matrix<double>[] planes = [Plane(node.X, emittances.X, 0), Plane(node.Y, emittances.Y, 1), longitudinal];
        double Integrand(Matrix<double> plane, double lambda)
        {
            var inverse = (planes[0] + planes[1] + planes[2] + lambda * Matrix<double>.Build.DenseIdentity(3)).Inverse();
            return lambda * Math.Sqrt(lambda * inverse.Determinant()) * (plane.Trace() * inverse.Trace() - 3 * (plane * inverse).Trace());
        }

        var heating = new ScatteringMatrix(node, emittances, spread, gamma).Heating();
        var expected = planes.Select(plane => 1.5 * Integrate.GaussLegendre(log => Integrand(plane, Math.Exp(log)), 0, 50, 256));
        Assert.All(expected.Zip([heating.X, heating.Y, heating.Z]), pair => Close.Relative(pair.First, pair.Second, 1e-7));
    }

    [Fact]
    public void Without_dispersion_scattering_shares_the_heat_and_makes_none()
    {
        var ring = Lattices.Protons() with { Twiss = Lattices.Even(beta: 8, dispersion: 0) };
        var state = ring.At(0);
        var row = Scattering.Of(ring, Given);

        // The temperatures in the beam's frame are as ε/β, and (σ_δ/γ)².
        var cold = Math.Pow(2.MeV / (state.Beta * state.Momentum * state.Gamma), 2);
        double[] heats = [row["rate_x", 0] * 0.5.um / 8, row["rate_y", 0] * 0.2.um / 8, row["rate_z", 0] * cold];
        Close.Absolute(0, heats.Sum(), 1e-9 * heats.Max());
        Assert.True(row["rate_y", 0] > 0 && row["rate_z", 0] < 0);
    }

    [Fact]
    public void The_interpolated_average_is_within_a_thousandth_of_the_exact_one()
    {
        var average = RingAverage.Of(Lattices.Protons());
        var random = new Random(3);
        double Draw(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        for (var trial = 0; trial < 200; trial++)
        {
            var (emittances, spread, gamma) = (new Emittances(Draw(1e-10, 1e-5), Draw(1e-12, 1e-5)), Draw(1e-5, 1e-2), Draw(1.01, 1e4));
            var (exact, quick) = (average.Exact(emittances, spread, gamma), average.Interpolated(emittances, spread, gamma));

            // In a beam of one temperature all three vanish, as differences of terms of the order of 1.
            Close.ToPeak([exact.X, exact.Y, exact.Z, 1], [quick.X, quick.Y, quick.Z, 1], 1e-3);
        }
    }

    [Fact]
    public void The_optics_between_two_rows_are_exact_in_a_drift()
    {
        static PlaneOptics At(double s) => new(0.5 + s * s / 0.5, -s / 0.5, 0.2 + 0.1 * s, 0.1);
        var between = At(-3).Towards(At(5), length: 8, share: 0.4);
        Close.ToPeak([At(0.2).Beta, At(0.2).Alpha, 0.22, 0.1], [between.Beta, between.Alpha, between.Dispersion, between.Slope], 1e-13);
    }

    [Fact]
    public void A_slow_round_beam_has_the_Touschek_lifetime_of_Rutherford_scattering()
    {
        // Two particles with the transverse momenta ±p in their own frame are both lost if they turn by enough to get p_z > δ_m p0/γ.
        // Rutherford's cross section for identical fermions gives σ = (π r²/2)(mc/p)⁴ ((p/p_m)² − 1 − ln(p/p_m)) for that.
        var ring = Lattices.Protons().WithRf() with { Twiss = Lattices.Even(beta: 8, dispersion: 0), Ramp = Ramp.Momentum(30.MeV) };
        var (state, emittance, acceptance) = (ring.At(0), 8e-6, 1e-3);
        var bunch = Given with { Distribution = Distribution.BiGaussian(3.ns, 10), Transverse = Transverse.Geometric(emittance, emittance) };
        var least = state.Beta * acceptance;
        var variance = Math.Pow(state.Beta * state.Gamma, 2) * emittance / 8 / 2;
        double Rate(double p)
        {
            var crossSection = Math.PI * ProtonRadius * ProtonRadius / (2 * Math.Pow(p, 4)) * (Math.Pow(p / least, 2) - 1 - Math.Log(p / least));
            return 2 * p * Constants.SpeedOfLight * crossSection * p / variance * Math.Exp(-p * p / (2 * variance));
        }

        var length = state.Gamma * state.Beta * Constants.SpeedOfLight * 3.ns;
        var density = 1e11 / (8 * Math.Pow(Math.PI, 1.5) * emittance * 8 * length);
        var expected = state.Gamma / (density * Integrate.GaussLegendre(Rate, least, 10 * least, 128));
        Close.Relative(expected, Scattering.Of(ring, bunch, acceptance)["touschek_lifetime", 0], 1e-3);
    }

    [Fact]
    public void The_acceptance_is_the_smaller_of_the_lattices_and_the_buckets()
    {
        var ring = Lattices.Protons();
        var bucket = Bucket.Of(ring);
        var height = Math.Min(bucket.Height, bucket.HeightBelow) / (ring.At(0).Beta * 2.GeV);
        var bunch = Given with { Distribution = Distribution.BiGaussian(3.ns, 0.2.MeV), Transverse = Transverse.Geometric(1.um, 1.um) };
        double Loss(Curve acceptance) => 1 / Scattering.Of(ring, bunch, acceptance)["touschek_lifetime", 0];

        Close.Relative(height, Scattering.Of(ring, bunch, 0.5)["acceptance", 0], 1e-12);
        Assert.True(double.IsNaN(Scattering.Of(ring.WithRf(), bunch)["touschek_lifetime", 0]));
        Close.Relative((Loss(1e-3) + Loss(2e-3)) / 2, Loss(Curve.Of(s => s < 135 ? 1e-3 : 2e-3)), 1e-12);

        var heard = new HeardWarnings();
        using var host = new RunContext { Observer = heard }.Enter();
        Loss(5e-4);
        Assert.Equal("acceptance-small", Assert.Single(heard.All).Code);
    }

    [Fact]
    public void An_equilibrium_with_impedance_balances_its_own_rates()
    {
        var natural = Lattices.Collider with { Beamstrahlung = null };
        var ring = natural.WithImpedances(new ConstantZOverN(0.01)) with { Scattering = new Scattering { CoulombLog = 3000 } };
        var bunch = Lattices.ColliderBunch(1000);
        var (row, bare, radiated) = (Scattering.Of(ring, bunch), Scattering.Of(natural, bunch), Equilibrium.Of(natural));

        Assert.InRange(row["sigma_dE", 0] / radiated.SigmaE, 1.05, 3);
        Assert.InRange(row["effective_length", 0] / row["sigma_dE", 0] * radiated.SigmaE / radiated.SigmaT, 1.05, 3);
        Close.Absolute(1, Math.Pow(radiated.SigmaE / row["sigma_dE", 0], 2) + row["rate_z", 0] * radiated.DampingTime, 1e-3);

        var dampingOfSum = (3 - radiated.DampingPartition + 0.004) / (radiated.DampingPartition * radiated.DampingTime);
        Close.Absolute(1, bare["emittance_x", 0] / row["emittance_x", 0] + (row["rate_x", 0] + 0.004 * row["rate_y", 0]) / dampingOfSum, 1e-3);
        Close.Relative(row["sigma_dE", 0], Matching.Of(ring, bunch)["sigma_dE", 0], 1e-12);
    }

    [Fact]
    public void What_scattering_lacks_is_refused_by_name()
    {
        var ring = Lattices.Protons();
        var withoutSlope = new Twiss(Table.From([new { S = 0.0, BETX = 1.0, ALFX = 0.0, DX = 1.0, BETY = 1.0, ALFY = 0.0 }]));
        Close.Refused(() => new Simulation(ring with { Twiss = null }, Given), "Twiss", "Read.Ring");
        Close.Refused(() => Scattering.Of(ring with { Twiss = withoutSlope }, Given), "DPX");
        Close.Refused(() => new Simulation(ring, Given with { Transverse = null }), "no Transverse");
        Close.Refused(() => Scattering.Of(ring, Given with { Transverse = Transverse.Equilibrium(0.1) }), "no radiation");
        Close.Refused(() => new Simulation(ring with { Radiation = Radiation.Isomagnetic(20) }, Given), "I5");
        Close.Refused(() => Scattering.Of(ring, Given with { Transverse = Transverse.Geometric(1e-17, 1e-17) }), "Coulomb logarithm");
        Close.Refused(() => Scattering.Of(ring, Given, acceptance: 2), "0.02 for 2%");
        Close.Refused(() => Transverse.Normalized(2, 2), "2e-6");
    }
}
