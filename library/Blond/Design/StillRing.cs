namespace Blond;

/// <summary>A ring at any time of its cycle, with its RF alone: no impedance, loops, modulation or noise.</summary>
internal sealed class StillRing
{
    public StillRing(Ring ring)
    {
        Require.Given(ring, "The ring").Validate();
        static RfSystem Ideal(RfSystem system) => system with { Modulation = null, Noise = null, AmplitudeNoise = null, Controller = null };
        Ring = ring with
        {
            Radiation = ring.Radiation?.Resolved(ring.Species, ring.At(0)),
            Diffusion = null,
            Scattering = null,
            Beamstrahlung = null,
            Loops = [],
            Apertures = [],
            Stations = [.. ring.Stations.Select(station => station with { Rf = [.. station.Rf.Select(Ideal)], Impedances = [], Feedbacks = [], Elements = [] })],
        };
        if (Ring.Curves.SelectMany(curve => curve.Parts).OfType<PerTurnNode>().Any())
        {
            throw new InputException("The ring has a per-turn curve, which has no value at a time, so no program can be designed for it. Give that curve against time, with Curve.Linear or Curve.Smooth.");
        }
    }

    public Ring Ring { get; }

    /// <summary>The systems of the lowest harmonic, at all stations.</summary>
    public RfSystem[] Main => field ??= Ring.Stations.SelectMany(station => station.Rf).GroupBy(system => system.Harmonic).MinBy(group => group.Key)?.ToArray()
        ?? throw new InputException("The ring has no RF system to design for. Give it the main one, with its harmonic and phase.");

    /// <summary>The ring whose turn 0 is at a time in s.</summary>
    public Ring At(double time)
    {
        Require.Finite(time, "A time of the cycle", "s");
        return Ring with { StartTime = time };
    }

    /// <summary>V in V and φ in rad of the main systems together.</summary>
    public (double Voltage, double Phase) MainAt(in Instant instant)
    {
        var (voltage, phase) = (0.0, Main[0].Phase.FiniteAt(instant, "The phase of an RF system"));
        foreach (var system in Main)
        {
            voltage += system.Voltage.FiniteAt(instant, "The voltage of an RF system");
            if (Math.Abs(Math.IEEERemainder(system.Phase.At(instant) - phase, Math.Tau)) > 1e-9)
            {
                throw new InputException(Invariant($"The systems with h = {system.Harmonic} have the phases {Format.Plain(phase, "rad")} and {Format.Plain(system.Phase.At(instant), "rad")} at {instant}, ") +
                    "but a program is designed for one main system. Give them the same phase.");
            }
        }

        return (voltage, phase);
    }
}
