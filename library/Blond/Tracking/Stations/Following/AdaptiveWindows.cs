using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>
/// The windows of the default grid, and its halo. Each method gives the pattern to use, which is the present one if that will do.
/// </summary>
internal sealed class AdaptiveWindows(FollowingGrid grid, Beam beam, BunchFinder finder, WindowReading reading, BunchWindows bunches)
{
    /// <summary>Windows shrink only if they are left with no more than this share of their bins.</summary>
    private const double ShrunkShare = 0.7;

    /// <summary>The ring is searched at a review if more than this share of the beam is outside the windows.</summary>
    private const double MostUnsearched = 1e-3;

    /// <summary>It is searched at once if another such share has come to have no bins at all.</summary>
    private const double MostNewlyMissing = 5e-3;

    /// <summary>An RF period is tried for a new window if its strays are this share of a bunch, and this many macroparticles.</summary>
    private const double ClumpShare = 3e-3, ClumpParticles = 8;

    // The halo covers each stretch of so many RF periods that holds so many macroparticles in a period.
    private const int StretchPeriods = 8;
    private const double StraysPerPeriod = 2;

    /// <summary>For each bin, whether any look since the last review has found that the beam needs it.</summary>
    private bool[] wanted = new bool[grid.Pattern.Layout.Bins];

    /// <summary>The weight in each window when the bins were last fitted; empty after they have changed.</summary>
    private double[] earlierWeights = [];

    /// <summary>The weight that had no bins after the latest search.</summary>
    private double missingAfterSearch;

    private bool hasJustSearched;

    /// <summary>Whether the beam has needed more bins than a grid may have.</summary>
    public bool HasMetLimit { get; private set; }

    /// <summary>The fewest bins that a window has on each side of a core.</summary>
    private int LeastAside => grid.Pattern.KeepsBuckets ? grid.Pattern.BinsPerBucket!.Value / 2 : GridChoice.FewestBinsPerBucket / 4;

    private double WeightOutside => beam.LiveWeight - Spans.Sum(reading.Weights);

    private double WeightMissing => WeightOutside - Spans.Sum(grid.Profile.Strays);

    /// <summary>
    /// Whether a window has suddenly lost charge that is still in the ring. A bunch can cross the end of its window unseen.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool HasLostItsBeam()
    {
        for (var window = 0; window < earlierWeights.Length; window++)
        {
            var before = earlierWeights[window];
            var drop = before - reading.Weights[window];
            var byChance = 0.02 * before + 4 * Math.Sqrt(before * reading.ParticleWeight(window));
            if (drop > Math.Min(byChance, reading.IsHome(window) ? before / 2 : before) && WeightOutside > drop / 2)
            {
                return true;
            }
        }

        return false;
    }

    public bool MissesMoreStrays() =>
        WeightMissing > missingAfterSearch + Math.Max(MostNewlyMissing * beam.LiveWeight, ClumpParticles * beam.HeaviestWeight);

    /// <summary>Wider windows, where the beam is dense at their ends or a faint bunch has reached them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BinPattern Grown()
    {
        List<(long Start, long End)>? added = null;
        var layout = grid.Pattern.Layout;
        for (var index = 0; index < layout.Windows.Length; index++)
        {
            var window = layout.Windows[index];
            var early = reading.GrowthAt(index, atEarlyEnd: true);
            var late = reading.GrowthAt(index, atEarlyEnd: false);
            if (early + late > 0)
            {
                added ??= [];
                added.Add((window.Start - early, window.End + late));
            }
        }

        var grown = bunches.ForFaint(added is null ? grid.Pattern : grid.Pattern.With(added));
        var isAtLimit = !ReferenceEquals(grown, grid.Pattern) && layout.Bins >= GridChoice.MostGrownBins;
        HasMetLimit |= isAtLimit;
        return isAtLimit ? grid.Pattern : grown;
    }

