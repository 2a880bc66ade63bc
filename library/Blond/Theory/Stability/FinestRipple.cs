namespace Blond;

/// <summary>Estimates the shortest ripple on a bunch that the impedance might drive, as its ωσ.</summary>
/// <remarks>
/// Two coarse meshes agree that nothing grows if both are blind to such a ripple. So refinement must start from a mesh that is nearly
/// fine enough. The estimates err on the side of a finer mesh, which costs only time.
/// </remarks>
internal static class FinestRipple
{
    /// <summary>The ωσ up to which a single passage is looked at.</summary>
    private const int Reach = 100;

    /// <summary>The share of a rough threshold from which a ripple might grow.</summary>
    private const double Margin = 0.3;

    public static double Of(SteadyFill fill, WakeParts parts)
    {
        static double MassOf(SteadyBunch bunch) =>
            1 / (2 * bunch.Matched.Well.Turn.Kinetic.Coefficient * Math.Pow(bunch.Matched.EnergySpread, 2));
        var bunch = fill.Bunches.MaxBy(bunch => Math.Abs(bunch.Strength))!;
        var (sigma, strength) = (bunch.Matched.Line.Sigma, Math.Abs(bunch.Strength) * MassOf(bunch));
        var highest = Math.Tau * (fill.Options.MaxFrequency ?? double.PositiveInfinity);

        // Within one passage, by Boussard's criterion. The bunch's own spectrum widens every resonance.
        bool DrivesAlone(int ripple)
        {
            var omega = ripple / sigma;
            var ofModes = parts.Modes.Sum(mode => (mode.Residue / (new Complex(1 / sigma, omega) - mode.Pole)).Real);
            var ofOthers = parts.Others.Where(source => omega <= Math.Tau * source.Highest).Sum(source => source.At(omega).Real);
            return omega <= highest && strength * Math.Abs(ofModes + ofOthers) / (Math.Sqrt(Math.Tau) * ripple) > Margin;
        }

        // From bunch to bunch, by Sacherer's rate on resonance. It is largest for the harmonic m = ωσ, which is damped m times as fast.
        var damping = fill.DampingRate + Margin * bunch.Spread() * bunch.MeanFrequency;
        bool DrivesFill(WakeMode mode)
        {
            var omega = Math.Tau * mode.Frequency;
            var resistance = mode.Residue.Magnitude / -mode.Pole.Real;
            var rate = 0.25 * bunch.MeanFrequency * strength * fill.Count / fill.Period * resistance / omega;
            return mode.Outlasts(fill.Spacings.Min()) && rate > fill.SlowestRate + omega * sigma * damping;
        }

        var alone = Enumerable.Range(1, Reach).LastOrDefault(DrivesAlone);
        var coupled = parts.Modes.Where(mode => mode.Frequency > 0).Where(DrivesFill).Select(mode => Math.Tau * mode.Frequency * sigma);
        return coupled.Append(alone).Max();
    }

    /// <summary>A warning if no mesh resolves a ripple.</summary>
    public static Warning[] Doubts(double ripple, SteadyFill fill)
    {
        const int finest = StabilityMesh.MostSize - StabilityMesh.SizeOverRipple;
        var sigma = fill.Bunches.MaxBy(bunch => Math.Abs(bunch.Strength))!.Matched.Line.Sigma;
        return ripple <= finest ? [] : [new Warning(
            WarningCode.StabilityMesh,
            $"The impedance may drive a ripple on the bunch at {Format.Quantity(ripple / (Math.Tau * sigma), "Hz", 2)}, but the finest mesh " +
            $"resolves only {Format.Quantity(finest / (Math.Tau * sigma), "Hz", 2)}. A microwave instability would be missed, so track this beam.")];
    }
}
