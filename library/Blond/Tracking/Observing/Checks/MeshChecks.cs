namespace Blond;

/// <summary>What the continuum engine cannot track, and whether its meshes have held their bunches.</summary>
internal static class MeshChecks
{
    /// <summary>The share of a bunch that may lie in negative nodes, or leave over the edges.</summary>
    private const double MostShare = 1e-3;

    /// <exception cref="InputException">The continuum engine cannot track these bunches in this ring.</exception>
    public static void RequireFit(FrozenTurn turn, IEnumerable<Bunch> bunches, bool isPeriodic)
    {
        if (Obstacle(turn, bunches, isPeriodic) is { } obstacle)
        {
            throw new InputException($"Engine.Continuum cannot track {obstacle}. Use Engine.Cpu.");
        }
    }

    /// <summary>What keeps the continuum engine from tracking these bunches in this ring, and why; null if nothing does.</summary>
    public static string? Obstacle(FrozenTurn turn, IEnumerable<Bunch> bunches, bool isPeriodic)
    {
        foreach (var bunch in bunches)
        {
            switch (bunch?.Distribution)
            {
                case CoastingBeam:
                    return "a coasting beam, since a mesh does not wrap around the turn";
                case BinomialFamily { Exponent: < 1 } sharp:
                    var shape = sharp.Exponent == 0 ? "a waterbag" : $"a binomial bunch with the exponent {Format.Plain(sharp.Exponent)}";
                    return $"{shape}, since no mesh resolves an edge sharper than that of the exponent 1";
            }
        }

        var stations = turn.Ring.Stations;
        var isUnexcited = turn.Ring is { Radiation.QuantumExcitation: false, Diffusion: null }
            || turn.Relaxation is { SigmaE: 0, DampingTurns: < double.PositiveInfinity };
        return isPeriodic ? "a periodic ring, since a mesh does not wrap around the turn"
            : stations.Any(station => station.Elements.Count > 0) ? "a ring with elements, since they act on single particles"
            : stations.SelectMany(station => station.Impedances).Any(IsByParticle) ? "Solver.Music, since it acts on single particles"
            : isUnexcited ? "damping without excitation, which shrinks a bunch to a point"
            : null;
    }

    /// <summary>Warns of the worst bunch, if any is doubtful. It does nothing for particles.</summary>
    public static void Run(IBeamView view, WarningLog warnings)
    {
        if (view.Beam.Meshes is not { } meshes)
        {
            return;
        }

        var turn = view.Cycle.State.Turn;
        var bunches = Enumerable.Range(0, view.Beam.Bunches.Count);
        var roughest = bunches.MaxBy(bunch => meshes[bunch].MostNegative);
        if (meshes[roughest] is { MostNegative: > MostShare } rough)
        {
            var remedy = Math.Max(rough.Time.Lines, rough.Energy.Lines) <= MeshAxis.MostLines / 2
                ? Invariant($"Compare with Engine.Continuum with {{ CellsPerSigma = {2 * rough.CellsPerSigma} }}, or with Engine.Cpu.")
                : "The mesh is too large to be refined, so use Engine.Cpu.";
            var finding = Invariant($"By turn {turn:N0}, bunch {roughest} has had detail finer than its mesh: ") +
                $"its negative nodes summed to {Format.Percent(rough.MostNegative)}. ";
            warnings.Add(new Warning(WarningCode.MeshNotResolved, finding + remedy, turn));
        }

        var leakiest = bunches.MaxBy(bunch => meshes[bunch].Escaped);
        if (meshes[leakiest].Escaped > MostShare)
        {
            var message = Invariant($"By turn {turn:N0}, {Format.Percent(meshes[leakiest].Escaped)} of bunch {leakiest} has left its mesh, ") +
                "and counts as lost in time or energy. Use Engine.Cpu to follow particles that leave their bunch.";
            warnings.Add(new Warning(WarningCode.BeamOutsideMesh, message, turn));
        }
    }

    private static bool IsByParticle(IImpedance source) => source.Solver?.Kind == SolverKind.Music;
}
