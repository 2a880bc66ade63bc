namespace Blond;

/// <summary>Whether the bins resolve the voltage of the bunches, and the modes that they can drive.</summary>
internal static class BinChecks
{
    private const double MostError = 0.02, MostCyclesPerBin = 0.1;

    /// <summary>The bins that deposit, smoothing and the second difference spread a sharp edge over.</summary>
    private const int EdgeBins = 3;

    /// <summary>In anything shorter than this many bins, the edges are not set aside: they are most of it.</summary>
    private const int ManyBins = 32;

    /// <summary>Beyond it the kinks of a current that is linear between the bins ring a mode, and act as a resistance.</summary>
    private const double MostSemiAnalyticCycles = 0.2;

    public static IEnumerable<Finding> Run(CheckedStation station, BinPattern pattern)
    {
        var (width, sigma) = (station.Grid.Width, station.Shortest?.Sigma ?? 0);
        foreach (var (index, source) in station.Sources.Index())
        {
            if (source is Resonator { ShuntImpedance: not 0 } mode && mode.Solver == Solver.SemiAnalytic && mode.Frequency * width > MostSemiAnalyticCycles)
            {
                yield return new("mode-not-resolved", "resonator", mode.Frequency,
                    $"{station.Name(index)} makes {Format.Plain(mode.Frequency * width, digits: 2)} cycles in a bin, so Solver.SemiAnalytic gives it a false loss. Leave out its Solver: the default has none.");
            }
        }

        var error = Error(station);
        double[] modes =
        [
            .. station.Sources.Where(source => source.Solver != Solver.Music && source is not (Resonator { ShuntImpedance: 0 } or TravellingWaveCavity { ShuntImpedance: 0 }))
                .Select(GridChoice.ModeFrequency).OfType<double>().Where(frequency => (station.Coasting || frequency * sigma < 4) && frequency * width > MostCyclesPerBin),
        ];

        // Both warnings name the same grid. The error falls as d² only once the bunch itself has some bins.
        var needed = Math.Min(
            error > MostError ? Math.Min(width * Math.Sqrt(MostError / 2 / error), sigma > 0 ? sigma / GridChoice.BinsPerSigma : width) : width,
            modes.Length > 0 ? 1 / (GridChoice.BinsPerModePeriod * modes.Max()) : width);
        var bins = $"Bins of {Format.Quantity(width, "s", 3)}";
        if (error > MostError)
        {
            yield return new("bunch-not-resolved", "station", 1 / needed,
                Invariant($"{bins} leave an error of about {Format.Percent(error)} in the induced voltage of station {station.Index}. {Remedy(station, pattern, needed)}"));
        }

        if (modes.Length > 0)
        {
            var angle = Math.PI * modes.Max() * width;
            var loss = 1 - Math.Pow(Math.Abs(Math.Sin(angle) / angle), 7);
            var others = modes.Length > 1 ? $", and {Format.Count(modes.Length - 1, "lower mode")} by over 10%" : "";
            yield return new("mode-not-resolved", "station", 1 / needed,
                Invariant($"{bins} weaken the mode at {Format.Quantity(modes.Max(), "Hz", 4)} of station {station.Index} by {Format.Percent(loss)}{others}, ") +
                $"so instability thresholds come out too high. {Remedy(station, pattern, needed)}");
        }
    }

    /// <summary>The particles see the voltage off by (7/24)d²V″; this is that error as a share of the peak.</summary>
    /// <remarks>
    /// The very edge of a bunch is set aside. An inductive voltage jumps there if the density has a kink, as a parabola has, and finer
    /// bins would bring only noise. So is the end of a window, which cuts the tail of the smooth bunch.
    /// </remarks>
    private static double Error(CheckedStation station)
    {
        var (grid, voltage, largest) = (station.Grid, station.Voltage, 0.0);
        foreach (var bunch in station.Bunches)
        {
            grid.TryLocate(bunch.Support.From, out var first, out _);
            grid.TryLocate(bunch.Support.To, out var last, out _);
            (first, last) = last - first >= ManyBins ? (first + EdgeBins + 1, last - EdgeBins) : (first, last + 1);
            for (var w = grid.Layout.WindowAt(first); w <= grid.Layout.WindowAt(last); w++)
            {
                var window = grid.Layout.Windows[w];
                var edge = window.Bins >= ManyBins ? EdgeBins : 1;
                for (var bin = Math.Max(first, window.Start + edge); bin <= Math.Min(last, window.End - 1 - edge); bin++)
                {
                    var i = window.Offset + (int)(bin - window.Start);
                    largest = station.Beam.Core[i] ? Math.Max(largest, Math.Abs(voltage[i + 1] - 2 * voltage[i] + voltage[i - 1])) : largest;
                }
            }
        }

        return station.Peak > 0 ? 0.3 * largest / station.Peak : 0;
    }

    private static string Remedy(CheckedStation station, BinPattern pattern, double width)
    {
        // The default grid of a coasting beam counts the whole turn as one bucket, which Grid.PerBucket would not.
        var grid = station.Grid;
        var perBucket = station.Coasting && pattern.BinsPerBucket == pattern.BinsPerTurn ? null : pattern.BinsPerBucket;
        var bins = BitOperations.RoundUpToPowerOf2((uint)Math.Min(Math.Ceiling((perBucket ?? grid.Layout.Bins) * grid.Width / width), Grid.MostBins));
        string Edge(long bin) => Format.Plain(grid.Origin + bin * grid.Width, digits: 9);
        var choice = perBucket is null ? Invariant($"Grid.Uniform({Edge(grid.Layout.Start)}, {Edge(grid.Layout.Start + grid.Layout.Span)}, {bins})") : Invariant($"Grid.PerBucket({bins})");
        return $"Set Grid = {choice} in the options.";
    }
}
