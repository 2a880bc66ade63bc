namespace Blond;

public static partial class Modes
{
    /// <summary>The coherent modes of one bunch in the well that it distorts, from the linearised Vlasov equation.</summary>
    /// <remarks>The bunch is of a matched family, in a well with one minimum. Loops, radiation damping, offsets and the number of macroparticles are ignored.</remarks>
    /// <exception cref="InputException">The solver cannot treat this ring or bunch, or there is no stationary bunch.</exception>
    public static ModeSolution Solve(Ring ring, Bunch bunch, ModeOptions? options = null)
    {
        var problem = new VlasovProblem(ring, bunch, options ?? new());
        var solution = new ModeSolution(problem, problem.Stationary(bunch.Intensity));
        Host.Warn([.. solution.Warnings, .. ControllersLeftOut(ring), .. FeedbacksLeftOut(ring, takesDampers: false)]);
        return solution;
    }

    /// <summary>
    /// The number of particles at which a dipole mode leaves the band of synchrotron frequencies, which is the loss of
    /// Landau damping (LLD).
    /// </summary>
    /// <remarks>The bunch keeps its size at every intensity, and its own intensity does not matter. A study prints and stores the warnings.</remarks>
    /// <exception cref="InputException">The solver cannot treat this ring or bunch, or finds no threshold.</exception>
    public static double LandauThreshold(Ring ring, Bunch bunch, ModeOptions? options = null)
    {
        var search = new ThresholdSearch(new(ring, bunch, options ?? new()));
        var threshold = search.Run();
        Host.Warn([.. search.Warnings, .. ControllersLeftOut(ring), .. FeedbacksLeftOut(ring, takesDampers: false)]);
        return threshold;
    }

    private static Warning[] FeedbacksLeftOut(Ring ring, bool takesDampers) =>
        ring.Stations.SelectMany(station => station.Feedbacks).FirstOrDefault(feedback => !takesDampers || feedback is not Damper) is not { } left ? []
            : [new(WarningCode.FeedbackNotInTheory, $"This theory leaves out the ring's {left.GetType().Name}; tracking includes it. Modes.Stability and Modes.CoupledBunch take a Damper into account.")];

    private static Warning[] ControllersLeftOut(Ring ring) => ring.ControlledSystems() is [] ? [] :
        [new(WarningCode.CavityNotInTheory, "The theory takes controlled cavities for an ideal voltage, without the impedance that their loops leave. Modes.Stability and tracking include it.")];
}
