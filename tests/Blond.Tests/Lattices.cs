namespace Blond.Tests;

/// <summary>Rings with optics, and bunches that scatter in them.</summary>
internal static class Lattices
{
    /// <summary>FCC-ee at 45.6 GeV as in its design report of 2018, with made-up optics.</summary>
    public static Ring Collider { get; } = Fcc(97_756, 14.8e-6, 36.MeV, 1273, 3.8e-4, new RfSystem(130_680, 100.MV), new(2, 6.364.um, 30.mrad));

    public static Ring Fcc(
        double circumference, double alpha0, double loss, double dampingTurns, double spread, RfSystem rf, Beamstrahlung collisions) => new()
        {
            Species = Species.Positron,
            Circumference = circumference,
            Ramp = Ramp.TotalEnergy(45.6.GeV),
            Optics = new Optics(alpha0),
            Radiation = Radiation.FromParameters(loss, dampingTurns * circumference / Constants.SpeedOfLight, spread) with { I5 = 5e-11 },
            Twiss = Even(beta: 60, dispersion: 0.15),
            Beamstrahlung = collisions,
            Stations = [new Station { Rf = [rf] }],
        };

    public static Bunch ColliderBunch(long macroparticles) => new()
    {
        Intensity = 1.7e11,
        Macroparticles = macroparticles,
        Distribution = Distribution.Haissinski,
        Transverse = Transverse.Equilibrium(coupling: 0.004),
    };

    /// <summary>Protons of 2 GeV/c below transition. A bunch of 1 MeV is about 1.3 ns long.</summary>
    public static Ring Protons(double? coulombLog = null) => new()
    {
        Species = Species.Proton,
        Circumference = 270,
        Ramp = Ramp.Momentum(2.GeV),
        Optics = new Optics(0.01),
        Twiss = Even(beta: 2, dispersion: 0.5),
        Scattering = new Scattering { CoulombLog = coulombLog },
        Stations = [new Station { Rf = [new RfSystem(10, 400.kV)] }],
    };

    public static Bunch ProtonBunch(long macroparticles, double sigmaE = 1e6) => new()
    {
        Intensity = 1e11,
        Macroparticles = macroparticles,
        Distribution = Distribution.Gaussian(BunchSize.EnergySpread(sigmaE)),
        Transverse = Transverse.Normalized(1.um, 1.um),
    };

    /// <summary>Optics that are the same all round a ring of any length.</summary>
    public static Twiss Even(double beta, double dispersion) =>
        new(Table.From([new { s = 0.0, betx = beta, alfx = 0.0, dx = dispersion, dpx = 0.0, bety = beta, alfy = 0.0 }]));
}
