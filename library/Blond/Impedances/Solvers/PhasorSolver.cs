using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>
/// Resonators and other poles by recursion: each mode keeps one phasor, which turns and decays from bin to bin, across gaps and
/// from turn to turn.
/// </summary>
/// <remarks>
/// At a bin, the phasor holds the charge two or more bins ahead; the three nearer bins act through taps summed over the modes.
/// Times are kept relative to the last passage, since ω_r times the absolute time would lose its digits.
/// </remarks>
internal sealed partial class PhasorSolver : IWakeSolver
{
    /// <summary>A mode that decays this many times within a bin acts through the near taps alone, to a part in 10⁹.</summary>
    private const double DecaysToVanish = 30;

    private readonly (IImpedance Source, ResonantMode[] Modes)[] sources;
    private readonly ResonantMode[] modes;
    private readonly bool linearCurrent;
    private readonly bool isBandLimited;

    /// <summary>Where the modes of each source begin, and how many it has.</summary>
    private readonly Dictionary<IImpedance, (int First, int Count)> modesOfSource = new(ReferenceEqualityComparer.Instance);

    // The factor on each phasor from one bin to the next, and what a unit charge adds to it two bins later.
    private readonly Phasors step;
    private readonly Phasors feed;
    private readonly PhasorRecursion recursion;

    // The factor on each phasor from the end of one passage to the first bin of the next, and the time that it was made for.
    private readonly Phasors turnGap;
    private double turnGapTime = double.NaN;

    // The factor across each distinct gap between windows, its length in bins, and which of them follows each window.
    private Phasors[] gaps = [];
    private long[] gapLengths = [];
    private int[] gapAfter = [];

    // The taps in V/C of the charge in the next bin, in the bin itself and in the bin before: summed, and for each mode.
    private (double Ahead, double Own, double Behind) nearTaps;
    private readonly (double Ahead, double Own, double Behind)[] nearTapsOfModes;

    // The bins that step, feed, gaps and nearTaps were made for.
    private (BinLayout? Layout, double Width) prepared;

    // The phasors after the last committed passage, and after the passage solved last.
    private Phasors past;
    private Phasors present;

    // The Δt at which those phasors hold. On a closed grid they lack the charge of the last bin, which is given beside it.
    private (double Time, double LastCharge) pastEnd;
    private (double Time, double LastCharge) presentEnd;

    /// <param name="sources">Walls, or resonators that are all fixed or all tuned: tuning one remakes the numbers of all.</param>
    /// <param name="linearCurrent">
    /// Whether the current is linear between the bin centres (the semi-analytic solver), or a quadratic spline.
    /// </param>
    public PhasorSolver(IEnumerable<IImpedance> sources, bool linearCurrent = false)
        : this([.. sources.Select(source => (source, ModesOf(source)))], linearCurrent, isBandLimited: false)
    {
    }

    /// <summary>For the poles of tables. Those that the bins do not carry are left to the tables' remainders.</summary>
    public PhasorSolver(IEnumerable<SplitTable> tables)
        : this([.. tables.Select(table => (table.Source, table.Fit.Modes))], linearCurrent: false, isBandLimited: true)
    {
    }

    private PhasorSolver(
        (IImpedance Source, ResonantMode[] Modes)[] sources, bool linearCurrent, bool isBandLimited, ResonantMode[]? bareModes = null)
    {
        this.sources = sources;
        this.linearCurrent = linearCurrent;
        this.isBandLimited = isBandLimited;
        modes = bareModes ?? [.. sources.SelectMany(part => part.Modes)];
        step = new Phasors(modes.Length);
        feed = new Phasors(modes.Length);
        recursion = new PhasorRecursion(modes.Length);
        turnGap = new Phasors(modes.Length);
        past = new Phasors(modes.Length);
        present = new Phasors(modes.Length);
        nearTapsOfModes = new (double, double, double)[modes.Length];
        var first = 0;
        foreach (var (source, own) in sources)
        {
            modesOfSource.TryAdd(source, (first, own.Length));
            first += own.Length;
        }
    }

