namespace Blond;

/// <summary>
/// Sources that are convolved under one solver, with the resolution and the memory that the user gave or that the beam needs.
/// </summary>
internal sealed class ConvolutionChoice
{
    /// <summary>What may wrap around, as a share of the peak voltage of one passage.</summary>
    public const double ResolutionGoal = 1e-4;

    /// <summary>What the turns left out may add, as a share of the peak voltage of one passage.</summary>
    public const double MemoryGoal = 1e-3;

    /// <summary>
    /// A resonator is followed until it has fallen to 1%, however weak: it can drive an instability that the peak does not show.
    /// </summary>
    public const double DecayTimesKept = 4.61;

    /// <summary>The longest transform of Z that a solver may have.</summary>
    public const int LongestLength = Tiling.LongestTransform / 2;

    // The limits of what a fit chooses by itself. The user may ask for more.
    private const int MostDefaultTurns = 1000;
    private const int LongestDefaultLength = 1 << 24;

    // From this length on a transform of Z is so slow that a fit avoids doubling it.
    private const int SlowLength = 1 << 20;

    public ConvolutionChoice(Solver solver, IImpedance[] sources, Passage passage, bool isSharpened)
    {
        Solver = solver;
        Source = solver.Kind switch
        {
            SolverKind.TimeDomain => new WakeTapSource([.. sources.Cast<IWake>()]),
            SolverKind.FrequencyDomain => new FrequencyTapSource(sources, LengthOf(solver.Resolution, passage.Grid.Width)),
            _ => new PeriodicTapSource(sources),
        };
        Source.Turns = solver.Turns ?? 0;
        Source.AveragesOverSpline = isSharpened;
    }

    /// <summary>The solver that the sources asked for or were given.</summary>
    public Solver Solver { get; }

    public TapSource Source { get; private set; }

    /// <summary>Whether the latest fit has shown that nothing wraps around.</summary>
    public bool ResolutionSuffices { get; private set; }

    /// <summary>Whether the latest fit has shown that the turns left out do not matter.</summary>
    public bool MemorySuffices { get; private set; }

    public static bool Convolves(Solver solver) =>
        solver.Kind is SolverKind.TimeDomain or SolverKind.FrequencyDomain or SolverKind.Periodic;

    /// <summary>The fewest turns after which the resonators among the sources have fallen to 1%.</summary>
    public double TurnsToDecay(double period) => Math.Max(0, Math.Ceiling(DecayTimesKept * Source.DecayTime / period) - 1);

    /// <summary>Raises what the user has left open, as far as this beam needs. Nothing is ever lowered.</summary>
    public void Fit(ConvolutionTrial trial)
    {
        // Only a transform of Z has a resolution to choose, and the periodic taps hold all earlier turns already.
        ResolutionSuffices = Source is not FrequencyTapSource;
        MemorySuffices = Source is PeriodicTapSource;
        if (Source is FrequencyTapSource spectral && Solver.Resolution is null)
        {
            FitLength(spectral, trial);
        }

        if (!MemorySuffices && Solver.Turns is null)
        {
            FitMemory(trial);
        }
    }

    /// <summary>Keeps the resolution in Hz on bins of another width, as far as the longest transform allows.</summary>
    public void Follow(in BinChange change)
    {
        if (Source is FrequencyTapSource spectral && change.Halvings != 0)
        {
            Source = spectral.WithLength((int)Math.Clamp(spectral.LeastLength / change.WidthRatio, 1, LongestLength));
        }
    }

    public void Keep(StateStream state)
    {
        if (Source is FrequencyTapSource spectral)
        {
            var leastLength = state.Kept(spectral.LeastLength);
            if (state.IsRestoring)
            {
                Source = spectral.WithLength(leastLength);
            }
        }

        ResolutionSuffices = state.Kept(ResolutionSuffices);
        MemorySuffices = state.Kept(MemorySuffices);
        Source.Keep(state);
    }

    /// <summary>The shortest transform that has a resolution in Hz, on bins of a width in s; 1 if none is asked for.</summary>
    private static int LengthOf(double? resolution, double width)
    {
        if (resolution is not { } step)
        {
            return 1;
        }

        // Rounding must not double a length that the resolution names exactly.
        var length = Math.Ceiling(1 / (step * width) - 1e-6);
        if (!(length <= LongestLength))
        {
            var finest = 1.01 / (LongestLength * width);
            throw new InputException(
                $"A resolution of {Format.Quantity(step, "Hz")} needs {Format.Plain(length, digits: 3)} frequencies " +
                $"with bins of {Format.Quantity(width, "s")}. " +
                $"Ask for {Format.Quantity(finest, "Hz", 3)} or more, or describe narrow peaks by resonators.");
        }

        return (int)BitOperations.RoundUpToPowerOf2((uint)length);
    }

    private void FitMemory(ConvolutionTrial trial)
    {
        var allowed = MemoryGoal * trial.Peak(trial.Voltage(Source));
        var samples = trial.Memory(Source, negligible: allowed / 4);
        var sufficient = samples.Where(sample => sample.LeftOut <= allowed);
        var fewestSufficient = sufficient.Select(sample => sample.Turns).FirstOrDefault(int.MaxValue);
        var needed = Math.Max(fewestSufficient, TurnsToDecay(trial.Passage.SincePrevious));
        Source.Turns = (int)Math.Clamp(needed, Source.Turns, MostDefaultTurns);
        MemorySuffices = needed <= MostDefaultTurns;
    }

    private void FitLength(FrequencyTapSource source, ConvolutionTrial trial)
    {
        var layout = trial.Passage.Grid.Layout;
        var width = trial.Passage.Grid.Width;
        var longest = Math.Clamp(4 * layout.Span, LongestDefaultLength, LongestLength);

        // The transform must hold the turns that the user keeps, and the decay of the resonators.
        var binsOfTurnsKept = (Solver.Turns ?? 0) * trial.Passage.SincePrevious / width + 2 * layout.Span;
        var binsToDecay = DecayTimesKept * source.DecayTime / width;
        var needed = Math.Max(binsOfTurnsKept, binsToDecay);
        var least = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(Math.Min(needed, longest)));
        if (least > source.Length(layout))
        {
            source = source.WithLength(least);
            Source = source;
        }

        // A long train needs millions of frequencies, and twice as many would take seconds only to show that its wake is short.
        var isSlow = source.Length(layout) >= Math.Max(SlowLength, needed);
        if (isSlow && trial.OldestPeak(source) <= ResolutionGoal * trial.Peak(trial.Voltage(source)))
        {
            ResolutionSuffices = true;
            return;
        }

        foreach (var (candidate, change, peak) in trial.Doublings(source, Math.Max(longest, source.Length(layout))))
        {
            Source = candidate;
            if (change <= ResolutionGoal * peak)
            {
                ResolutionSuffices = needed <= candidate.Length(layout);
                return;
            }
        }
    }
}
