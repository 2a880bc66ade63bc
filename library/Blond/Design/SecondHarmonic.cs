namespace Blond;

internal enum SecondHarmonicMode
{
    Shortening,
    Lengthening,
    Flat,
}

/// <summary>The voltage or the phase of a system that follows the synchronous phase of the main one, worked out whenever it is read.</summary>
/// <remarks>With the phase θ − n(x − φ), its argument is θ where that of the main system is x.</remarks>
internal sealed record SecondHarmonic(Ring Ring, int Multiple, SecondHarmonicMode Mode, bool IsPhase) : CurveNode
{
    public override IEnumerable<CurveNode> Parts => Ring.Curves.SelectMany(curve => curve.Parts).Prepend(this);

    private StillRing Still => Stills.GetValue(Ring, ring => new(ring));

    // Not a field, which would take part in comparisons.
    private static System.Runtime.CompilerServices.ConditionalWeakTable<Ring, StillRing> Stills { get; } = [];

    public override double At(in Instant instant)
    {
        var (still, n) = (Still, Multiple);
        var (gain, slip, period) = Needs(instant);
        var (voltage, phase) = still.MainAt(instant with { Period = period });
        var (amplitude, needed) = (Ring.Species.Charge * voltage, Mode == SecondHarmonicMode.Flat ? gain * n * n / (n * n - 1) : gain);
        var sin = needed == 0 ? 0 : needed / amplitude;
        if (!(Math.Abs(sin) < 1))
        {
            throw new InputException($"At {instant} the main RF has {Format.Quantity(Math.Abs(voltage), "V")}, and a second harmonic has no synchronous phase to follow. " +
                $"Give the main system more than {Format.Quantity(Math.Abs(needed / Ring.Species.Charge), "V")}.");
        }

        var cos = (amplitude < 0 == slip < 0 ? -1 : 1) * Math.Sqrt(1 - sin * sin);
        var angle = Mode == SecondHarmonicMode.Flat ? Math.Atan2(-sin / (n * n), -cos / n) : cos > 0 == (Mode == SecondHarmonicMode.Shortening) ? 0 : Math.PI;
        var own = angle - n * (Math.Atan2(sin, cos) - phase);

        // The cut lies away from 0 and π, where a stationary bucket has this phase.
        return IsPhase ? own - Math.Tau * Math.Floor(own / Math.Tau + 0.125) : voltage * double.Hypot(sin / (n * n), cos / n);
    }

    public override string Describe(string unit) => Mode switch
    {
        SecondHarmonicMode.Flat => "that of a flat potential",
        SecondHarmonicMode.Lengthening => "that of lengthening",
        _ => "that of shortening",
    };

    /// <summary>G in eV, η, and T in s, as the clock gives them for a turn that starts at this instant.</summary>
    private (double Gain, double SlipFactor, double Period) Needs(in Instant instant)
    {
        var (mass, lightTime) = (Ring.Species.Mass, Ring.Circumference / Constants.SpeedOfLight);
        var (momentum, alpha) = (Ring.Ramp.MomentumAt(instant, Ring.Species), Ring.Optics.Alpha0.FiniteAt(instant, "The momentum compaction α0"));
        var (energy, next) = (double.Hypot(momentum, mass), momentum);
        for (var iteration = 0; iteration < 3; iteration++)
        {
            next = Ring.Ramp.MomentumAt(instant with { Time = instant.Time + lightTime * double.Hypot(next, mass) / next }, Ring.Species);
        }

        return (double.Hypot(next, mass) - energy + (Ring.Radiation?.At(Ring, energy, alpha).Loss ?? 0), alpha - mass * mass / (energy * energy), lightTime * energy / momentum);
    }
}
