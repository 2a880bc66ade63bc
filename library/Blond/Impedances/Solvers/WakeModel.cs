namespace Blond;

/// <summary>
/// The solvers chosen for the impedances of one station, without any history. Sources that share a solver share its work.
/// </summary>
internal sealed class WakeModel
{
    /// <summary>A resonator has died within a turn after this many decay times, to a part in 10⁹.</summary>
    public const double DecayTimesToDie = 21;

    private readonly ILookup<Solver, IImpedance> groups;
    private readonly ConvolutionChoice[] convolved;

    // The present taps of each entry of convolved. The solvers share this array, and so follow a fit.
    private readonly TapSource[] tapSources;

    /// <summary>For each factor that changes with time, the model of its sources, unscaled.</summary>
    private readonly (Curve Factor, WakeModel Model)[] scaled;

    /// <summary>Chooses solvers, resolutions and memories for a smooth beam.</summary>
    /// <param name="sources">The impedances.</param>
    /// <param name="passage">The grid and the ring.</param>
    /// <param name="trial">The smooth beam on that grid.</param>
    /// <param name="sharpens">See <see cref="Sharpens"/>.</param>
    /// <param name="sharesModes">See <see cref="SolverRule.SharesModes"/>.</param>
    public WakeModel(
        IReadOnlyList<IImpedance> sources, Passage passage, ConvolutionTrial trial, bool sharpens = false, bool sharesModes = false)
        : this(sources, passage, trial, sharpens, RuleFor(passage) with { SharesModes = sharesModes })
    {
        Fit(trial);
    }

    /// <summary>Chooses solvers by a rule. Their resolutions and memories are left for a checkpoint or a fit to give.</summary>
    public WakeModel(IReadOnlyList<IImpedance> sources, Passage passage, ConvolutionTrial trial, bool sharpens, SolverRule rule)
    {
        Sharpens = sharpens;
        var scaledInTime = sources.OfType<ScaledImpedance>().Where(source => source.IsSolvedApart);
        var byFactor = scaledInTime.GroupBy(source => source.Factor, source => source.Source);
        scaled = [.. byFactor.Select(group => (group.Key, new WakeModel([.. group], passage, trial, sharpens, rule)))];
        if (scaled.Any(part => part.Model.Unbinned.Length > 0))
        {
            throw new InputException(
                "A resonator with Solver.Music is scaled in time, which that solver cannot follow. " +
                "Leave its Solver unset, or scale it by a constant.");
        }

        groups = rule.Group([.. sources.Where(source => ReferenceEquals(source, ScaledImpedance.Solved(source)))]);
        var convolvedGroups = groups.Where(group => ConvolutionChoice.Convolves(group.Key));
        convolved = [.. convolvedGroups.Select(group => new ConvolutionChoice(group.Key, [.. group], passage, trial, sharpens))];
        tapSources = Array.ConvertAll(convolved, choice => choice.Source);
    }

    /// <summary>Whether the solvers get their charges through <see cref="Sharpening"/>, as they do on the default grid.</summary>
    public bool Sharpens { get; }

    /// <summary>The groups of sources that are convolved.</summary>
    public ConvolutionChoice[] Convolved => [.. convolved, .. scaled.SelectMany(part => part.Model.convolved)];

    /// <summary>The impedance tables that are solved as poles and a remainder.</summary>
    public IEnumerable<SplitTable> Tables => OwnTables.Concat(scaled.SelectMany(part => part.Model.OwnTables));

    /// <summary>The resonators that are solved without bins.</summary>
    public Resonator[] Unbinned => Of<Resonator>(Solver.Music);

    /// <summary>
    /// Which solvers there are and how many sources each has.
    /// The choice depends on the beam, and a stored history suits only the same choice.
    /// </summary>
    public string Signature
    {
        get
        {
            var own = groups.Select(group => Invariant($"{group.Count()} {group.Key.Kind}"));
            var ofScaled = scaled.Select(part => $"scaled ({part.Model.Signature})");
            return string.Join(", ", own.Concat(ofScaled));
        }
    }

    private IEnumerable<SplitTable> OwnTables => tapSources.OfType<RemainderTapSource>().SelectMany(source => source.Tables);

    /// <summary>
    /// Raises the resolutions and memories that the user has left open, as far as this beam needs. Solvers that exist follow.
    /// </summary>
    public void Fit(ConvolutionTrial trial)
    {
        FitOwn(trial);
        foreach (var (_, model) in scaled)
        {
            model.FitOwn(trial);
        }
    }

    /// <summary>Keeps the resolutions on bins of another width. Solvers that exist follow.</summary>
    public void Follow(in BinChange change)
    {
        for (var i = 0; i < convolved.Length; i++)
        {
            convolved[i].Follow(change);
            tapSources[i] = convolved[i].Source;
        }

        foreach (var (_, model) in scaled)
        {
            model.Follow(change);
        }
    }

    /// <summary>Takes the resolutions and memories of another model of the same sources, for the solvers that both have.</summary>
    public void TakeOver(WakeModel other)
    {
        for (var i = 0; i < convolved.Length; i++)
        {
            if (Array.Find(other.convolved, choice => choice.Solver == convolved[i].Solver) is { } same)
            {
                convolved[i].TakeOver(same);
                tapSources[i] = convolved[i].Source;
            }
        }

        foreach (var (own, theirs) in scaled.Zip(other.scaled))
        {
            own.Model.TakeOver(theirs.Model);
        }
    }

    public void Keep(StateStream state)
    {
        for (var i = 0; i < convolved.Length; i++)
        {
            convolved[i].Keep(state);
            tapSources[i] = convolved[i].Source;
        }

        foreach (var (_, model) in scaled)
        {
            model.Keep(state);
        }
    }

