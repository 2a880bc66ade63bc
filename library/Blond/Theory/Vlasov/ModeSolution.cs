namespace Blond;

/// <summary>The coherent modes of a bunch, and the stationary bunch that they are modes of. <see cref="Modes.Solve"/> makes it.</summary>
public sealed class ModeSolution
{
    private const double SumRuleTolerance = 0.02;
    private const long MostTurns = 100_000_000;

    private readonly Eigenmode[] modes;
    private readonly double intensity, revolutionPeriod;
    private readonly ModeOptions options;

    internal ModeSolution(VlasovProblem problem, StationaryBunch bunch)
    {
        var matched = bunch.Matched;
        (options, intensity, revolutionPeriod) = (problem.Options, bunch.Intensity, problem.Turn.State.RevolutionPeriod);
        var mesh = problem.Mesh(bunch, options.Orbits);
        var matrix = new VlasovMatrix(problem, bunch, mesh, options.Azimuthal);
        modes = Eigenmode.Of(matrix, matrix.Size, matched.Well.Potential);
        Dipole = DipoleOf(matrix.DipoleSize == matrix.Size ? modes : Eigenmode.Of(matrix, matrix.DipoleSize, matched.Well.Potential), mesh);
        (IncoherentMin, IncoherentMax, Gain) = (mesh.Min / Math.Tau, mesh.Max / Math.Tau, matrix.Gain());
        (MeanDeltaT, SigmaT, Emittance) = (matched.Line.Mean, matched.Line.Sigma, matched.Size(SizeKind.Emittance));
        Warnings = [.. bunch.Warnings, .. Doubts(mesh)];

        Spectrum = new(
            Column.Numbers("frequency", "Hz", modes.Select(mode => mode.Frequency.Real / Math.Tau)),
            Column.Numbers("growth_rate", "1/s", modes.Select(mode => Math.Abs(mode.Frequency.Imaginary))),
            Column.Numbers("residual", "", modes.Select(mode => mode.Residual.Real)),
            Column.WholeNumbers("discrete", "", modes.Select(mode => mode.IsDiscrete(mesh, options.Azimuthal) ? 1L : 0)),
            Column.WholeNumbers("azimuthal", "", modes.Select(mode => (long)mode.Azimuthal)));
        Orbits = new(
            Column.Numbers("area", "eV s", mesh.Orbits.Select(orbit => matched.Well.Area(orbit.Level))),
            Column.Numbers("frequency", "Hz", mesh.Orbits.Select(orbit => orbit.Frequency / Math.Tau)));

        const int intervals = 512;
        var (from, to) = matched.Line.Support;
        double[] times = [.. Enumerable.Range(0, intervals).Select(i => double.Lerp(from, to, (i + 0.5) / intervals))];
        Profile = new(Column.Numbers("dt", "s", times), Column.Numbers("density", "1/s", times.Select(matched.Line.At)));
    }

    /// <summary>The lowest synchrotron frequency in the bunch, in Hz.</summary>
    public double IncoherentMin { get; }

    /// <summary>The highest synchrotron frequency in the bunch, in Hz.</summary>
    public double IncoherentMax { get; }

    /// <summary>Below 1 for a bunch that is Landau damped, and 1 at the threshold. NaN, with a warning, if an edge of the band lies at an inner orbit.</summary>
    public double Gain { get; }

    /// <summary>The undamped dipole mode, outside the band; null if there is none.</summary>
    public Mode? Dipole { get; }

    /// <summary>Every mode by rising <c>frequency</c>, with <c>growth_rate</c>, <c>residual</c>, <c>discrete</c> (0 or 1) and <c>azimuthal</c>.</summary>
    /// <remarks>Modes that are not discrete stand for the continuum. Believe a growth rate only if it survives a doubled mesh.</remarks>
    public Table Spectrum { get; }

    /// <summary>For each orbit of the mesh, the <c>area</c> inside it and its synchrotron <c>frequency</c>.</summary>
    public Table Orbits { get; }

    /// <summary>The stationary line <c>density</c> against <c>dt</c>, with an integral of 1.</summary>
    public Table Profile { get; }

    /// <summary>The mean Δt of the stationary bunch, in s.</summary>
    public double MeanDeltaT { get; }

    /// <summary>Its rms length in s.</summary>
    public double SigmaT { get; }

    /// <summary>Its emittance in eV s, as <see cref="BunchSize.Emittance"/> defines it.</summary>
    public double Emittance { get; }

    /// <summary>What is doubtful about this solution.</summary>
    public IReadOnlyList<Warning> Warnings { get; }

