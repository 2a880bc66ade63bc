using System.Runtime.InteropServices;

namespace Blond;

/// <summary>One convolution by FFT for all the sources of a station that need one, with the earlier turns that they keep.</summary>
/// <remarks>
/// The memory holds profiles, not voltages. At a constant period their spectra are used again as they are. Otherwise each is
/// deposited on the present bins, always from the stored original, so that the error of one deposit never accumulates.
/// </remarks>
/// <param name="sources">What is convolved. Its owner may replace an entry between two passages.</param>
internal sealed partial class ConvolutionSolver(TapSource[] sources) : IWakeSolver
{
    /// <summary>The latest first.</summary>
    private readonly List<StoredProfile> history = [];
    private StoredProfile present = new();
    private ConvolutionPlan? plan;
    private double sincePrevious;
    private int turnsKept;

    /// <summary>In a solver from <see cref="Alone"/>, the taps that its own were taken from, and the turns that those kept.</summary>
    private (TapSource Source, int Turns) parent;

    // For the energy gains: a solver of each source alone, and its voltage.
    private readonly Dictionary<IImpedance, ConvolutionSolver> solversAlone = new(ReferenceEqualityComparer.Instance);
    private double[] voltageAlone = [];

    /// <summary>The stored passages, the latest first. Each has its time in s before the latest one.</summary>
    public IEnumerable<(BinGrid Grid, double[] Charge, double Age)> History =>
        history.Select(profile => (profile.Grid, profile.Charge, profile.Age));

    /// <summary>Whether the history holds as many turns as are kept.</summary>
    public bool HasFullHistory => history.Count >= turnsKept;

    public void AddVoltage(in Passage passage, ReadOnlySpan<double> charge, Span<double> voltage)
    {
        PrepareSources(passage);
        sincePrevious = passage.SincePrevious;
        var current = plan is not null && StillHolds(plan, passage.Grid) ? plan : Plan(passage.Grid);
        present.Take(passage.Grid, charge);
        Convolve(current, passage, voltage);
    }

    public bool Remembers(in Passage passage)
    {
        PrepareSources(passage);
        return Math.Max(turnsKept, TurnsKept(passage.Grid.Layout)) > 0;
    }

    public void Commit()
    {
        if (turnsKept == 0)
        {
            return;
        }

        foreach (var profile in history)
        {
            profile.Age += sincePrevious;
        }

        // Once the history is full, its oldest profile lends its arrays to the next passage.
        var spare = history.Count < turnsKept ? new StoredProfile() : history[^1];
        if (history.Count == turnsKept)
        {
            history.RemoveAt(turnsKept - 1);
        }

        history.Insert(0, present);
        present = spare;
    }

    public void StartSteady(in Passage passage, ReadOnlySpan<double> charge)
    {
        PrepareSources(passage);
        var count = TurnsKept(passage.Grid.Layout);
        ResizeHistory(count);
        for (var turn = 0; turn < count; turn++)
        {
            history[turn].Take(passage.Grid, charge);
            history[turn].Age = turn * passage.SincePrevious;
        }
    }

    public void Follow(in BinChange change)
    {
        foreach (var profile in history)
        {
            // Where the windows have only grown, a stored profile stays on its own.
            if (change.Halvings != 0 || !change.Layout.Covers(profile.Grid.Layout))
            {
                var age = profile.Age;
                profile.Take(change.Of(profile.Grid), change.Carry(profile.Grid, profile.Charge));
                profile.Age = age;
            }
        }

        if (change.Halvings != 0)
        {
            plan = null;
        }
    }

    /// <remarks>The sources share their taps, so each is solved once more by itself, from a copy of the history.</remarks>
    /// <inheritdoc/>
    public void AddEnergyGains(in Passage passage, ReadOnlySpan<double> charge, in Witness witness)
    {
        Array.Resize(ref voltageAlone, charge.Length);
        for (var index = 0; index < witness.Sources.Length; index++)
        {
            if (witness.Sources[index] is { } source && Alone(source) is { } alone)
            {
                Array.Clear(voltageAlone);
                alone.AddVoltage(passage, charge, voltageAlone);
                witness.Gains[index] += Spans.Dot(witness.Charge, voltageAlone);
            }
        }
    }

    /// <summary>Replaces the history by as much of another solver's as the sources need for a passage.</summary>
    public void TakeHistory(ConvolutionSolver other, in Passage passage)
    {
        PrepareSources(passage);
        CopyHistory(other, Math.Min(other.history.Count, TurnsKept(passage.Grid.Layout)));
        plan = null;
    }

    public void Keep(StateStream state)
    {
        state.Keep(ref turnsKept);
        var profiles = state.KeptList(history, profile => (profile ?? new StoredProfile()).Kept(state));
        history.Clear();
        history.AddRange(profiles);
        var hasPlan = state.Kept(plan is not null);
        plan = hasPlan ? ConvolutionPlan.Kept(state, plan, sources) : null;
    }

    /// <summary>Whether a distance in bins is no more than the rounding of a delay.</summary>
    private static bool IsRounding(double miss, double delay) => Math.Abs(miss) <= 1e-7 + 1e-13 * Math.Abs(delay);