    /// <summary>Windows for bunches and clumps that have none, and a halo wherever the strays are.</summary>
    public BinPattern Searched()
    {
        hasJustSearched = true;
        var pattern = grid.Pattern;
        if (pattern.Layout.IsWholeTurn)
        {
            return pattern;
        }

        pattern = bunches.ForHomeless(pattern);
        if (WeightOutside <= MostUnsearched * beam.LiveWeight)
        {
            return WithLeastHalo(pattern);
        }

        var census = new StrayCensus(grid);
        pattern = WithWindowsForClumps(pattern, census);
        if (pattern.Halo is not { } halo)
        {
            return pattern;
        }

        var meanWeight = beam.TotalWeight / beam.CountOfAll;
        var periods = census.InStretches(StretchPeriods, StraysPerPeriod * meanWeight);
        List<(long Start, long End)> needed = [.. periods.Select(period => StrayCensus.BinsOf(period, halo, aside: 2))];
        var fitted = halo.Exactly([.. needed, .. pattern.RangesUnderWindows(halo)]);
        var next = fitted.Layout.Bins <= ShrunkShare * halo.Layout.Bins ? fitted : halo.With(needed);
        return ReferenceEquals(next, halo) ? pattern : pattern with { Halo = next };
    }

    /// <summary>Notes the bins that the beam needs now.</summary>
    public void NoteWanted()
    {
        reading.MarkWanted(wanted, WindowReading.ToKeep, LeastAside);
        var moments = reading.HasFaintBunch ? finder.Moments() : [];
        for (var bunch = 0; bunch < moments.Length; bunch++)
        {
            if (reading.IsFaint(bunch) && bunches.Around(moments[bunch], out _) is var (start, end))
            {
                Mark(grid.Pattern.Layout, start, end);
            }
        }
    }

    /// <summary>Only the bins that the beam has needed since the last review, if those are far fewer.</summary>
    public BinPattern Shrunk()
    {
        // A beam that has once filled the turn may do so again at any place.
        var pattern = grid.Pattern;
        if (!pattern.Layout.IsWholeTurn && IsWorthShrinking(wanted.AsSpan().Count(true)))
        {
            MarkBunchesLeftOut();
            var ranges = RangesOf(wanted, pattern.Layout);
            var shrunk = ranges.Count > 0 ? Joined(pattern.Only(ranges)) : pattern;
            pattern = IsWorthShrinking(shrunk.Layout.Bins) ? shrunk : pattern;
        }

        Array.Clear(wanted);
        return pattern;
    }

    /// <summary>Notes the beam that the bins have been fitted to.</summary>
    public void NoteWeights()
    {
        Array.Resize(ref earlierWeights, reading.Weights.Length);
        reading.Weights.CopyTo(earlierWeights);
        if (hasJustSearched)
        {
            missingAfterSearch = WeightMissing;
            hasJustSearched = false;
        }
    }

    /// <summary>Carries the marks over to other bins.</summary>
    public void Follow(BinLayout earlier, in BinChange change)
    {
        if (change.Layout == earlier)
        {
            return;
        }

        var ranges = RangesOf(wanted, earlier);
        wanted = new bool[change.Layout.Bins];
        foreach (var (start, end) in ranges)
        {
            Mark(change.Layout, (long)Math.Floor(start / change.WidthRatio), (long)Math.Ceiling(end / change.WidthRatio));
        }

        earlierWeights = [];
    }

    public void Restart()
    {
        wanted = new bool[grid.Pattern.Layout.Bins];
        earlierWeights = [];
        missingAfterSearch = 0;
    }

    public void Keep(StateStream state)
    {
        Array.Resize(ref wanted, grid.Pattern.Layout.Bins);
        state.Keep(MemoryMarshal.AsBytes(wanted.AsSpan()));
        state.KeepResizing(ref earlierWeights);
        state.Keep(ref missingAfterSearch);
    }

    /// <summary>The runs of marked bins, by their numbers.</summary>
    private static List<(long Start, long End)> RangesOf(bool[] marks, BinLayout layout)
    {
        List<(long Start, long End)> ranges = [];
        foreach (var window in layout.Windows)
        {
            var left = marks.AsSpan(window.Offset, window.Bins);
            for (var skipped = left.IndexOf(true); skipped >= 0; skipped = left.IndexOf(true))
            {
                left = left[skipped..];
                var length = left.Contains(false) ? left.IndexOf(false) : left.Length;
                var start = window.End - left.Length;
                ranges.Add((start, start + length));
                left = left[length..];
            }
        }

        return ranges;
    }

    private bool IsWorthShrinking(int bins) => bins <= ShrunkShare * grid.Pattern.Layout.Bins;

