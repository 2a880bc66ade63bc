namespace Blond;

public static partial class Modes
{
#pragma warning disable RS0026 // A bunch is never a list of bunches, so no call can fit both overloads.
    /// <inheritdoc cref="Stability(Ring, IEnumerable{Bunch}, ModeOptions?)"/>
    public static Table Stability(Ring ring, Bunch bunch, ModeOptions? options = null) => Stability(ring, [bunch], options);

    /// <summary>Every growing mode of a matched beam, with Landau and radiation damping, in any well and any fill.</summary>
    /// <remarks>
    /// It takes the impedances, the controlled cavities and the dampers of all stations, and refines its own mesh.
    /// Beam loops, offsets and the number of macroparticles are left out.
    /// </remarks>
    /// <returns>
    /// A row per bunch. <c>mode</c> is μ, in which bunch b of M moves as exp j(Ωt + 2πμb/M); in an uneven fill it names a root's strongest part.
    /// <c>growth_rate</c> in 1/s is that of the fastest root, net of all damping, and 0 if none grows. That root has a <c>frequency</c> in Hz,
    /// and a <c>dipole_share</c> that is near 1 for a dipole. <c>roots</c> says how many grow, and <c>uncertainty</c> is the rate's last change
    /// with the mesh, in 1/s.
    /// </returns>
    /// <exception cref="InputException">There is no stationary beam, a cavity loop is unstable, or an uneven fill has a wake that outlasts its longest gap and is no sum of resonances.</exception>
    public static Table Stability(Ring ring, IEnumerable<Bunch> bunches, ModeOptions? options = null)
    {
        var solution = new StabilitySolution(new StabilityProblem(ring, bunches, options ?? new()));
        Host.Warn([.. solution.Warnings, .. FeedbacksLeftOut(ring, takesDampers: true), .. LoopsLeftOut(ring), .. OwnHeatHeld(ring)]);
        return solution.ToTable();
    }
#pragma warning restore RS0026

    /// <summary>The value of any parameter, such as the current or a detuning, at which a matched beam becomes unstable.</summary>
    /// <param name="beam">Gives the ring and its bunches for a value of the parameter.</param>
    /// <param name="low">One end of the range to search.</param>
    /// <param name="high">The other end. The beam must be stable at just one of the two.</param>
    /// <param name="options">The first mesh, and the slowest growth that counts.</param>
    /// <returns>The threshold, in the unit of the parameter. Its uncertainty is its last change with the mesh.</returns>
    /// <exception cref="InputException">The beam is stable at both ends or at neither, or <c>Stability</c> refuses it.</exception>
    public static Estimate InstabilityThreshold(
        Func<double, (Ring Ring, IEnumerable<Bunch> Bunches)> beam, double low, double high, ModeOptions? options = null)
    {
        Require.Given(beam, "The function that gives the beam");
        Require.Finite(low, "The low end of the search for a threshold");
        Require.Finite(high, "The high end of the search for a threshold");
        options ??= new();
        options.Validate();
        List<Warning> leftOut = [];
        StabilityProblem ProblemAt(double value)
        {
            try
            {
                var (ring, bunches) = beam(value);
                var problem = new StabilityProblem(ring, bunches, options);
                leftOut.AddRange([.. FeedbacksLeftOut(ring, takesDampers: true), .. LoopsLeftOut(ring), .. OwnHeatHeld(ring)]);
                return problem;
            }
            catch (InputException refusal)
            {
                throw new InputException($"At the value {Format.Plain(value)} of the search for a threshold: {refusal.Message}", refusal);
            }
        }

        var search = new OnsetSearch(ProblemAt, low, high, options);
        var threshold = search.Run();
        Host.Warn([.. search.Warnings, .. leftOut.Distinct()]);
        return threshold;
    }

    private static Warning[] LoopsLeftOut(Ring ring) => ring.Loops.Count == 0 ? [] : [new Warning(
        WarningCode.FeedbackNotInTheory,
        $"This theory leaves out the ring's {ring.Loops[0].GetType().Name}, which acts on the motion that all bunches share; tracking includes it.")];

    private static Warning[] OwnHeatHeld(Ring ring) => ring.Beamstrahlung is null && ring.Scattering is null ? [] : [new Warning(
        WarningCode.FeedbackNotInTheory,
        $"This theory holds the heat of {(ring.Beamstrahlung is null ? "scattering" : "beamstrahlung")} at its steady value. " +
        "In tracking that heat follows the bunch length, so a quadrupole mode is damped less than here. Dipole modes are not affected.")];
}