    /// <summary>Each mode's voltage lost, in V, after the last passage, and the Δt in s of that passage at which it holds.</summary>
    public (Complex[] Phasors, double Time) History
    {
        get
        {
            var phasors = new Complex[modes.Length];
            for (var m = 0; m < modes.Length; m++)
            {
                phasors[m] = HistoryOf(m).Phasor;
            }

            return (phasors, pastEnd.Time);
        }
    }

    /// <summary>The <see cref="History"/> of one mode.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Complex Phasor, double Time) HistoryOf(int mode) =>
        (past[mode] + (pastEnd.LastCharge == 0 ? Complex.Zero : PhasorOfLastCharge(mode)), pastEnd.Time);

    public bool Remembers(in Passage passage)
    {
        // A voltage that is held would keep the guests of an earlier turn.
        if (hasGuests)
        {
            return true;
        }

        var silence = passage.SincePrevious - passage.Grid.Layout.Span * passage.Grid.Width;
        foreach (var mode in modes)
        {
            if (-mode.Rate.Real * silence <= WakeModel.DecayTimesToDie)
            {
                return true;
            }
        }

        return false;
    }

    public void Commit()
    {
        (past, present) = (present, past);
        pastEnd = presentEnd;
        guests?.Phasors.Clear();
        hasGuests = false;
    }

    /// <summary>
    /// A phasor is a voltage, whatever the bins. Only the last bin of a closed grid, which is yet to be fed, has a width.
    /// </summary>
    public void Follow(in BinChange change)
    {
        if (change.Halvings == 0 || pastEnd.LastCharge == 0)
        {
            return;
        }

        // The last of the new bins keeps the line density, and the phasors take the rest of the charge.
        Tune(change.Ring);
        var newLastCharge = pastEnd.LastCharge * change.WidthRatio;
        var rest = pastEnd.LastCharge - newLastCharge;
        for (var m = 0; m < modes.Length; m++)
        {
            // The last bin lies one bin before the phasors. A mode that dies within it is left out, as in PhasorOfLastCharge.
            var isCarried = !isBandLimited || SplitTable.IsCarried(modes[m], change.EarlierWidth);
            if (isCarried && -modes[m].Rate.Real * change.EarlierWidth <= 2)
            {
                past[m] += rest * modes[m].FarSmoothed(1, change.EarlierWidth);
            }
        }

        pastEnd.LastCharge = newLastCharge;
    }

    /// <summary>Whether another solver has any of these sources.</summary>
    public bool SharesSourcesWith(PhasorSolver other) => sources.Any(part => other.modesOfSource.ContainsKey(part.Source));

    /// <summary>Takes the phasors that another solver has for the same sources. Those of any other source start from zero.</summary>
    public void TakeHistory(PhasorSolver other)
    {
        pastEnd = other.pastEnd;
        var mode = 0;
        foreach (var (source, ownModes) in sources)
        {
            var isShared = other.modesOfSource.TryGetValue(source, out var theirs);
            for (var m = 0; m < ownModes.Length; m++)
            {
                past[mode++] = isShared ? other.past[theirs.First + m] : 0;
            }
        }
    }

    public void Keep(StateStream state)
    {
        state.Keep(ref pastEnd.Time);
        state.Keep(ref pastEnd.LastCharge);
        for (var m = 0; m < modes.Length; m++)
        {
            past[m] = state.Kept(past[m]);
        }
    }

    public void StartSteady(in Passage passage, ReadOnlySpan<double> charge)
    {
        past.Clear();
        pastEnd = (0, passage.Grid.Layout.Closed ? charge[^1] : 0);
        AddVoltage(passage, charge, new double[charge.Length]);
        Commit();

        // That was one passage. All earlier ones make a geometric series, whose sum divides it by 1 − exp(exponent).
        for (var m = 0; m < modes.Length; m++)
        {
            var exponent = modes[m].Rate * passage.SincePrevious;
            past[m] /= -exponent * Phi.First(exponent);
        }
    }

    /// <summary>A tuned resonator has one mode, which <see cref="Tune"/> fills in.</summary>
    private static ResonantMode[] ModesOf(IImpedance source) => source switch
    {
        Resonator resonator => resonator.Modes,
        ResistiveWall wall => wall.Modes,
        ScaledImpedance scaled => Array.ConvertAll(ModesOf(scaled.Source), mode => mode.Times(scaled.Factor.At(0))),
        _ => new ResonantMode[1],
    };

