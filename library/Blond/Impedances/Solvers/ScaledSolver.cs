namespace Blond;

/// <summary>
/// The sources that are scaled in time. Their solvers and histories are unscaled,
/// and each passage multiplies their voltage by the present factor.
/// </summary>
internal sealed class ScaledSolver((Curve Factor, IWakeSolver Solver)[] parts) : IWakeSolver
{
    private double[] unscaled = [];

    private (Curve Factor, IWakeSolver Solver)[] Parts => parts;

    public void AddVoltage(in Passage passage, ReadOnlySpan<double> charge, Span<double> voltage)
    {
        if (unscaled.Length != voltage.Length)
        {
            unscaled = new double[voltage.Length];
        }

        foreach (var (curve, solver) in parts)
        {
            Array.Clear(unscaled);
            solver.AddVoltage(passage, charge, unscaled);
            var factor = curve.FiniteAt(passage.Ring.Instant, ScaledImpedance.FactorName);
            for (var i = 0; i < voltage.Length; i++)
            {
                voltage[i] += factor * unscaled[i];
            }
        }
    }

    /// <summary>Always, since a voltage that is held would keep an earlier factor.</summary>
    public bool Remembers(in Passage passage) => true;

    public void Commit()
    {
        foreach (var (_, solver) in parts)
        {
            solver.Commit();
        }
    }

    public void StartSteady(in Passage passage, ReadOnlySpan<double> charge)
    {
        foreach (var (_, solver) in parts)
        {
            solver.StartSteady(passage, charge);
        }
    }

    public void Follow(in BinChange change)
    {
        foreach (var (_, solver) in parts)
        {
            solver.Follow(change);
        }
    }

    public IWakeSolver? Alone(IImpedance source, IWakeSolver? earlier)
    {
        if (source is not ScaledImpedance scaled)
        {
            return null;
        }

        var earlierUnscaled = (earlier as ScaledSolver)?.Parts[0].Solver;
        foreach (var (factor, solver) in parts)
        {
            if (factor == scaled.Factor && solver.Alone(scaled.Source, earlierUnscaled) is { } alone)
            {
                return new ScaledSolver([(scaled.Factor, alone)]);
            }
        }

        return null;
    }

    public void Keep(StateStream state)
    {
        foreach (var (_, solver) in parts)
        {
            solver.Keep(state);
        }
    }
}
