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
    private const int TurnsAlwaysAllowed = 1000;
    private const int MostStoredBins = 1 << 23;
    private const int LongestDefaultLength = 1 << 24;

    // From this length on a transform of Z is so slow that a fit avoids doubling it.
    private const int SlowLength = 1 << 20;

    // Up to this many bins in a turn a table's remainder is read at every harmonic. Above it, a trial starts from an eighth as many.
    private const int SmallRing = 1 << 17;

    public ConvolutionChoice(Solver solver, IImpedance[] sources, Passage passage, ConvolutionTrial trial, bool isSharpened)
    {
        SplitTable Split(ImpedanceTable table) => SplitTable.Of(table, passage.Ring.RevolutionPeriod, trial.BunchLength);

        Solver = solver;
        Source = solver.Kind switch
        {
            SolverKind.TimeDomain => new WakeTapSource([.. sources.Cast<IWake>()]),
            SolverKind.FrequencyDomain => new FrequencyTapSource(sources, LengthOf(solver.Resolution, passage.Grid.Width)),
            SolverKind.TablePoles => new RemainderTapSource([.. sources.Cast<ImpedanceTable>().Select(Split)], duration: 0),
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
        solver.Kind is SolverKind.TimeDomain or SolverKind.FrequencyDomain or SolverKind.Periodic or SolverKind.TablePoles;

    /// <summary>The fewest turns after which the resonators among the sources have fallen to 1%.</summary>
    public double TurnsToDecay(double period) => Math.Max(0, Math.Ceiling(DecayTimesKept * Source.DecayTime / period) - 1);

    /// <summary>Raises what the user has left open, as far as this beam needs. Nothing is ever lowered.</summary>
    public void Fit(ConvolutionTrial trial)
    {
        // Only a transform of Z has a resolution to choose, and the periodic taps hold all earlier turns already.
        ResolutionSuffices = Source is not FrequencyTapSource;
        MemorySuffices = Source is PeriodicTapSource or RemainderTapSource;
        if (Source is RemainderTapSource remainder)
        {
            FitDuration(remainder, trial);
        }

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

    /// <summary>Takes the resolution and the memory that another choice of the same solver has reached.</summary>
    public void TakeOver(ConvolutionChoice other)
    {
        if ((Source, other.Source) is (FrequencyTapSource own, FrequencyTapSource theirs))
        {
            Source = own.WithLength(theirs.LeastLength);
        }

        Source.Turns = other.Source.Turns;
    }

    /// <summary>A source that is as stored stays the same object, since solvers that have been restored already may refer to it.</summary>
    public void Keep(StateStream state)
    {
        if (Source is RemainderTapSource remainder)
        {
            var tables = Array.ConvertAll(remainder.Tables, table => table.Kept(state));
            var duration = state.Kept(remainder.Duration);
            if (duration != remainder.Duration || !tables.SequenceEqual(remainder.Tables))
            {
                Source = new RemainderTapSource(tables, duration) { AveragesOverSpline = remainder.AveragesOverSpline };
            }
        }

        if (Source is FrequencyTapSource spectral)
        {
            var leastLength = state.Kept(spectral.LeastLength);
            if (leastLength != spectral.LeastLength)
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

    /// <summary>Doubles the time that a remainder is taken to last until the voltage settles, or else reads all harmonics.</summary>
    private void FitDuration(RemainderTapSource source, ConvolutionTrial trial)
    {
        var width = trial.Passage.Grid.Width;
        source.Prepare(trial.Passage);
        if (source.Duration == 0)
        {
            source = source.Lasting(source.BinsPerPeriod <= SmallRing ? double.PositiveInfinity : SmallRing / 8 * width);
            source.Prepare(trial.Passage);
        }

        // The trials can miss a narrow peak that lies between their frequencies, but the fit has seen it.
        var late = source.ShortLength is null ? 0 : source.Tables.Sum(table => trial.Late(table).Voltage);
        double[]? voltage = null;
        while (source.ShortLength is { } length && length < RemainderTapSource.LongestLength)
        {
            voltage ??= trial.Voltage(source);
            var allowed = ResolutionGoal * trial.Peak(voltage);
            var longer = source.Lasting(late > allowed ? double.PositiveInfinity : 2 * length * width);
            longer.Prepare(trial.Passage);
            if (longer.ShortLength is not null && late <= allowed)
            {
                var finer = trial.Voltage(longer);
                if (trial.Peak([.. finer.Zip(voltage, (fine, coarse) => fine - coarse)]) <= allowed)
                {
                    break;
                }

                voltage = finer;
            }

            source = longer;
        }

        Source = source;
    }

    private void FitMemory(ConvolutionTrial trial)
    {
        var allowed = MemoryGoal * trial.Peak(trial.Voltage(Source));
        var samples = trial.Memory(Source, negligible: allowed / 4);
        var sufficient = samples.Where(sample => sample.LeftOut <= allowed);
        var fewestSufficient = sufficient.Select(sample => sample.Turns).FirstOrDefault(int.MaxValue);
        var needed = Math.Max(fewestSufficient, TurnsToDecay(trial.Passage.SincePrevious));
        var affordable = Math.Clamp(MostStoredBins / trial.Passage.Grid.Layout.Span, TurnsAlwaysAllowed, Solver.MostTurns);
        MemorySuffices = needed <= affordable;
        Source.Turns = Math.Max(Source.Turns, MemorySuffices ? (int)needed : TurnsAlwaysAllowed);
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
