namespace Blond;

/// <summary>Whether the bins resolve the voltage of the bunches, and the modes that they can drive.</summary>
internal static class BinChecks
{
    /// <summary>As a share of the peak voltage.</summary>
    private const double MostError = 0.02;

    private const double MostCyclesPerBin = 0.1;

    // What the remedy asks of a named grid, whose bins are not sharpened.
    private const double BinsPerSigma = 12, BinsPerModePeriod = 16;

    /// <summary>The bins that deposit, smoothing and the second difference spread a sharp edge over.</summary>
    private const int EdgeBins = 3;

    /// <summary>In a bunch or a window of fewer bins than this, the edges are not set aside: they are most of it.</summary>
    private const int ManyBins = 32;

    /// <summary>
    /// Solver.SemiAnalytic takes the current as linear between the bins. With more cycles of a mode in a bin than this,
    /// the kinks of that current ring the mode, and act as a resistance.
    /// </summary>
    private const double MostSemiAnalyticCycles = 0.2;

    public static IEnumerable<Finding> Run(CheckedStation station, BinPattern pattern)
    {
        foreach (var finding in FalseLosses(station))
        {
            yield return finding;
        }

        // The default grid refines itself.
        if (pattern.Adapts)
        {
            yield break;
        }

        var width = station.Grid.Width;
        var error = VoltageError(station);
        var modes = UnresolvedModes(station);

        // Both warnings below name the same grid, which is fine enough for both.
        var widthForModes = modes.Length > 0 ? 1 / (BinsPerModePeriod * modes.Max()) : width;
        var neededWidth = Math.Min(WidthForBunches(station, error), widthForModes);
        var bins = $"Bins of {Format.Quantity(width, "s", 3)}";
        if (error > MostError)
        {
            var message = $"{bins} leave an error of about {Format.Percent(error)} " +
                Invariant($"in the induced voltage of station {station.Index}. {Remedy(station, pattern, neededWidth)}");
            yield return new Finding(WarningCode.BunchNotResolved, "station", Severity: 1 / neededWidth, message);
        }

        if (modes.Length > 0)
        {
            var highest = modes.Max();
            var angle = Math.PI * highest * width;
            var weakening = 1 - Math.Pow(Math.Abs(Math.Sin(angle) / angle), 7);
            var others = modes.Length > 1 ? $", and {Format.Count(modes.Length - 1, "lower mode")} by over 10%" : "";
            var message = Invariant($"{bins} weaken the mode at {Format.Quantity(highest, "Hz", 4)} of station {station.Index} ") +
                $"by {Format.Percent(weakening)}{others}, so instability thresholds come out too high. " +
                Remedy(station, pattern, neededWidth);
            yield return new Finding(WarningCode.ModeNotResolved, "station", Severity: 1 / neededWidth, message);
        }
    }

    /// <summary>The resonators that are too fast for Solver.SemiAnalytic on these bins.</summary>
    private static IEnumerable<Finding> FalseLosses(CheckedStation station)
    {
        foreach (var (index, source) in station.Sources.Index())
        {
            if (source is not Resonator mode || mode.ShuntImpedance == 0 || mode.Solver != Solver.SemiAnalytic)
            {
                continue;
            }

            var cyclesPerBin = mode.Frequency * station.Grid.Width;
            if (cyclesPerBin > MostSemiAnalyticCycles)
            {
                var message = $"{station.Name(index)} makes {Format.Plain(cyclesPerBin, digits: 2)} cycles in a bin, " +
                    "so Solver.SemiAnalytic gives it a false loss. Leave out its Solver: the default has none.";
                yield return new Finding(WarningCode.ModeNotResolved, "resonator", Severity: mode.Frequency, message);
            }
        }
    }