    private void Mark(BinLayout layout, long start, long end)
    {
        for (var index = layout.WindowAt(start); index <= layout.WindowAt(end); index++)
        {
            var window = layout.Windows[index];
            var from = Math.Max(start, window.Start);
            var to = Math.Min(end, window.End);
            if (to > from)
            {
                wanted.AsSpan(window.Offset + (int)(from - window.Start), (int)(to - from)).Fill(true);
            }
        }
    }

    /// <summary>A weak bunch that shares a window with a strong one is not dense beside it, and must keep its bins all the same.</summary>
    private void MarkBunchesLeftOut()
    {
        var layout = grid.Pattern.Layout;
        foreach (var bunch in finder.Moments())
        {
            var around = bunches.Around(bunch, out var middle);
            if (around is var (start, end) && layout.IndexOf(middle) is >= 0 and var index && !wanted[index])
            {
                Mark(layout, start, end);
            }
        }
    }

    /// <summary>Looks at the fullest periods on fine bins, and adds what is dense there.</summary>
    private BinPattern WithWindowsForClumps(BinPattern pattern, StrayCensus census)
    {
        var someParticles = Math.Min(ClumpParticles * beam.HeaviestWeight, beam.LiveWeight / 4);
        var least = Math.Max(ClumpShare * beam.LiveWeight / beam.Bunches.Count, someParticles);
        var mostPeriods = Math.Max(0, GridChoice.MostGrownBins - pattern.Layout.Bins) / (2L * pattern.BinsPerBucket!.Value);
        var ofRunaways = bunches.PeriodsOfRunaways();
        var periods = census.Holding(least).Where(entry => !ofRunaways.Contains(bunches.PeriodOfTurn(entry.Period))).Take((int)mostPeriods);
        var bare = pattern with { Halo = null };
        var wide = bare.With([.. periods.Select(entry => StrayCensus.BinsOf(entry.Period, pattern, aside: 0.5))]);
        if (ReferenceEquals(wide, bare))
        {
            return pattern;
        }

        var trial = new WindowReading(beam);
        var marks = new bool[wide.Layout.Bins];
        trial.Read(grid.Trial(wide));
        trial.MarkWanted(marks, WindowReading.ToOpen, LeastAside);
        var found = pattern.With(RangesOf(marks, wide.Layout));
        return ReferenceEquals(found, pattern) ? pattern : Joined(found);
    }

    /// <summary>
    /// Joins windows that hold parts of one bunch. An engine is fast only in a bunch's one home, so that saves more than the gap costs.
    /// </summary>
    private BinPattern Joined(BinPattern pattern)
    {
        var windows = pattern.Layout.Windows;
        if (windows.Length == 1)
        {
            return pattern;
        }

        var trial = new WindowReading(beam);
        trial.Read(grid.Trial(pattern with { Halo = null }));
        double Homeless(int window) => trial.IsHome(window) ? 0 : trial.Weights[window] / trial.ParticleWeight(window);
        var gaps = from index in Enumerable.Range(1, windows.Length - 1)
                   let gap = (Start: windows[index - 1].End, End: windows[index].Start)
                   where gap.End - gap.Start <= Math.Max(GridChoice.FewestBinsUnbunched, Math.Max(Homeless(index - 1), Homeless(index)))
                   select gap;
        var joined = gaps.ToArray();
        return pattern.Layout.Bins + joined.Sum(gap => gap.End - gap.Start) <= GridChoice.MostGrownBins ? pattern.With(joined) : pattern;
    }

    /// <summary>Without strays, the halo need only lie under the windows.</summary>
    private static BinPattern WithLeastHalo(BinPattern pattern)
    {
        if (pattern.Halo is not { } halo)
        {
            return pattern;
        }

        // A window may begin and end within a period, and the halo has one more on each side.
        var mostPeriods = pattern.Layout.Bins / pattern.BinsPerBucket + 4L * pattern.Layout.Windows.Length;
        var isWorthShrinking = mostPeriods * halo.BinsPerBucket <= ShrunkShare * halo.Layout.Bins;
        return isWorthShrinking ? pattern with { Halo = halo.Exactly([.. pattern.RangesUnderWindows(halo)]) } : pattern;
    }
}
