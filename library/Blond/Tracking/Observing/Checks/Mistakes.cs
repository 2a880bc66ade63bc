namespace Blond;

/// <summary>Finds values that are possible, but far more likely to be in the wrong unit.</summary>
/// <remarks>Each limit lies well beyond any machine that exists. They are in eV, Hz, s, V and rad.</remarks>
internal static class Mistakes
{
    private const double LeastKineticEnergy = 5e3;
    private const double LeastMass = 1e4;
    private const double LeastResonance = 5e3;
    private const double LongestFillingTime = 1e-3;
    private const double MostCompaction = 4;
    private const double LeastVoltage = 1000;
    private const double LeastVoltageOverEnergy = 2e-7;
    private const double MostRfAngle = 10;
    private const double MostPhaseOffset = 4;

    /// <summary>The first mistake of each kind.</summary>
    public static (string Kind, string Message)[] Find(Ring ring, IReadOnlyList<Bunch> bunches, SimulationOptions options)
    {
        ring.Validate();
        var state = ring.At(0);
        var kineticEnergy = state.Energy - ring.Species.Mass;
        (string Kind, string Message)[] all =
        [
            .. OfRing(ring, kineticEnergy),
            .. OfRf(ring, kineticEnergy),
            .. OfImpedances(ring),
            .. OfBeam(bunches, options, state),
        ];
        return [.. all.DistinctBy(mistake => mistake.Kind)];
    }

    private static IEnumerable<(string Kind, string Message)> OfRing(Ring ring, double kineticEnergy)
    {
        if (ring.Species.Mass < LeastMass)
        {
            var mass = Format.Plain(ring.Species.Mass, "eV/c²");
            yield return ("mass", $"The mass is {mass}, far below an electron's. Masses are in eV/c², as in 938.272.MeV.");
        }
        else if (kineticEnergy < LeastKineticEnergy)
        {
            var message = $"The ramp starts at a kinetic energy of only {Format.Quantity(kineticEnergy, "eV", 3)}. " +
                "Energies are in eV and momenta in eV/c, as in 450.GeV.";
            yield return ("energy", message);
        }

        var compaction = ConstantOrNaN(ring.Optics.Alpha0);
        if (compaction > MostCompaction)
        {
            var value = Format.Plain(compaction);
            yield return ("optics", $"α0 is {value}. If that is γ_t, write Optics.FromGammaTransition({value}).");
        }
    }

    private static IEnumerable<(string Kind, string Message)> OfRf(Ring ring, double kineticEnergy)
    {
        var systems = ring.Stations.SelectMany(station => station.Rf).ToArray();
        var voltage = systems.Sum(system => Math.Abs(ConstantOrNaN(system.Voltage)));
        if (voltage > 0 && voltage < LeastVoltage && voltage < LeastVoltageOverEnergy * kineticEnergy)
        {
            yield return ("voltage", $"The RF has only {Format.Plain(voltage, "V")}. Voltages are in V, as in 6.MV or 8.kV.");
        }

        foreach (var system in systems)
        {
            (string Name, double Angle)[] angles =
            [
                ("An RF phase", ConstantOrNaN(system.Phase)),
                ("A modulation's amplitude", ConstantOrNaN(system.Modulation?.Amplitude ?? 0)),
            ];
            foreach (var (name, angle) in angles)
            {
                if (LooksLikeDegrees(angle, MostRfAngle))
                {
                    yield return (name, AdviceOnDegrees(name, angle));
                }
            }
        }
    }

    private static IEnumerable<(string Kind, string Message)> OfImpedances(Ring ring)
    {
        foreach (var source in ring.Stations.SelectMany(station => station.Impedances))
        {
            var resonance = source switch
            {
                Resonator resonator => resonator.Frequency,
                TravellingWaveCavity structure => structure.Frequency,
                _ => double.NaN,
            };
            if (resonance < LeastResonance)
            {
                var message = $"An impedance resonates at only {Format.Plain(resonance, "Hz")}. " +
                    "Frequencies are in Hz, as in 4.GHz or 629.MHz.";
                yield return ("frequency", message);
            }

            if (source is TravellingWaveCavity cavity && cavity.FillingTime > LongestFillingTime)
            {
                var time = Format.Plain(cavity.FillingTime, "s");
                yield return ("filling", $"A cavity takes {time} to fill. Times are in s, as in 620.ns.");
            }
        }
    }

    private static IEnumerable<(string Kind, string Message)> OfBeam(
        IReadOnlyList<Bunch> bunches, SimulationOptions options, RingState state)
    {
        var inDegrees = bunches.FirstOrDefault(bunch => LooksLikeDegrees(bunch?.PhaseOffset ?? 0, MostPhaseOffset));
        if (inDegrees is not null)
        {
            yield return ("offset", AdviceOnDegrees("A bunch's PhaseOffset", inDegrees.PhaseOffset));
        }

        if (bunches.FirstOrDefault(bunch => bunch?.Intensity is > 0 and < 1) is { } faint)
        {
            var message = $"A bunch has an Intensity of {Format.Plain(faint.Intensity)} particles. " +
                "For a charge write 1.nC, and for a current ring.IntensityFor(3.mA, count: 1).";
            yield return ("intensity", message);
        }

        var gridLength = options.Grid?.Span is { } span ? span.End - span.Start : 0;
        if (gridLength > 100 * state.RevolutionPeriod)
        {
            var message = $"The grid spans {Format.Plain(gridLength, "s")}, " +
                $"but a turn takes {Format.Quantity(state.RevolutionPeriod, "s", 3)}. Times are in s, as in 2.5.ns.";
            yield return ("grid", message);
        }
    }

    /// <summary>Nothing is assumed about a program, so it gives NaN, which passes every limit.</summary>
    private static double ConstantOrNaN(Curve curve) => curve.IsConstant ? curve.At(0) : double.NaN;

    // Nobody types a large whole or half number of radians.
    private static bool LooksLikeDegrees(double angle, double limit) => Math.Abs(angle) >= limit && double.IsInteger(2 * angle);

    private static string AdviceOnDegrees(string name, double angle) =>
        $"{name} is {Format.Plain(angle, "rad")}. If that is in degrees, write {Format.Plain(angle)}.deg.";
}