    /// <summary>A source's own solver, or the default for its kind.</summary>
    /// <exception cref="InputException">The solver does not suit the source.</exception>
    public static Solver SolverOf(IImpedance source)
    {
        source = SolverRule.Unscaled(source);
        var solver = source.Solver ?? source switch
        {
            Resonator or TunedResonator => Solver.Phasor,
            IInductive => Solver.Derivative,
            ResistiveWall => Solver.WallPoles,
            ImpedanceTable => Solver.TablePoles,
            IWake => Solver.TimeDomain(),
            _ => Solver.FrequencyDomain(),
        };
        var isResonator = source is Resonator or TunedResonator;
        var needs = solver.Kind switch
        {
            SolverKind.Phasor or SolverKind.SemiAnalytic or SolverKind.Music when !isResonator => "a resonator",
            SolverKind.Derivative when source is not IInductive => "a constant Z/n or space charge",
            SolverKind.TimeDomain when source is not IWake => "a source with a wake",
            _ => null,
        };
        if (needs is not null)
        {
            throw new InputException(
                $"{solver} needs {needs}, which a {source.GetType().Name} is not. " +
                "Leave Solver unset, or use Solver.FrequencyDomain(), which suits every source.");
        }

        return solver;
    }

    /// <summary>New solvers, with no history, for all sources but the unbinned.</summary>
    public IEnumerable<IWakeSolver> CreateSolvers()
    {
        // Tuned resonators get a solver apart from the fixed ones, since tuning one remakes the numbers of all in its solver.
        foreach (var kind in groups[Solver.Phasor].GroupBy(source => source is TunedResonator))
        {
            yield return new PhasorSolver(kind);
        }

        if (groups.Contains(Solver.SemiAnalytic))
        {
            yield return new PhasorSolver(Of<Resonator>(Solver.SemiAnalytic), linearCurrent: true);
        }

        if (groups.Contains(Solver.WallPoles))
        {
            yield return new PhasorSolver(groups[Solver.WallPoles]);
        }

        if (OwnTables.Any(table => table.Fit.Modes.Length > 0))
        {
            yield return new PhasorSolver(OwnTables);
        }

        if (groups.Contains(Solver.Derivative))
        {
            yield return new DerivativeSolver(Of<IInductive>(Solver.Derivative));
        }

        if (convolved.Length > 0)
        {
            yield return new ConvolutionSolver(tapSources);
        }

        if (scaled.Length > 0)
        {
            var parts = scaled.SelectMany(part => part.Model.CreateSolvers().Select(solver => (part.Factor, solver)));
            yield return new ScaledSolver([.. parts]);
        }
    }

    /// <summary>A line for each solver: its sources, and the resolution and memory chosen.</summary>
    public IEnumerable<string> Describe(BinGrid grid)
    {
        foreach (var group in groups)
        {
            var kinds = group.CountBy(source => SolverRule.Unscaled(source).GetType().Name);
            var names = string.Join(", ", kinds.Select(kind => Invariant($"{kind.Value} × {kind.Key}")));
            yield return $"{names}: {DescribeSolver(group.Key, grid)}";
        }

        foreach (var line in scaled.SelectMany(part => part.Model.Describe(grid)))
        {
            yield return $"{line}; scaled in time";
        }
    }

    private static SolverRule RuleFor(in Passage passage) => new(passage.SincePrevious - passage.Grid.Layout.Span * passage.Grid.Width);

    private string DescribeSolver(Solver solver, BinGrid grid) => solver.Kind switch
    {
        SolverKind.Phasor => "phasor recursion, unlimited memory",
        SolverKind.SemiAnalytic => "semi-analytic recursion, unlimited memory",
        SolverKind.Music => "MuSiC, particle by particle, unlimited memory",
        SolverKind.Derivative => "derivative of the profile",
        SolverKind.Periodic => "periodic, at the revolution harmonics",
        SolverKind.WallPoles => "poles by phasor recursion, unlimited memory",
        SolverKind.TablePoles => DescribeTables(tapSources.OfType<RemainderTapSource>().Single(), grid),
        _ => DescribeTaps(convolved.First(choice => choice.Solver == solver).Source, grid),
    };

    private static string DescribeTables(RemainderTapSource source, BinGrid grid)
    {
        var poles = source.Tables.Sum(table => table.PolesCarried(grid.Width));
        var ringing = poles == 0 ? "no poles; all" : $"{Format.Count(poles, "pole")} with unlimited memory; the rest";
        var completed = source.Tables.Any(table => table.IsCompleted) ? "; Im Z by Kramers–Kronig" : "";
        var where = source.ShortLength is { } length
            ? $"within a turn, at a resolution of {Format.Quantity(1 / (length * grid.Width), "Hz", 3)}"
            : "at the revolution harmonics";
        return $"{ringing} {where}{completed}";
    }

    private static string DescribeTaps(TapSource source, BinGrid grid)
    {
        var memory = $"{Format.Count(source.TurnsOn(grid.Layout), "earlier turn")} kept";
        if (source is not FrequencyTapSource spectral)
        {
            return $"time domain, {memory}";
        }

        var length = spectral.Length(grid.Layout);
        var resolution = Format.Quantity(1 / (length * grid.Width), "Hz", 3);
        return $"frequency domain, {Format.Count(length, "point")} (resolution {resolution}), {memory}";
    }

    private void FitOwn(ConvolutionTrial trial)
    {
        for (var i = 0; i < convolved.Length; i++)
        {
            convolved[i].Fit(trial);
            tapSources[i] = convolved[i].Source;
        }
    }

    private T[] Of<T>(Solver solver) => [.. groups[solver].Cast<T>()];
}
