namespace Blond;

/// <summary>Finds values that are possible, but far more likely to be in the wrong unit. Each limit lies well beyond any machine that exists.</summary>
internal static class Mistakes
{
    private const double LeastKineticEnergy = 5e3, LeastMass = 1e4, LeastResonance = 5e3, LongestFillingTime = 1e-3, MostCompaction = 4, LeastVoltageOverEnergy = 2e-7;

    /// <summary>One of each kind.</summary>
    public static (string Kind, string Message)[] Find(Ring ring, IReadOnlyList<Bunch> bunches, SimulationOptions options)
    {
        ring.Validate();
        var state = ring.At(0);
        return [.. OfRing(ring, state).Concat(OfBeam(bunches, options, state)).DistinctBy(mistake => mistake.Kind)];
    }

    private static IEnumerable<(string Kind, string Message)> OfRing(Ring ring, RingState state)
    {
        var kinetic = state.Energy - ring.Species.Mass;
        if (ring.Species.Mass < LeastMass)
        {
            yield return ("mass", $"The mass is {Format.Plain(ring.Species.Mass, "eV/c²")}, far below an electron's. Masses are in eV/c², as in 938.272.MeV.");
        }
        else if (kinetic < LeastKineticEnergy)
        {
            yield return ("energy", $"The ramp starts at a kinetic energy of only {Format.Quantity(kinetic, "eV", 3)}. Energies are in eV and momenta in eV/c, as in 450.GeV.");
        }

        if (Constant(ring.Optics.Alpha0) is > MostCompaction and var alpha)
        {
            yield return ("optics", $"α0 is {Format.Plain(alpha)}. If that is γ_t, write Optics.FromGammaTransition({Format.Plain(alpha)}).");
        }

        RfSystem[] systems = [.. ring.Stations.SelectMany(station => station.Rf)];
        if (systems.Sum(system => Math.Abs(Constant(system.Voltage))) is > 0 and < 1000 and var volts && volts < LeastVoltageOverEnergy * kinetic)
        {
            yield return ("voltage", $"The RF has only {Format.Plain(volts, "V")}. Voltages are in V, as in 6.MV or 8.kV.");
        }

        foreach (var system in systems)
        {
            foreach (var (name, angle) in new[] { ("An RF phase", Constant(system.Phase)), ("A modulation's amplitude", Constant(system.Modulation?.Amplitude ?? 0)) }.Where(entry => LooksLikeDegrees(entry.Item2, 10)))
            {
                yield return (name, Degrees(name, angle));
            }
        }

        foreach (var source in ring.Stations.SelectMany(station => station.Impedances))
        {
            if (source switch { Resonator resonator => resonator.Frequency, TravellingWaveCavity cavity => cavity.Frequency, _ => double.NaN } is < LeastResonance and var frequency)
            {
                yield return ("frequency", $"An impedance resonates at only {Format.Plain(frequency, "Hz")}. Frequencies are in Hz, as in 4.GHz or 629.MHz.");
            }

            if (source is TravellingWaveCavity { FillingTime: > LongestFillingTime and var time })
            {
                yield return ("filling", $"A cavity takes {Format.Plain(time, "s")} to fill. Times are in s, as in 620.ns.");
            }
        }
    }

    private static IEnumerable<(string Kind, string Message)> OfBeam(IReadOnlyList<Bunch> bunches, SimulationOptions options, RingState state)
    {
        if (bunches.FirstOrDefault(bunch => LooksLikeDegrees(bunch?.PhaseOffset ?? 0, 4)) is { } offset)
        {
            yield return ("offset", Degrees("A bunch's PhaseOffset", offset.PhaseOffset));
        }

        if (options.Grid?.Span is var (start, end) && end - start > 100 * state.RevolutionPeriod)
        {
            yield return ("grid", $"The grid spans {Format.Plain(end - start, "s")}, but a turn takes {Format.Quantity(state.RevolutionPeriod, "s", 3)}. Times are in s, as in 2.5.ns.");
        }
    }

    /// <summary>NaN for a program, about which nothing is assumed.</summary>
    private static double Constant(Curve curve) => curve.IsConstant ? curve.At(0) : double.NaN;

    // Nobody types a large whole number of radians.
    private static bool LooksLikeDegrees(double angle, double least) => Math.Abs(angle) >= least && double.IsInteger(2 * angle);

    private static string Degrees(string name, double angle) => $"{name} is {Format.Plain(angle, "rad")}. If that is in degrees, write {Format.Plain(angle)}.deg.";
}
