namespace Blond;

/// <summary>Gives a solver to each source for which the user has named none.</summary>
/// <param name="Silence">The time in s from the end of the bins to their start in the next passage.</param>
/// <param name="FormerWallSolver">
/// Null, unless this is a rule of release 1.0. That had no poles, and solved walls by this and tables in the frequency domain.
/// </param>
internal sealed record SolverRule(double Silence, Solver? FormerWallSolver = null)
{
    /// <summary>Whether a second beam reads the phasors of the resonators that have a parity, so that these must keep them.</summary>
    public bool SharesModes { get; init; }

    /// <summary>Every choice that release 1.0 can have made for these sources, on any windows.</summary>
    public static IEnumerable<SolverRule> OfFirstRelease(IEnumerable<IImpedance> sources)
    {
        var resonators = sources.Select(ScaledImpedance.Solved).OfType<Resonator>();
        var silences = resonators.Select(resonator => Math.BitIncrement(TimeToDie(resonator))).Prepend(0).Distinct();
        Solver[] wallSolvers = [Solver.FrequencyDomain(), Solver.TimeDomain()];
        return silences.SelectMany(silence => wallSolvers.Select(solver => new SolverRule(silence, solver)));
    }

    public static IImpedance Unscaled(IImpedance source) => (source as ScaledImpedance)?.Source ?? source;

    /// <summary>The sources by their solvers.</summary>
    public ILookup<Solver, IImpedance> Group(IImpedance[] sources)
    {
        // A resonator that dies between two passages can join a convolution that is made anyway.
        var anyIsConvolved = sources.Select(SolverOf).Any(ConvolutionChoice.Convolves);
        bool IsShared(Resonator resonator) => SharesModes && resonator.Parity is not (null or 0);
        bool Joins(IImpedance source) =>
            anyIsConvolved && source is Resonator { Solver: null } resonator && TimeToDie(resonator) < Silence && !IsShared(resonator);

        return sources.ToLookup(source => Joins(source) ? Solver.TimeDomain() : SolverOf(source));
    }

    /// <summary>In s.</summary>
    private static double TimeToDie(Resonator resonator) => WakeModel.DecayTimesToDie * resonator.DecayTime;

    private Solver SolverOf(IImpedance source)
    {
        var solver = WakeModel.SolverOf(source);
        return (FormerWallSolver, solver.Kind) switch
        {
            ({ } ofWalls, SolverKind.WallPoles) => ofWalls,
            (not null, SolverKind.TablePoles) => Solver.FrequencyDomain(),
            _ => solver,
        };
    }
}
