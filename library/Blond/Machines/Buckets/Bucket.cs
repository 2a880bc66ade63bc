namespace Blond;

/// <summary>One RF bucket in one turn, for any sum of harmonics and stations.</summary>
public sealed class Bucket
{
    private const int CurvePoints = 200;
    private const int OrbitLevels = 100;

    internal Bucket(Well well) => Well = well;

    /// <summary>f_s0, the frequency of small oscillations, in Hz. Times the revolution period it is the synchrotron tune.</summary>
    public double SynchrotronFrequency => Well.SynchrotronFrequency;

    /// <summary>The whole argument ω Δt + φ of the lowest harmonic at the centre, in rad, from −π/2 to below 3π/2.</summary>
    /// <remarks>If several systems share that harmonic, φ is that of the first.</remarks>
    public double SynchronousPhase
    {
        get
        {
            var phase = Well.Turn.Main.AngularFrequency * Center + Well.Turn.Main.Phase;
            return phase - Math.Tau * Math.Floor(phase / Math.Tau + 0.25);
        }
    }

    /// <summary>Δt of the stable point, in s.</summary>
    public double Center => Well.Center;

    /// <summary>
    /// ΔE of the stable point, in eV: not zero when the RF is off its design frequency,
    /// or when a ramp moves the bucket against the clock.
    /// </summary>
    public double CenterEnergy => Well.CentreEnergy;

    /// <summary>Δt of the early end, in s.</summary>
    public double Start => Well.Center + Well.Left;

    /// <summary>Δt of the late end, in s.</summary>
    public double End => Well.Center + Well.Right;

    /// <summary>The bucket area (the longitudinal acceptance) inside the separatrix, in eV s.</summary>
    public double Area => Well.Area(Well.Depth);

    /// <summary>The bucket height (the energy acceptance): the largest ΔE inside, from the centre to the top, in eV.</summary>
    public double Height => Well.Height;

    /// <summary>
    /// The height from the centre down to the bottom, in eV.
    /// The higher orders of the slip factor make it differ from <see cref="Height"/>.
    /// </summary>
    public double HeightBelow => -Well.Turn.Kinetic.Range(Well.Depth).Low;

    /// <summary>The separatrix as a closed curve: columns <c>dt</c> in s and <c>dE</c> in eV.</summary>
    public Table Separatrix
    {
        get
        {
            var samples = Samples();
            var times = Array.ConvertAll(samples, x => Center + x);
            var ranges = Array.ConvertAll(samples, x => Well.Turn.Kinetic.Range(Well.Depth - Well.Potential.At(x)));
            var top = ranges.Select(range => CenterEnergy + range.High);
            var bottom = ranges.Select(range => CenterEnergy + range.Low);

            // The curve runs along the top and back along the bottom, and has the late end only once.
            static IEnumerable<double> Back(IEnumerable<double> values) => values.Reverse().Skip(1);
            return new Table(
                Column.Numbers("dt", "s", times.Concat(Back(times))),
                Column.Numbers("dE", "eV", top.Concat(Back(bottom))))
            {
                Description = "The separatrix, as a closed curve.",
            };
        }
    }

    /// <summary>
    /// The potential well between the ends: columns <c>dt</c> in s and <c>potential</c> in eV, which is zero at the centre.
    /// </summary>
    public Table Potential
    {
        get
        {
            var samples = Samples();
            return new Table(
                Column.Numbers("dt", "s", samples.Select(x => Center + x)),
                Column.Numbers("potential", "eV", samples.Select(Well.Potential.At)))
            {
                Description = "The potential U of H = K(dE) + U(dt).",
            };
        }
    }

    /// <summary>
    /// Orbits from the centre to near the separatrix: <c>amplitude</c> (half the distance between the turning points) in s,
    /// <c>frequency</c> in Hz and <c>area</c> in eV s.
    /// </summary>
    /// <remarks>
    /// Below an inner maximum, frequency and amplitude are those of the orbit around the centre,
    /// and the area is that of all sub-wells.
    /// </remarks>
    public Table Orbits
    {
        get
        {
            var amplitudes = new double[OrbitLevels];
            var frequencies = new double[OrbitLevels];
            var areas = new double[OrbitLevels];

            // The first row is the centre itself.
            frequencies[0] = SynchrotronFrequency;
            for (var row = 1; row < OrbitLevels; row++)
            {
                var level = Well.Depth * Math.Pow(double.SinPi(row / (2.0 * OrbitLevels)), 2);
                var orbits = Well.Orbits(level);
                var aroundCentre = orbits.FindIndex(orbit => orbit.To > 0);
                amplitudes[row] = (orbits[aroundCentre].To - orbits[aroundCentre].From) / 2;
                frequencies[row] = Well.Frequencies(level)[aroundCentre];
                areas[row] = Well.Area(level);
            }

            return new Table(
                Column.Numbers("amplitude", "s", amplitudes),
                Column.Numbers("frequency", "Hz", frequencies),
                Column.Numbers("area", "eV s", areas))
            {
                Description = "Synchrotron frequency and enclosed area against amplitude.",
            };
        }
    }

    internal Well Well { get; }

    /// <summary>A bucket of the RF alone, at a turn. Buckets count in the lowest harmonic that has voltage then.</summary>
    /// <remarks>Noise is left out, and so are systems whose frequency slips against the first of that harmonic.</remarks>
    /// <exception cref="InputException">The RF makes no bucket at that turn.</exception>
    public static Bucket Of(Ring ring, long turn = 0, int bucket = 0, Drift drift = Drift.Exact)
    {
        var frozen = new FrozenTurn(Cycle.At(Require.Given(ring, "The ring"), turn), drift);
        if (frozen.Harmonic != 0 && (bucket < 0 || bucket >= frozen.Harmonic))
        {
            throw new InputException(Invariant($"There is no bucket {bucket}: ") +
                Invariant($"at turn {turn} the ring has the buckets 0 to {frozen.Harmonic - 1}. Choose among those."));
        }

        return new Bucket(Well.Bare(frozen, bucket));
    }

    /// <inheritdoc/>
    public override string ToString()
    {
        var turn = Well.Turn;
        var extent = $"from {Format.Quantity(Start, "s")} to {Format.Quantity(End, "s")}";
        var energy = CenterEnergy == 0 ? "" : $", at ΔE = {Format.Quantity(CenterEnergy, "eV")}";
        var below = HeightBelow == Height ? "" : $" above and {Format.Quantity(HeightBelow, "eV")} below";
        var tune = SynchrotronFrequency * turn.State.RevolutionPeriod;
        var warning = turn.SlipWarning is { } slipping ? $"\n{slipping.Message}" : "";
        return Format.Tree(
            Invariant($"Bucket at turn {turn.State.Turn}"),
            $"Centre {Format.Quantity(Center, "s")}, {extent}{energy}",
            $"Height {Format.Quantity(Height, "eV")}{below}, area {Format.Plain(Area, "eV s")}",
            $"Synchronous phase {Format.Plain(SynchronousPhase, "rad")}",
            $"Synchrotron frequency {Format.Quantity(SynchrotronFrequency, "Hz")}, tune {Format.Plain(tune)}{warning}");
    }

    /// <summary>Values of x in s from one end to the other. They crowd at the ends, where the separatrix turns.</summary>
    private double[] Samples()
    {
        var samples = new double[CurvePoints + 1];
        for (var point = 0; point <= CurvePoints; point++)
        {
            var share = (1 - double.CosPi((double)point / CurvePoints)) / 2;
            samples[point] = double.Lerp(Well.Left, Well.Right, share);
        }

        return samples;
    }
}
