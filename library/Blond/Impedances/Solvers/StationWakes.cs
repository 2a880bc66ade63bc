using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The solvers of one station, with their history.</summary>
internal sealed class StationWakes(WakeModel model)
{
    // Solves the resonators of Music on bins too, since matching and probes need their voltage there.
    private readonly PhasorSolver? shadow = model.Unbinned.Length > 0 ? new PhasorSolver(model.Unbinned) : null;

    private IWakeSolver[] solvers = [.. model.CreateSolvers()];
    private double[] sharpened = [];

    public WakeModel Model => model;

    /// <summary>The solver that kicks each particle itself, if any source asked for it.</summary>
    public MusicSolver? Music { get; private set; } = model.Unbinned.Length > 0 ? new MusicSolver(model.Unbinned) : null;

    /// <summary>Whether the latest restoring was by <see cref="TakeOver"/>, so that stored bits name other solvers.</summary>
    public bool HasTakenOver { get; private set; }

    /// <summary>A bit for each solver that works on bins.</summary>
    public int AllSolvers => (1 << solvers.Length) - 1;

    /// <summary>The place of a source's first mode; null if it has no phasors here. Valid until the next restoring.</summary>
    public PhasorSlot? SlotOf(IImpedance source)
    {
        IEnumerable<IWakeSolver> candidates = solvers;
        if (source is ScaledImpedance { IsSolvedApart: true } scaled)
        {
            var parts = solvers.OfType<ScaledSolver>().SelectMany(solver => solver.Parts);
            candidates = parts.Where(part => part.Factor == scaled.Factor).Select(part => part.Solver);
        }

        var slots = candidates.OfType<PhasorSolver>().Select(solver => solver.SlotOf(ScaledImpedance.Solved(source)));
        return slots.FirstOrDefault(slot => slot is not null);
    }

    /// <summary>The bits of the solvers whose wakes die before the next passage.</summary>
    public int SingleTurnSolvers(in Passage passage)
    {
        var bits = 0;
        for (var i = 0; i < solvers.Length; i++)
        {
            if (!solvers[i].Remembers(passage))
            {
                bits |= 1 << i;
            }
        }

        return bits;
    }

    /// <summary>
    /// Writes the voltage in V of the sources that are solved on bins, by the solvers whose bits are chosen.
    /// The history stays as it was.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(in Passage passage, ReadOnlySpan<double> charge, Span<double> voltage, int chosen = ~0)
    {
        passage.Team.Clear(voltage);
        charge = AsSolved(passage.Team, charge);
        for (var i = 0; i < solvers.Length; i++)
        {
            if (IsChosen(chosen, i))
            {
                solvers[i].AddVoltage(passage, charge, voltage);
            }
        }
    }

    /// <summary>
    /// Adds the voltage of the sources of <see cref="Music"/>, as bins would give it. It must follow every <see cref="Solve"/>.
    /// </summary>
    public void AddUnbinned(in Passage passage, ReadOnlySpan<double> charge, Span<double> voltage) =>
        shadow?.AddVoltage(passage, AsSolved(passage.Team, charge), voltage);

    /// <summary>Makes the passage that was solved last part of the history of the solvers whose bits are chosen.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Commit(int chosen = ~0)
    {
        for (var i = 0; i < solvers.Length; i++)
        {
            if (IsChosen(chosen, i))
            {
                solvers[i].Commit();
            }
        }

        shadow?.Commit();
    }

    /// <inheritdoc cref="IWakeSolver.Follow"/>
    /// <remarks>The model, which several sets of solvers may share, must be told apart.</remarks>
    public void Follow(in BinChange change)
    {
        foreach (var solver in solvers)
        {
            solver.Follow(change);
        }

        shadow?.Follow(change);
    }

    /// <summary>The charges as the solvers take them: sharpened if the model says so. Valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> AsSolved(BinTeam team, ReadOnlySpan<double> charge)
    {
        if (!model.Sharpens)
        {
            return charge;
        }

        Array.Resize(ref sharpened, charge.Length);
        Sharpening.Apply(team, charge, sharpened);
        return sharpened;
    }

    /// <inheritdoc cref="IWakeSolver.AddEnergyGains"/>
    public void AddEnergyGains(in Passage passage, ReadOnlySpan<double> charge, in Witness witness)
    {
        charge = AsSolved(passage.Team, charge);
        foreach (var solver in solvers)
        {
            solver.AddEnergyGains(passage, charge, witness);
        }

        shadow?.AddEnergyGains(passage, charge, witness);
    }

    /// <summary>Replaces the history by what the solvers of release 1.0, for the same sources, have read from a checkpoint.</summary>
    /// <param name="former">Those solvers.</param>
    /// <param name="passage">A passage on the bins that they had.</param>
    public void TakeOver(StationWakes former, in Passage passage)
    {
        model.TakeOver(former.Model);
        solvers = [.. model.CreateSolvers()];
        new Handover(this, passage).Carry(former.solvers, solvers);
        shadow?.TakeHistory(former.shadow!);
        Music = former.Music;
        HasTakenOver = true;
    }

    public void Keep(StateStream state)
    {
        model.Keep(state);
        if (state.IsRestoring)
        {
            // The model now has the stored poles of its tables.
            solvers = [.. model.CreateSolvers()];
            HasTakenOver = false;
        }

        foreach (var solver in solvers)
        {
            solver.Keep(state);
        }

        shadow?.Keep(state);
        Music?.Keep(state);
    }

    /// <summary>
    /// Replaces the history by that of a beam which has always passed like this, and gives that beam's whole voltage in V.
    /// </summary>
    public double[] StartSteady(in Passage passage, ReadOnlySpan<double> charge)
    {
        var solved = AsSolved(passage.Team, charge);
        foreach (var solver in solvers)
        {
            solver.StartSteady(passage, solved);
        }

        if (shadow is not null)
        {
            shadow.StartSteady(passage, solved);
            Music!.StartFrom(shadow);
        }

        var voltage = new double[charge.Length];
        Solve(passage, charge, voltage);
        AddUnbinned(passage, charge, voltage);
        return voltage;
    }

    private static bool IsChosen(int chosen, int solver) => (chosen & (1 << solver)) != 0;
}