    /// <summary>A solver of one source, with a copy of its history; null if the source is not among these.</summary>
    private ConvolutionSolver? Alone(IImpedance source)
    {
        if (TapsOf(source) is not { } shared)
        {
            return null;
        }

        if (!solversAlone.TryGetValue(source, out var alone) || alone.parent != (shared, shared.Turns))
        {
            var own = shared.Only(source);
            own.AveragesOverSpline = shared.AveragesOverSpline;
            own.Turns = shared.Turns;
            alone = new ConvolutionSolver([own]) { parent = (shared, shared.Turns) };
            solversAlone[source] = alone;
        }

        var count = history.Count == 0 ? 0 : Math.Min(history.Count, shared.TurnsOn(history[0].Grid.Layout));
        alone.CopyHistory(this, count);
        return alone;
    }

    private TapSource? TapsOf(IImpedance source)
    {
        foreach (var taps in sources)
        {
            if (taps.Sources.Contains(source, ReferenceEqualityComparer.Instance))
            {
                return taps;
            }
        }

        return null;
    }

    private void PrepareSources(in Passage passage)
    {
        foreach (var source in sources)
        {
            source.Prepare(passage);
        }
    }

    private int TurnsKept(BinLayout layout)
    {
        var most = 0;
        foreach (var source in sources)
        {
            most = Math.Max(most, source.TurnsOn(layout));
        }

        return most;
    }

    private void CopyHistory(ConvolutionSolver other, int count)
    {
        ResizeHistory(count);
        for (var turn = 0; turn < count; turn++)
        {
            history[turn].Take(other.history[turn].Grid, other.history[turn].Charge);
            history[turn].Age = other.history[turn].Age;
        }
    }

    /// <summary>Gives the history so many profiles. Those that it has stay, so that their arrays are used again.</summary>
    private void ResizeHistory(int count)
    {
        CollectionsMarshal.SetCount(history, count);
        for (var turn = 0; turn < count; turn++)
        {
            history[turn] ??= new StoredProfile();
        }
    }

    /// <summary>How many bins of the present width lie between a bin of an earlier turn and the present bin of that number.</summary>
    private double Delay(BinGrid grid, int turn, double bin)
    {
        if (turn == 0 || turn > history.Count)
        {
            return turn * sincePrevious / grid.Width;
        }

        var then = history[turn - 1].Grid;
        var age = history[turn - 1].Age + sincePrevious;
        return (age + (grid.Origin - then.Origin) + (bin + 0.5) * (grid.Width - then.Width)) / grid.Width;
    }

    /// <summary>Whether a plan suits the sources and the bins, and every stored profile still lies within its margin.</summary>
    private bool StillHolds(ConvolutionPlan current, BinGrid grid) =>
        current.Suits(sources, grid) && LargestMiss(grid, current.Margin) <= Math.Max(0, current.Margin - 1);

    /// <summary>
    /// The largest distance, in bins, of a stored bin from where <paramref name="delays"/> have it, or else the plan.
    /// Without a margin, a distance that is rounding alone counts as zero.
    /// </summary>
    private double LargestMiss(BinGrid grid, int margin, double[]? delays = null)
    {
        var largest = 0.0;
        for (var turn = 1; turn <= history.Count; turn++)
        {
            var planned = delays?[turn] ?? plan!.Delay(turn);
            var missOfHead = Math.Abs(Delay(grid, turn, grid.Layout.Start) - planned);
            var missOfTail = Math.Abs(Delay(grid, turn, grid.Layout.Start + grid.Layout.Span) - planned);
            var miss = Math.Max(missOfHead, missOfTail);
            if (margin != 0 || !IsRounding(miss, planned))
            {
                largest = Math.Max(largest, miss);
            }
        }

        return largest;
    }

    private ConvolutionPlan Plan(BinGrid grid)
    {
        var layout = grid.Layout;
        turnsKept = Math.Max(history.Count, TurnsKept(layout));
        var needsWholeLags = sources.Any(source => source.WholeLags && source.Acts(1, layout.Closed));
        var middleBin = layout.Start + layout.Span / 2.0;
        var delays = new double[turnsKept + 1];
        for (var turn = 0; turn <= turnsKept; turn++)
        {
            var delay = Delay(grid, turn, middleBin);
            delays[turn] = needsWholeLags ? Math.Round(delay) : delay;
        }

        // The period has changed if the plan had a margin, or if it still suits and so is replaced only for a profile that misses.
        // From then on a generous margin puts off the next plan.
        var miss = LargestMiss(grid, margin: 0, delays);
        var periodHasChanged = plan is not null && (plan.Margin != 0 || plan.Suits(sources, grid));
        var margin = 0;
        if (miss != 0 || periodHasChanged)
        {
            margin = (int)Math.Max(2 * miss + 4, layout.Windows.Min(window => window.Bins) / 4);
        }

        plan = new ConvolutionPlan(sources, grid, delays, margin, previous: plan);
        return plan;
    }
}
