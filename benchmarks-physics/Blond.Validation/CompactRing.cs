namespace Blond.Validation;

/// <summary>An electron ring of 1.3 GeV and 110.4 m, whose slip factor and voltage give a chosen bunch length at the tune 0.02.</summary>
internal static class CompactRing
{
    public const double Tune = 0.02;

    private const int Harmonic = 184;
    private const double Energy = 1.3e9, Circumference = 110.4, BendingRadius = 5.559, Spread = 4.7e-4, DampingTurns = 6350;
    private const double SpeedOfLight = 299_792_458, ElectronRadius = 2.8179403e-15;
    private const double CsrLength = 1e-3;

    private static double Gamma => Energy / Species.Electron.Mass;

    /// <summary>With a bunch of 1 mm, and the coherent radiation of its bends.</summary>
    /// <param name="shielding">Π = σ_z √ρ/(gap/2)^(3/2) of two parallel plates; 0 for free space.</param>
    public static Ring WithCsr(double shielding = 0)
    {
        double? gap = shielding > 0 ? 2 * Math.Pow(CsrLength * Math.Sqrt(BendingRadius) / shielding, 2.0 / 3) : null;
        return Of(CsrLength).WithImpedances(new CoherentRadiation(BendingRadius) { Gap = gap });
    }

    /// <summary>The electrons that give <see cref="WithCsr"/> the strength S = r_e N ρ^⅓/(2π Q_s γ σ_δ σ_z^(4/3)).</summary>
    public static double IntensityFor(double strength) =>
        strength * Math.Tau * Tune * Gamma * Spread * Math.Pow(CsrLength, 4.0 / 3) / (ElectronRadius * Math.Cbrt(BendingRadius));

    /// <summary>The ring for a natural rms length in m.</summary>
    public static Ring Of(double length)
    {
        var slipFactor = Math.Tau * Tune * length / (Circumference * Spread);
        var loss = Energy / DampingTurns;
        var focusing = Math.Tau * Energy * Tune * Tune / (Harmonic * slipFactor);
        return new Ring
        {
            Species = Species.Electron,
            Circumference = Circumference,
            Ramp = Ramp.TotalEnergy(Energy),
            Optics = new Optics(slipFactor + 1 / (Gamma * Gamma)),
            Stations = [new Station { Rf = [new RfSystem(Harmonic, double.Hypot(focusing, loss))] }],
            Radiation = Radiation.FromParameters(loss, DampingTurns * Circumference / SpeedOfLight, Spread),
        };
    }
}
