namespace Blond;

/// <summary>
/// The sources that are scaled in time. Their solvers and histories are unscaled,
/// and each passage multiplies their voltage by the present factor.
/// </summary>
internal sealed class ScaledSolver((Curve Factor, IWakeSolver Solver)[] parts) : IWakeSolver
{
    private double[] unscaled = [];

    public (Curve Factor, IWakeSolver Solver)[] Parts => parts;

    /// <summary><see cref="IWakeSolver.Alone"/> of all the solvers that share a source, summed and scaled; null if none has it.</summary>
    public static ScaledSolver? SumOfAlone(IEnumerable<IWakeSolver> solvers, IImpedance source, Curve factor, IWakeSolver? earlier)
    {
        var earlierParts = (earlier as ScaledSolver)?.Parts ?? [];
        List<(Curve Factor, IWakeSolver Solver)> found = [];
        foreach (var solver in solvers)
        {
            if (solver.Alone(source, earlierParts.ElementAtOrDefault(found.Count).Solver) is { } alone)
            {
                found.Add((factor, alone));
            }
        }

        return found.Count > 0 ? new ScaledSolver([.. found]) : null;
    }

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
        if (source is not ScaledImpedance { IsSolvedApart: true } scaled)
        {
            return null;
        }

        var withFactor = parts.Where(part => part.Factor == scaled.Factor).Select(part => part.Solver);
        return SumOfAlone(withFactor, scaled.Source, scaled.Factor, earlier);
    }

    public void Keep(StateStream state)
    {
        foreach (var (_, solver) in parts)
        {
            solver.Keep(state);
        }
    }
}
