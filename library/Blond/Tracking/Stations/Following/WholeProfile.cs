namespace Blond;

/// <summary>The profile that a look gets from the default grid: the windows, and more of the same bins wherever the strays are.</summary>
internal static class WholeProfile
{
    /// <summary>The share of the beam that a look may lack.</summary>
    private const double MostMissing = 1e-4;

    /// <summary>Fewer empty bins than this between two strays are kept, so that the profile does not fall into shreds.</summary>
    private const int ShortestGap = 32;

    /// <summary>The grid's own profile, which must be filled, if that lacks next to nothing.</summary>
    public static BeamProfile Of(FollowingGrid grid, Beam beam)
    {
        if (grid.ShareOutside <= MostMissing)
        {
            return grid.Profile;
        }

        // Mostly the strays are the tails of the bunches, and no search of the ring is needed.
        var pattern = grid.Pattern with { Halo = null };
        pattern = pattern.With(pattern.Layout.Windows.Select(window => (window.Start - window.Bins / 2, window.End + window.Bins / 2)));
        var profile = grid.Trial(pattern);
        if (beam.ShareOutside(profile) > MostMissing)
        {
            var mostPeriods = Math.Max(0, GridChoice.MostGrownBins - pattern.Layout.Bins) / (2L * pattern.BinsPerBucket!.Value);
            var periods = new StrayCensus(grid).Holding(0).Take((int)mostPeriods);
            profile = grid.Trial(pattern.With([.. periods.Select(entry => StrayCensus.BinsOf(entry.Period, pattern, aside: 0.5))]));
        }

        return WithoutEmptyBins(profile, grid.Pattern.Layout);
    }

    /// <summary>The profile on the bins of the windows, and on those that hold any charge.</summary>
    private static BeamProfile WithoutEmptyBins(BeamProfile profile, BinLayout windows)
    {
        var layout = profile.Grid.Layout;
        List<(long Start, long End)> ranges = [];
        foreach (var window in layout.Windows)
        {
            for (var bin = window.Start; bin < window.End; bin++)
            {
                if (profile.Weights[window.Offset + (int)(bin - window.Start)] == 0 && windows.IndexOf(bin) < 0)
                {
                    continue;
                }

                // One empty bin on each side brings a plotted line down to zero.
                var end = Math.Min(bin + 2, window.End);
                if (ranges.Count > 0 && bin < ranges[^1].End + ShortestGap)
                {
                    ranges[^1] = (ranges[^1].Start, end);
                }
                else
                {
                    ranges.Add((Math.Max(bin - 1, window.Start), end));
                }
            }
        }

        var kept = new BinLayout(ranges, layout.Closed ? layout.Span : null);
        var trimmed = new BeamProfile(profile.Grid with { Layout = kept }, homes: []);
        foreach (var window in kept.Windows)
        {
            for (var bin = 0; bin < window.Bins; bin++)
            {
                trimmed.Weights[window.Offset + bin] = layout.ValueAt(profile.Weights, window.Start + bin);
            }
        }

        return trimmed;
    }
}