    /// <summary>
    /// What the last bin of a closed grid adds to a mode at the end of the passage, one bin before it would be fed.
    /// </summary>
    private Complex PhasorOfLastCharge(int mode)
    {
        // A mode that dies within a bin must not be grown back.
        var rate = modes[mode].Rate;
        if (-rate.Real * prepared.Width > 2)
        {
            return 0;
        }

        return pastEnd.LastCharge * feed[mode] * Complex.Exp(-rate * prepared.Width);
    }

    /// <summary>
    /// Gives tuned resonators their modes of this turn. The phasors stay, and cross the gap from the last turn at the new frequency.
    /// </summary>
    private void Tune(in RingState ring)
    {
        for (var m = 0; m < sources.Length; m++)
        {
            // The sources are all tuned or all fixed, so the first fixed one settles it.
            if (sources[m].Source is not TunedResonator tuned)
            {
                return;
            }

            var mode = tuned.ModeAt(ring);
            if (mode != modes[m])
            {
                // NaN equals no width and no time, so all factors are made anew.
                modes[m] = mode;
                prepared.Width = double.NaN;
                turnGapTime = double.NaN;
                guests?.ForgetFactors();
            }
        }
    }

    /// <summary>Makes the factors and taps that depend on the bins, unless they were made for these bins.</summary>
    private void Prepare(BinGrid grid)
    {
        if (prepared.Layout == grid.Layout && prepared.Width == grid.Width)
        {
            return;
        }

        if (prepared.Layout != grid.Layout)
        {
            IndexGaps(grid.Layout.Windows);
        }

        var width = grid.Width;
        prepared = (grid.Layout, width);
        nearTaps = default;
        for (var m = 0; m < modes.Length; m++)
        {
            var mode = modes[m];
            if (isBandLimited && !SplitTable.IsCarried(mode, width))
            {
                feed[m] = 0;
                nearTapsOfModes[m] = default;
                continue;
            }

            (double Ahead, double Own, double Behind) near;
            if (linearCurrent)
            {
                // Each bin's current is a triangle two bins wide. This is the phasor that a unit of it leaves at its end.
                var exponent = mode.Rate * width;
                var triangle = mode.Amplitude * Phi.First(exponent) * Phi.First(exponent);
                feed[m] = triangle * Complex.Exp(exponent);
                near = (Ahead: 0, Own: (mode.Amplitude * Phi.Second(exponent)).Real, Behind: triangle.Real);
            }
            else
            {
                feed[m] = -mode.Rate.Real * width > DecaysToVanish ? 0 : mode.FarSmoothed(2, width);
                near = mode.NearSmoothed(width);
            }

            nearTapsOfModes[m] = near;
            nearTaps.Ahead += near.Ahead;
            nearTaps.Own += near.Own;
            nearTaps.Behind += near.Behind;
        }

        SetRotation(step, width);
        recursion.Prepare(step, feed);
        for (var gap = 0; gap < gaps.Length; gap++)
        {
            SetRotation(gaps[gap], gapLengths[gap] * width);
        }
    }

    /// <summary>A filling pattern has few different gaps, so each gets its rotation once.</summary>
    private void IndexGaps(Window[] windows)
    {
        long[] lengths = [.. windows.Zip(windows.Skip(1), (early, late) => late.Start - early.End - 1)];
        gapLengths = [.. lengths.Distinct().Order()];
        gapAfter = [.. lengths.Select(length => Array.BinarySearch(gapLengths, length))];
        gaps = [.. gapLengths.Select(_ => new Phasors(modes.Length))];
    }

    /// <summary>Writes the factor by which each mode turns and decays in a time in s.</summary>
    private void SetRotation(Phasors target, double time)
    {
        for (var m = 0; m < modes.Length; m++)
        {
            // On a closed grid that shrinks, the time is a little negative. A mode that dies within it must not be grown back.
            var exponent = modes[m].Rate * time;
            target[m] = exponent.Real is < -100 or > 2 ? 0 : Complex.Exp(exponent);
        }
    }
}