    /// <summary>The frequencies in Hz of the modes that the beam can drive, and that the bins are too wide for.</summary>
    private static double[] UnresolvedModes(CheckedStation station)
    {
        var sigma = station.Shortest?.Sigma ?? 0;
        List<double> frequencies = [];
        foreach (var source in station.Sources)
        {
            var isSwitchedOff = source is Resonator { ShuntImpedance: 0 } or TravellingWaveCavity { ShuntImpedance: 0 };
            if (isSwitchedOff || source.Solver == Solver.Music || GridChoice.ModeFrequency(source) is not { } frequency)
            {
                continue;
            }

            var canBeDriven = station.Coasting || frequency * sigma < 4;
            if (canBeDriven && frequency * station.Grid.Width > MostCyclesPerBin)
            {
                frequencies.Add(frequency);
            }
        }

        return [.. frequencies];
    }

    /// <summary>The width of bins in s that leaves half the allowed error; the present width if that is good enough.</summary>
    private static double WidthForBunches(CheckedStation station, double error)
    {
        var width = station.Grid.Width;
        if (!(error > MostError))
        {
            return width;
        }

        // The error falls as the square of the width, but only once the bunch itself has some bins.
        var byError = width * Math.Sqrt(MostError / 2 / error);
        var sigma = station.Shortest?.Sigma ?? 0;
        var byLength = sigma > 0 ? sigma / BinsPerSigma : width;
        return Math.Min(byError, byLength);
    }

    /// <summary>On bins of width d, particles see the voltage off by (7/24)d²V″: here as a share of the peak.</summary>
    /// <remarks>
    /// The very edge of a bunch is set aside. An inductive voltage jumps there if the density has a kink, as a parabola
    /// has, and finer bins would bring only noise. The ends of a window are set aside too, because they cut the tail of
    /// the smooth bunch.
    /// </remarks>
    private static double VoltageError(CheckedStation station)
    {
        var grid = station.Grid;
        var largest = 0.0;
        foreach (var bunch in station.Bunches)
        {
            grid.TryLocate(bunch.Support.From, out var first, out _);
            grid.TryLocate(bunch.Support.To, out var last, out _);
            if (last - first >= ManyBins)
            {
                first += EdgeBins + 1;
                last -= EdgeBins;
            }
            else
            {
                last++;
            }

            largest = Math.Max(largest, LargestSecondDifference(station, first, last));
        }

        return station.Peak > 0 ? 0.3 * largest / station.Peak : 0;
    }

    /// <summary>The largest |d²V″| in V in the core of the beam, between two bin numbers, both included.</summary>
    private static double LargestSecondDifference(CheckedStation station, long first, long last)
    {
        var layout = station.Grid.Layout;
        var voltage = station.Voltage;
        var largest = 0.0;
        for (var w = layout.WindowAt(first); w <= layout.WindowAt(last); w++)
        {
            var window = layout.Windows[w];
            var edge = window.Bins >= ManyBins ? EdgeBins : 1;
            var from = Math.Max(first, window.Start + edge);
            var to = Math.Min(last, window.End - 1 - edge);
            for (var bin = from; bin <= to; bin++)
            {
                var i = window.Offset + (int)(bin - window.Start);
                if (station.Beam.Core[i])
                {
                    largest = Math.Max(largest, Math.Abs(voltage[i + 1] - 2 * voltage[i] + voltage[i - 1]));
                }
            }
        }

        return largest;
    }

    private static string Remedy(CheckedStation station, BinPattern pattern, double neededWidth)
    {
        var grid = station.Grid;
        uint Refined(int bins)
        {
            var needed = Math.Ceiling(bins * grid.Width / neededWidth);
            return BitOperations.RoundUpToPowerOf2((uint)Math.Min(needed, Grid.MostBins));
        }

        if (pattern.BinsPerBucket is { } binsPerBucket)
        {
            return Invariant($"Set Grid = Grid.PerBucket({Refined(binsPerBucket)}) in the options, or leave the grid out.");
        }

        string Edge(long bin) => Format.Plain(grid.Origin + bin * grid.Width, digits: 9);
        var start = Edge(grid.Layout.Start);
        var end = Edge(grid.Layout.Start + grid.Layout.Span);
        return Invariant($"Set Grid = Grid.Uniform({start}, {end}, {Refined(grid.Layout.Bins)}) in the options, or leave the grid out.");
    }
}
