namespace Blond;

/// <summary>Designs RF programs before anything is tracked. The main system is the lowest harmonic, summed over the stations; impedance, modulation and noise are ignored.</summary>
public static class RfProgram
{
    /// <summary>The main voltage in V that gives the bucket an area, linear between the times.</summary>
    /// <param name="ring">Its other systems stay as they are.</param>
    /// <param name="area">In eV s.</param>
    /// <param name="times">Rising, in s, and on one side of transition.</param>
    /// <param name="second">Makes a further system for each trial ring, as in <c>trial => RfProgram.Lengthening(trial, 2, 0.3)</c>.</param>
    /// <exception cref="InputException">No voltage gives that area. The message names the nearest.</exception>
    public static Curve VoltageForArea(Ring ring, Curve area, IEnumerable<double> times, Func<Ring, RfSystem>? second = null) =>
        new VoltageSearch(new(ring), second).Along(times, area, filling: 1, "bucket area");

    /// <summary>The main voltage in V with which a bunch fills a share of the bucket's height, linear between the times.</summary>
    /// <param name="ring">Its other systems stay as they are.</param>
    /// <param name="emittance">The area of the bunch's outermost orbit, in eV s.</param>
    /// <param name="filling">√(H/H_sep) of that orbit, up to 1.</param>
    /// <param name="times">Rising, in s, and on one side of transition.</param>
    /// <param name="second">Makes a further system for each trial ring.</param>
    public static Curve VoltageForFilling(Ring ring, Curve emittance, Curve filling, IEnumerable<double> times, Func<Ring, RfSystem>? second = null) =>
        new VoltageSearch(new(ring), second).Along(times, emittance, filling, "emittance");

    /// <summary>A system at a <paramref name="multiple"/> of the main harmonic, with a <paramref name="ratio"/> of its voltage, that defocuses at the synchronous phase. Above |cos φ_s|/multiple the well is double.</summary>
    public static RfSystem Lengthening(Ring ring, int multiple, Curve ratio) => Following(ring, multiple, SecondHarmonicMode.Lengthening, ratio);

    /// <summary>A system at a <paramref name="multiple"/> of the main harmonic, with a <paramref name="ratio"/> of its voltage, that focuses at the synchronous phase.</summary>
    public static RfSystem Shortening(Ring ring, int multiple, Curve ratio) => Following(ring, multiple, SecondHarmonicMode.Shortening, ratio);

    /// <summary>The system at a <paramref name="multiple"/> of the main harmonic that leaves the well quartic, with no focusing at its centre.</summary>
    public static RfSystem FlatPotential(Ring ring, int multiple) => Following(ring, multiple, SecondHarmonicMode.Flat, null);

    /// <summary>A voltage that keeps d(1/ω_s)/dt constant, as for capture. It is constant before and after.</summary>
    /// <param name="from">The first voltage in V, which cannot be 0.</param>
    /// <param name="to">The last voltage in V, of the same sign.</param>
    /// <param name="start">In s.</param>
    /// <param name="duration">In s.</param>
    public static Curve IsoAdiabatic(double from, double to, double start, double duration)
    {
        Require.Finite(start, "The start of an iso-adiabatic rise", "s");
        Require.Positive(duration, "The duration of an iso-adiabatic rise", "s");
        return from * to > 0 && double.IsFinite(from * to) ? new(new IsoAdiabaticNode(from, to, start, duration)) : throw new InputException(
            $"No iso-adiabatic voltage leads from {Format.Quantity(from, "V")} to {Format.Quantity(to, "V")}, since it would take for ever to leave or reach zero. Give two of one sign, such as a hundredth of the other.");
    }

    private static RfSystem Following(Ring ring, int multiple, SecondHarmonicMode mode, Curve? ratio)
    {
        Require.AtMost(multiple, 1000, "The second system's multiple of the main harmonic", "Give the ratio of the two harmonics, such as 4.");
        if (multiple < 2)
        {
            throw new InputException(Invariant($"The second system's multiple of the main harmonic is {multiple}. Give 2 or more."));
        }

        var still = new StillRing(ring);
        var (main, followed) = (still.Main[0], still.Ring with { Stations = [new() { Rf = still.Main }] });
        var phase = new Curve(new SecondHarmonic(followed, multiple, mode, IsPhase: true));

        // What is wrong from the start is refused here, not in the middle of a run.
        phase.At(ring.StartTime);
        var voltage = ratio * still.Main.Select(system => system.Voltage).Aggregate((sum, part) => sum + part) ?? new(new SecondHarmonic(followed, multiple, mode, IsPhase: false));
        return new(checked(multiple * main.Harmonic), voltage, phase) { Frequency = main.Frequency * multiple, FrequencyOffset = main.FrequencyOffset * multiple };
    }

    private sealed record IsoAdiabaticNode(double From, double To, double Start, double Duration) : CurveNode
    {
        public override double At(in Instant instant) =>
            instant.Time >= Start + Duration ? To : From / Math.Pow(1 - Math.Max(0, (instant.Time - Start) / Duration) * (1 - Math.Sqrt(From / To)), 2);

        public override string Describe(string unit) => $"iso-adiabatic from {Value(From, unit)} to {Value(To, unit)} in {Format.Quantity(Duration, "s")}";
    }
}
