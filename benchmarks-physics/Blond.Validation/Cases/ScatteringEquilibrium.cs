using MathNet.Numerics;
using Diagonal = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Blond.Validation;

/// <summary>The balance of radiation and intra-beam scattering, in a ring whose optics are the same everywhere.</summary>
/// <remarks>The expected rates are Bjorken and Mtingwa's integral by plain quadrature, where the library uses elliptic integrals.</remarks>
internal static class ScatteringEquilibrium
{
    private const int Harmonic = 400;
    private const double Circumference = 240, Energy = 2.5e9, Voltage = 3e6, Loss = 1e6, Spread = 9e-4, NaturalEmittance = 1e-9;
    private const double Beta = 5, Dispersion = 0.05, Coupling = 0.02, Intensity = 2e10, CoulombLog = 1000;

    // The electron's classical radius and C_q in m, and C_γ in m/eV³.
    private const double Radius = 2.81794e-15, QuantumConstant = 3.83194e-13, LossConstant = 8.84627e-32;

    public static Case Case { get; } = new(
        "scattering-equilibrium",
        "Electrons at 2.5 GeV with a natural emittance of 1 nm, whose intra-beam scattering is made strong by a Coulomb logarithm of 1000. " +
        "The equilibrium without tracking, and a bunch tracked from its natural size, must both have the emittance and the energy spread " +
        "at which Bjorken and Mtingwa's rates balance the radiation.",
        Run);

    private static Findings Run(Effort effort)
    {
        var natural = NaturalRing();
        var ring = natural with { Scattering = new Scattering { CoulombLog = CoulombLog } };
        var bunch = new Bunch
        {
            Intensity = Intensity,
            Macroparticles = effort.Pick(10_000, 200_000),
            Distribution = Distribution.Haissinski,
            Transverse = Transverse.Equilibrium(Coupling),
        };
        var (emittance, spread) = Balance(natural.At(0));
        var matched = Scattering.Of(ring, bunch);

        var simulation = new Simulation(ring, bunch with { MatchedTo = natural });
        var statistics = simulation.Record(Probe.Statistics, every: 50);
        var emittances = simulation.Record(Probe.Transverse, every: 50);
        simulation.Run(16_000);

        // Three damping times of 10,000 particles leave 0.3% of noise in the spread.
        double Settled(Table table, string column) => table.Where("turn", turn => turn >= 8000)[column].Average();
        var times = emittances["time"];
        return new Findings(
            [
                Check.Relative("emittance as matched", "nm", emittance / 1.nm, matched["emittance_x"][0] / 1.nm, 0.003),
                Check.Relative("energy spread as matched", "MeV", spread * Energy / 1.MeV, matched["sigma_dE"][0] / 1.MeV, 0.003),
                Check.Relative("emittance after tracking", "nm", emittance / 1.nm, Settled(emittances, "emittance_x") / 1.nm, 0.01),
                Check.Relative("energy spread after tracking", "MeV", spread * Energy / 1.MeV, Settled(statistics, "sigma_dE") / 1.MeV, 0.01),
            ],
            Chart.Compare(
                "The emittance under intra-beam scattering",
                new("time", "s"),
                new("horizontal emittance", "m"),
                Trace.Line("equilibrium", times, times.Select(_ => emittance)),
                Trace.Line("tracked", times, emittances["emittance_x"])));
    }

    /// <summary>With I4 = 0, so that both transverse planes damp half as fast as the longitudinal one.</summary>
    private static Ring NaturalRing()
    {
        var gamma = Energy / Species.Electron.Mass;
        var i2 = Math.Tau * Loss / (LossConstant * Math.Pow(Energy, 4));
        var perSquaredSize = i2 / (QuantumConstant * gamma * gamma);
        var row = new { s = 0.0, beta_x = Beta, alpha_x = 0.0, dispersion_x = Dispersion, slope_x = 0.0, beta_y = Beta, alpha_y = 0.0 };
        return new Ring
        {
            Species = Species.Electron,
            Circumference = Circumference,
            Ramp = Ramp.TotalEnergy(Energy),
            Optics = new Optics(5e-4),
            Radiation = Radiation.FromIntegrals(i2, 2 * Spread * Spread * perSquaredSize, i4: 0) with { I5 = NaturalEmittance * perSquaredSize },
            Twiss = new Twiss(Table.From([row])),
            Stations = [new Station { Rf = [new RfSystem(Harmonic, Voltage)] }],
        };
    }

    /// <summary>ε_x in m and σ_δ, by iteration.</summary>
    private static (double Emittance, double Spread) Balance(RingState state)
    {
        var damping = Loss / (2 * Energy * state.RevolutionPeriod);
        var tune = Math.Sqrt(Harmonic * state.SlipFactor * Math.Sqrt(Voltage * Voltage - Loss * Loss) / (Math.Tau * Energy));
        var (emittance, spread) = (NaturalEmittance, Spread);
        for (var round = 0; round < 40; round++)
        {
            var length = state.SlipFactor * spread * state.RevolutionPeriod / (Math.Tau * tune);
            var rates = Rates(state.Gamma, emittance, spread, length);
            var nextEmittance = (NaturalEmittance + (rates[0] + Coupling * rates[1]) * emittance / damping) / (1 + Coupling);
            var nextSpread = Math.Sqrt(Spread * Spread + rates[2] * spread * spread / (2 * damping));
            emittance = Math.Sqrt(emittance * nextEmittance);
            spread = Math.Sqrt(spread * nextSpread);
        }

        return (emittance, spread);
    }

    /// <summary>r_a = N r² Λ/(16π γ⁴ ε_x ε_y σ_δ σ_t) ∫ √(λ/det M) (tr L_a tr M⁻¹ − 3 tr L_a M⁻¹) dλ, with M = L + λ.</summary>
    private static double[] Rates(double gamma, double emittance, double spread, double length)
    {
        var vertical = Coupling * emittance;
        Diagonal[] planes =
        [
            Diagonal.Build.Dense([Beta / emittance, 0, gamma * gamma * Dispersion * Dispersion / (Beta * emittance)]),
            Diagonal.Build.Dense([0, Beta / vertical, 0]),
            Diagonal.Build.Dense([0, 0, gamma * gamma / (spread * spread)]),
        ];

        // Without α and D′ all the matrices are diagonal.
        var sum = planes[0] + planes[1] + planes[2];
        double Integrand(Diagonal plane, double logarithm)
        {
            var lambda = Math.Exp(logarithm);
            var inverse = 1 / (sum + lambda);
            return lambda * Math.Sqrt(lambda * inverse[0] * inverse[1] * inverse[2]) * (plane.Sum() * inverse.Sum() - 3 * plane.DotProduct(inverse));
        }

        var factor = Intensity * Radius * Radius * CoulombLog / (16 * Math.PI * Math.Pow(gamma, 4) * emittance * vertical * spread * length);
        return Array.ConvertAll(planes, plane => factor * Integrate.GaussLegendre(logarithm => Integrand(plane, logarithm), 10, 45, 128));
    }
}
