namespace Blond.Tests;

/// <summary>The 3 GeV ring of MAX IV, with its five copper cavities.</summary>
internal static class MaxIvCavities
{
    public const int Harmonic = 176, Count = 5;
    public const double Frequency = 99.931e6, ShuntImpedance = 1.71e6, UnloadedQuality = 20_248, Coupling = 4.5;

    /// <summary>R of one cavity, in Ω.</summary>
    public const double Resistance = ShuntImpedance / (1 + Coupling);

    /// <summary>σ in rad/s.</summary>
    public const double HalfBandwidth = Math.Tau * Frequency * (1 + Coupling) / (2 * UnloadedQuality);

    /// <summary>With the ideal RF.</summary>
    public static Ring Bare { get; } = new()
    {
        Species = Species.Electron,
        Circumference = Harmonic * Constants.SpeedOfLight / Frequency,
        Ramp = Ramp.TotalEnergy(3.GeV),
        Optics = new Optics(3.06e-4),
        Radiation = Radiation.FromParameters(363.8.keV, 25.19.ms, 7.69e-4),
        Stations = [new Station { Rf = [new RfSystem(Harmonic, 1.MV)] }],
    };

    public static Ring With(double detuning, params CavityLoop[] loops)
    {
        var cavity = Cavity.NormalConducting(ShuntImpedance, UnloadedQuality, Coupling, detuning);
        return Bare.WithController(new CavityController(new CavityGroup(cavity, Count) { Loops = loops }));
    }

    /// <summary>One of so many bunches that together make a current in A.</summary>
    public static Bunch Bunch(double current, int bunches, int macroparticles = 64) => new()
    {
        Intensity = Bare.IntensityFor(current, bunches),
        Macroparticles = macroparticles,
        QuietStart = true,
        Distribution = Distribution.Haissinski,
    };
}