    /// <summary>The centroid's distance from <see cref="MeanDeltaT"/> after a small rigid offset in time, over that offset, at the states 0 to <paramref name="turns"/>.</summary>
    /// <remarks>A mesh has a finite number of frequencies, so a damped motion comes back after about the inverse of their spacing.</remarks>
    public double[] Centroid(long turns)
    {
        Require.NotNegative(turns, "The number of turns");
        var centroid = turns <= MostTurns ? new double[turns + 1]
            : throw new InputException(Invariant($"The centroid was asked for {turns:N0} turns, and the limit is {MostTurns:N0}. Ask for fewer."));
        foreach (var mode in modes)
        {
            // One kick a turn advances the phase by 2 asin(ΩT/2). A high harmonic of a fast motion has no such angle, and keeps ΩT.
            var half = mode.Frequency * revolutionPeriod / 2;
            var sine = half.Real < 1 ? half : Complex.Sin(half);
            var (value, change, pull) = (mode.Residual * Complex.Sqrt(1 - sine * sine), Complex.Zero, 4 * sine * sine);
            for (var state = 0; state < centroid.Length; state++)
            {
                centroid[state] += value.Real;
                change -= pull * value;
                value += change;
            }
        }

        return centroid;
    }

    /// <inheritdoc/>
    public override string ToString() => Format.Tree(
        $"Modes of a bunch of {Format.Plain(intensity, digits: 4)} particles",
        [
            $"Stationary bunch: mean Δt {Format.Quantity(MeanDeltaT, "s")}, rms length {Format.Quantity(SigmaT, "s", 4)}, emittance {Format.Plain(Emittance, "eV s", 4)}",
            $"Incoherent band: {Format.Quantity(IncoherentMin, "Hz")} to {Format.Quantity(IncoherentMax, "Hz")}",
            $"Gain: {Format.Plain(Gain, digits: 4)} (Landau damping is lost above 1)",
            $"Dipole mode: {Dipole?.ToString() ?? "none outside the band"}",
            $"Mesh: {options}",
            .. Warnings.Select(warning => $"Warning {warning}"),
        ]);

    internal static Warning BandsOverlap(OrbitMesh mesh) => new(WarningCode.ModesBandsOverlap,
        $"The synchrotron frequencies run from {Format.Quantity(mesh.Min / Math.Tau, "Hz", 4)} to {Format.Quantity(mesh.Max / Math.Tau, "Hz", 4)}, so the quadrupole band overlaps the dipole's. " +
        "The gain, the threshold and the dipole mode leave out the higher azimuthal numbers, and are estimates. Check them by tracking.");

    private static Mode? DipoleOf(Eigenmode[] candidates, OrbitMesh mesh)
    {
        var ceiling = mesh.BandsOverlap ? double.PositiveInfinity : (mesh.Max + 2 * mesh.Min) / 2;
        var outside = Array.FindAll(candidates, mode => mode.IsDiscrete(mesh, 1) && mode.Frequency.Real < ceiling);
        return outside.Where(mode => mode.Frequency.Real > mesh.Max).TakeLast(1).Concat(outside)
            .Select(mode => new Mode(mode.Frequency.Real / Math.Tau, Math.Abs(mode.Frequency.Imaginary), mode.Residual.Real)).FirstOrDefault();
    }

    private IEnumerable<Warning> Doubts(OrbitMesh mesh)
    {
        if (mesh.BandsOverlap)
        {
            yield return BandsOverlap(mesh);
        }

        if (mesh.EdgeIsInside)
        {
            yield return new(WarningCode.ModesEdgeInside, "The synchrotron frequency has its highest or lowest value at an inner orbit of the bunch, where the gain diverges, so Gain is NaN. " +
                "Trust a mode near that edge only if it survives a doubled mesh.");
        }

        if (modes.Max(mode => Math.Abs(mode.Frequency.Imaginary)) is var fastest && fastest > SteadyFill.SlowestShare * mesh.Max)
        {
            yield return new(WarningCode.ModesGrow,
                $"A mode of the spectrum grows at {Format.Plain(fastest, "/s", 3)}. This solver leaves out all damping, " +
                "and its mesh can make such growth by itself. Ask Modes.Stability whether the bunch is unstable.");
        }

        // The modes must add up to the offset that started them.
        if (modes.Sum(mode => mode.Residual.Real) is var sum && !(Math.Abs(sum - 1) <= SumRuleTolerance))
        {
            yield return new(WarningCode.ModesMesh, $"The residuals of the modes add up to {Format.Plain(sum, digits: 3)} instead of 1, so the mesh does not resolve this bunch. " +
                "Raise Orbits and Azimuthal in ModeOptions, or use a distribution with a softer edge.");
        }
    }
}
