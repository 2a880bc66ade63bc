namespace Blond;

/// <summary>
/// The solvers chosen for the impedances of one station, without any history. Sources that share a solver share its work.
/// </summary>
internal sealed class WakeModel
{
    /// <summary>A resonator has died within a turn after this many decay times, to a part in 10⁹.</summary>
    public const double DecayTimesToDie = 21;

    /// <summary>Up to this many bins from head to tail, a transform of Z across the gaps is quickly made.</summary>
    private const int ShortSpan = 1 << 15;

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
    public WakeModel(IReadOnlyList<IImpedance> sources, Passage passage, ConvolutionTrial trial, bool sharpens = false)
    {
        Sharpens = sharpens;
        var scaledInTime = sources.OfType<ScaledImpedance>().Where(source => source.IsSolvedApart);
        var byFactor = scaledInTime.GroupBy(source => source.Factor, source => source.Source);
        scaled = [.. byFactor.Select(group => (group.Key, new WakeModel([.. group], passage, trial, sharpens)))];
        if (scaled.Any(part => part.Model.Unbinned.Length > 0))
        {
            throw new InputException(
                "A resonator with Solver.Music is scaled in time, which that solver cannot follow. " +
                "Leave its Solver unset, or scale it by a constant.");
        }

        IImpedance[] own = [.. sources.Where(source => ReferenceEquals(source, ScaledImpedance.Solved(source)))];
        var anyIsConvolved = own.Select(SolverOf).Any(ConvolutionChoice.Convolves);
        groups = own.ToLookup(source => SolverForBeam(source, passage, anyIsConvolved));

        var convolvedGroups = groups.Where(group => ConvolutionChoice.Convolves(group.Key));
        convolved = [.. convolvedGroups.Select(group => new ConvolutionChoice(group.Key, [.. group], passage, sharpens))];
        tapSources = new TapSource[convolved.Length];
        FitOwn(trial);
    }

    /// <summary>Whether the solvers get their charges through <see cref="Sharpening"/>, as they do on the default grid.</summary>
    public bool Sharpens { get; }

    /// <summary>The groups of sources that are convolved.</summary>
    public ConvolutionChoice[] Convolved => [.. convolved, .. scaled.SelectMany(part => part.Model.convolved)];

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
        source = Unscaled(source);
        var solver = source.Solver ?? source switch
        {
            Resonator or TunedResonator => Solver.Phasor,
            IInductive => Solver.Derivative,
            IWake and not ResistiveWall => Solver.TimeDomain(),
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
            var kinds = group.CountBy(source => Unscaled(source).GetType().Name);
            var names = string.Join(", ", kinds.Select(kind => Invariant($"{kind.Value} × {kind.Key}")));
            yield return $"{names}: {DescribeSolver(group.Key, grid)}";
        }

        foreach (var line in scaled.SelectMany(part => part.Model.Describe(grid)))
        {
            yield return $"{line}; scaled in time";
        }
    }

    private static IImpedance Unscaled(IImpedance source) => (source as ScaledImpedance)?.Source ?? source;

    /// <summary>
    /// <see cref="SolverOf"/>, unless the user has left the choice open and this beam makes the time domain cheaper.
    /// </summary>
    private static Solver SolverForBeam(IImpedance source, Passage passage, bool anyIsConvolved)
    {
        // A resonator that dies between two passages can join a convolution that is made anyway.
        var layout = passage.Grid.Layout;
        var silence = passage.SincePrevious - layout.Span * passage.Grid.Width;
        if (anyIsConvolved && source is Resonator { Solver: null } resonator && DecayTimesToDie * resonator.DecayTime < silence)
        {
            return Solver.TimeDomain();
        }

        // Taps from Z cost as much for a gap as for a bunch; those from the wake are made only where they are needed.
        var hasLongGaps = layout.Span > Math.Max(ShortSpan, 2L * layout.Bins);
        if (hasLongGaps && Unscaled(source) is ResistiveWall { Solver: null })
        {
            return Solver.TimeDomain();
        }

        return SolverOf(source);
    }

    private string DescribeSolver(Solver solver, BinGrid grid) => solver.Kind switch
    {
        SolverKind.Phasor => "phasor recursion, unlimited memory",
        SolverKind.SemiAnalytic => "semi-analytic recursion, unlimited memory",
        SolverKind.Music => "MuSiC, particle by particle, unlimited memory",
        SolverKind.Derivative => "derivative of the profile",
        SolverKind.Periodic => "periodic, at the revolution harmonics",
        _ => DescribeTaps(convolved.First(choice => choice.Solver == solver).Source, grid),
    };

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
