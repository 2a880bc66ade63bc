namespace Blond;

/// <summary>
/// The sources that are scaled in time. Their solvers and histories are unscaled,
/// and each passage multiplies their voltage by the present factor.
/// </summary>
internal sealed class ScaledSolver((Curve Factor, IWakeSolver Solver)[] parts) : IWakeSolver
{
    private double[] unscaled = [];

    // For the energy gains: what each scaled source holds, and the gain from that.
    private IImpedance?[] innerSources = [];
    private double[] innerGains = [];

    public (Curve Factor, IWakeSolver Solver)[] Parts => parts;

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

    public void AddEnergyGains(in Passage passage, ReadOnlySpan<double> charge, in Witness witness)
    {
        Array.Resize(ref innerSources, witness.Sources.Length);
        Array.Resize(ref innerGains, witness.Sources.Length);
        foreach (var (curve, solver) in parts)
        {
            for (var index = 0; index < innerSources.Length; index++)
            {
                var scaled = witness.Sources[index] as ScaledImpedance;
                innerSources[index] = scaled is { IsSolvedApart: true } && scaled.Factor == curve ? scaled.Source : null;
            }

            Array.Clear(innerGains);
            solver.AddEnergyGains(passage, charge, new Witness(witness.Charge, innerSources, innerGains));
            var factor = curve.FiniteAt(passage.Ring.Instant, ScaledImpedance.FactorName);
            for (var index = 0; index < innerGains.Length; index++)
            {
                witness.Gains[index] += factor * innerGains[index];
            }
        }
    }

    public void Keep(StateStream state)
    {
        foreach (var (_, solver) in parts)
        {
            solver.Keep(state);
        }
    }
}
