namespace Blond;

/// <summary>One RF bucket in one turn, for any sum of harmonics and stations.</summary>
public sealed class Bucket
{
    private const int CurvePoints = 200, OrbitLevels = 100;

    internal Bucket(Well well) => Well = well;

    /// <summary>f_s0, the frequency of small oscillations, in Hz.</summary>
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

    /// <summary>ΔE of the stable point, in eV: not zero when the RF is off its design frequency, or when a ramp moves the bucket against the clock.</summary>
    public double CenterEnergy => Well.CentreEnergy;

    /// <summary>Δt of the early end, in s.</summary>
    public double Start => Well.Center + Well.Left;

    /// <summary>Δt of the late end, in s.</summary>
    public double End => Well.Center + Well.Right;

    /// <summary>The area inside the separatrix, in eV s.</summary>
    public double Area => Well.Area(Well.Depth);

    /// <summary>The largest ΔE inside, from the centre to the top, in eV.</summary>
    public double Height => Well.Height;

    /// <summary>The same from the centre down to the bottom, in eV. The higher orders of the slip factor make it differ from <see cref="Height"/>.</summary>
    public double HeightBelow => -Well.Turn.Kinetic.Range(Well.Depth).Low;

    /// <summary>The separatrix as a closed curve: columns <c>dt</c> in s and <c>dE</c> in eV.</summary>
    public Table Separatrix
    {
        get
        {
            var slices = Samples().Select(x => (Time: Center + x, Range: Well.Turn.Kinetic.Range(Well.Depth - Well.Potential.At(x)))).ToArray();
            var upper = slices.Select(slice => (slice.Time, Energy: slice.Range.High));
            var lower = Enumerable.Reverse(slices).Skip(1).Select(slice => (slice.Time, Energy: slice.Range.Low));
            var curve = upper.Concat(lower).ToArray();
            return new(Column.Numbers("dt", "s", curve.Select(point => point.Time)), Column.Numbers("dE", "eV", curve.Select(point => CenterEnergy + point.Energy)))
            {
                Description = "The separatrix, as a closed curve.",
            };
        }
    }

    /// <summary>The potential well between the ends: columns <c>dt</c> in s and <c>potential</c> in eV, which is zero at the centre.</summary>
    public Table Potential => new(Column.Numbers("dt", "s", Samples().Select(x => Center + x)), Column.Numbers("potential", "eV", Samples().Select(Well.Potential.At)))
    {
        Description = "The potential U of H = K(dE) + U(dt).",
    };

    /// <summary>Orbits from the centre to near the separatrix: <c>amplitude</c> (half the distance between the turning points) in s, <c>frequency</c> in Hz and <c>area</c> in eV s.</summary>
    /// <remarks>Below an inner maximum, frequency and amplitude are those of the orbit around the centre, and the area is that of all sub-wells.</remarks>
    public Table Orbits
    {
        get
        {
            var rows = Enumerable.Range(1, OrbitLevels - 1).Select(i =>
            {
                var level = Well.Depth * Math.Pow(double.SinPi(i / (2.0 * OrbitLevels)), 2);
                var (orbit, frequency) = Well.Orbits(level).Zip(Well.Frequencies(level)).First(pair => pair.First.To > 0);
                return (Amplitude: (orbit.To - orbit.From) / 2, Frequency: frequency, Area: Well.Area(level));
            }).Prepend((Amplitude: 0, Frequency: SynchrotronFrequency, Area: 0)).ToArray();
            return new(
                Column.Numbers("amplitude", "s", rows.Select(row => row.Amplitude)),
                Column.Numbers("frequency", "Hz", rows.Select(row => row.Frequency)),
                Column.Numbers("area", "eV s", rows.Select(row => row.Area)))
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
        return frozen.Harmonic == 0 || (bucket >= 0 && bucket < frozen.Harmonic) ? new(Well.Bare(frozen, bucket))
            : throw new InputException(Invariant($"There is no bucket {bucket}: at turn {turn} the ring has the buckets 0 to {frozen.Harmonic - 1}. Choose among those."));
    }

    /// <inheritdoc/>
    public override string ToString() => Format.Tree(
        Invariant($"Bucket at turn {Well.Turn.State.Turn}"),
        $"Centre {Format.Quantity(Center, "s")}, from {Format.Quantity(Start, "s")} to {Format.Quantity(End, "s")}" + (CenterEnergy == 0 ? "" : $", at ΔE = {Format.Quantity(CenterEnergy, "eV")}"),
        $"Height {Format.Quantity(Height, "eV")}{(HeightBelow == Height ? "" : $" above and {Format.Quantity(HeightBelow, "eV")} below")}, area {Format.Plain(Area, "eV s")}",
        $"Synchronous phase {Format.Plain(SynchronousPhase, "rad")}",
        $"Synchrotron frequency {Format.Quantity(SynchrotronFrequency, "Hz")}, tune {Format.Plain(SynchrotronFrequency * Well.Turn.State.RevolutionPeriod)}" +
            (Well.Turn.SlipWarning is { } slipping ? $"\n{slipping.Message}" : ""));

    private IEnumerable<double> Samples() => Enumerable.Range(0, CurvePoints + 1).Select(i => double.Lerp(Well.Left, Well.Right, (1 - double.CosPi((double)i / CurvePoints)) / 2));
}
