namespace Blond;

/// <summary>The resonances of a table that ring on, and what they fail to explain.</summary>
/// <param name="Modes">In order of frequency.</param>
/// <param name="Unexplained">For each row, the magnitude in Ω of the <see cref="Roughness"/> that is left.</param>
internal sealed record PoleFit(ResonantMode[] Modes, double[] Unexplained);

/// <summary>Finds the resonances of a table whose wake outlasts a given time.</summary>
/// <remarks>
/// Each round tries new poles at the highest peaks of the <see cref="Roughness"/> that is left, and fits them together with their
/// neighbours to the rows nearby. New poles stay only if they halve the misfit there, so noise gets none.
/// </remarks>
internal sealed class PoleSearch
{
    /// <summary>Roughness counts from this share of |Z| nearby, so that a weak mode is found beside a strong one.</summary>
    private const double Notable = 1e-3;

    /// <summary>|Z| nearby is taken to be at least this share of the table's largest.</summary>
    private const double LowestLevel = 1e-5;

    /// <summary>A pole whose half-width exceeds this many bands has died within the time. It serves only to fit the others.</summary>
    private const double WidestKept = 2;

    private const int MostPoles = 256;
    private const int MostRounds = 24;
    private const int MostNewAtOnce = 3;
    private const int MostNeighbours = 4;

    /// <summary>The search ends after this many attempts in vain, and one more for each pole that it has found.</summary>
    private const int MostFailures = 48;

    /// <summary>A fit takes this many rows on each side of a peak for each new pole, and more that are spread over its width.</summary>
    private const int AdjacentRows = 8;

    private readonly double[] frequencies;
    private readonly Complex[] values;
    private readonly double band;
    private readonly List<Pole> poles = [];

    // For each row, the roughness in Ω from which it counts, and whether new poles have been tried there in vain.
    private readonly double[] thresholds;
    private readonly bool[] isGivenUp;
    private int failures;

    private PoleSearch(ImpedanceTable table, double time)
    {
        frequencies = [.. table.Frequencies];
        values = [.. table.Real.Zip(table.Imaginary, (real, imaginary) => new Complex(real, imaginary))];
        band = 1 / time;
        isGivenUp = new bool[values.Length];

        var rough = Roughness.Of(frequencies, values, band);
        var lowest = LowestLevel * values.Max(Complex.Abs);
        thresholds = new double[values.Length];
        for (var row = 0; row < values.Length; row++)
        {
            var level = Math.Max(Complex.Abs(values[row]), Complex.Abs(values[row] - rough[row]));
            thresholds[row] = Notable * Math.Max(level, lowest);
        }
    }

    /// <summary>Fits the resonances that still ring after a time in s.</summary>
    public static PoleFit Run(ImpedanceTable table, double time) => new PoleSearch(table, time).Run();

    private PoleFit Run()
    {
        var unexplained = Unexplained();
        var countRefitted = 0;
        for (var round = 0; round < MostRounds && TryPeaks(unexplained); round++)
        {
            if (poles.Count > countRefitted)
            {
                RefitAll();
                unexplained = Unexplained();
                countRefitted = poles.Count;
            }
        }

        var ringing = poles.Where(pole => pole.HalfWidth < WidestKept * band).OrderBy(pole => pole.Centre);
        return new PoleFit([.. ringing.Select(pole => pole.Mode)], unexplained);
    }

    /// <summary>The roughness in Ω of the rows less the poles. Rows that lie over a band apart show only kinks, and get zero.</summary>
    private double[] Unexplained()
    {
        Complex[] left = [.. values];
        foreach (var pole in poles)
        {
            pole.Mode.Subtract(frequencies, left);
        }

        var rough = Roughness.Of(frequencies, left, band);
        return [.. rough.Select((value, row) => Spacing(row) > band ? 0 : Complex.Abs(value))];
    }

    /// <summary>Tries the peaks that count, the highest first, and says whether it has tried any.</summary>
    private bool TryPeaks(double[] unexplained)
    {
        bool IsPeak(int row) => unexplained[row] > unexplained[row - 1] && unexplained[row] >= unexplained[row + 1];
        var peaks = Enumerable.Range(1, values.Length - 2).Where(row => unexplained[row] > thresholds[row] && IsPeak(row));
        var mustWait = new bool[values.Length];
        var hasTried = false;
        foreach (var row in peaks.OrderByDescending(row => unexplained[row]))
        {
            if (poles.Count >= MostPoles || failures >= MostFailures + poles.Count)
            {
                break;
            }

            if (mustWait[row] || isGivenUp[row])
            {
                continue;
            }

            Host.StopIfCancelled();
            var guess = new Pole(new Complex(frequencies[row], HalfWidthOfPeak(unexplained, row)), Residue: 0);
            if (IsSmoothAround(guess, unexplained[row]))
            {
                continue;
            }

            hasTried = true;
            if (!TryToAdd(guess))
            {
                // The rest of the band waits for the next round, so that one noisy resonance cannot use up all attempts.
                failures++;
                mustWait.AsSpan(RowAt(guess.Centre - band)..RowAt(guess.Centre + band)).Fill(true);
                isGivenUp.AsSpan(Math.Max(row - AdjacentRows, 0)..Math.Min(row + AdjacentRows, values.Length)).Fill(true);
            }
        }

        return hasTried;
    }

    /// <summary>Whether a peak of a height in Ω is none of its own rows' doing, but the echo of a resonance within the band.</summary>
    private bool IsSmoothAround(Pole guess, double height)
    {
        var rows = RowsAround([guess], AdjacentRows);
        return FitTo(rows, known: []).Misfit([]) < 0.1 * height * Math.Sqrt(rows.Length);
    }

    /// <summary>Tries one pole, and then several, since no single one explains resonances that overlap.</summary>
    private bool TryToAdd(Pole guess)
    {
        const double mostMisfit = 0.5;
        var neighbours = Neighbours(guess);
        for (var count = 1; count <= MostNewAtOnce; count++)
        {
            Pole[] added = [.. Enumerable.Range(0, count).Select(k => guess.Moved((2 * k + 1 - count) * guess.HalfWidth))];
            if (TryToFit(neighbours, added, mostMisfit) || (neighbours.Length > 0 && TryToFit(known: [], added, mostMisfit)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Fits each pole again, now that more of the others are known, and drops those that are no longer needed.</summary>
    private void RefitAll()
    {
        // A pole that has been fitted with an earlier one is no longer in the list.
        foreach (var pole in poles.OrderByDescending(pole => pole.Height).ToArray())
        {
            if (poles.Contains(pole))
            {
                TryToFit(Neighbours(pole), added: [], mostMisfit: 1);
            }
        }

        var needless = poles.Where(IsNeedless).ToArray();
        poles.RemoveAll(needless.Contains);
    }

    /// <summary>Whether a pole is too weak to count, or explains little of its own rows, as one does that has settled on noise.</summary>
    private bool IsNeedless(Pole pole)
    {
        var fit = FitTo(RowsAround([pole], AdjacentRows), known: [pole]);
        return pole.Height < thresholds[RowAt(pole.Centre)] / 4 || fit.Misfit([pole]) > 0.6 * fit.Misfit([]);
    }

    /// <summary>Replaces known poles by a fit of them and of new ones, if that leaves less than a share of the present misfit.</summary>
    private bool TryToFit(Pole[] known, Pole[] added, double mostMisfit)
    {
        Pole[] start = [.. known, .. added];
        var rows = RowsAround(start, AdjacentRows * Math.Max(added.Length, 1));

        // Each pole has two unknowns and the parabola has three. A fit with few rows to spare would match anything.
        if (rows.Length < 2 * (2 * start.Length + 3))
        {
            return false;
        }

        var fit = FitTo(rows, known);
        var fitted = fit.Improve(start);

        // A pole that overlaps its own mirror image, or lies far from all rows of the fit, is not pinned down by them.
        bool IsSound(Pole pole) => pole.Centre > pole.HalfWidth
            && pole.Centre + 2 * pole.HalfWidth > frequencies[rows[0]]
            && pole.Centre - 2 * pole.HalfWidth < frequencies[rows[^1]];
        if (!fitted.All(IsSound) || !(fit.Misfit(fitted) < mostMisfit * fit.Misfit(known)))
        {
            return false;
        }

        poles.RemoveAll(known.Contains);
        poles.AddRange(fitted);
        return true;
    }

    /// <summary>A fit to some rows, less all poles but the known ones that it is to replace.</summary>
    private LocalFit FitTo(int[] rows, Pole[] known)
    {
        var nearby = Array.ConvertAll(rows, row => frequencies[row]);
        var left = Array.ConvertAll(rows, row => values[row]);
        foreach (var other in poles.Except(known))
        {
            other.Mode.Subtract(nearby, left);
        }

        return new LocalFit(nearby, left, leastHalfWidth: frequency => Spacing(RowAt(frequency)) / 4);
    }

    /// <summary>The known poles that overlap one the most, itself included if it is known.</summary>
    private Pole[] Neighbours(Pole pole)
    {
        double WidthsApart(Pole other) => Math.Abs(other.Centre - pole.Centre) / (other.HalfWidth + pole.HalfWidth);
        return [.. poles.Where(other => WidthsApart(other) < 6).OrderBy(WidthsApart).Take(MostNeighbours)];
    }

    private int[] RowsAround(Pole[] group, int adjacent) => [.. group.SelectMany(pole => RowsAround(pole, adjacent)).Distinct().Order()];

    /// <summary>The rows next to a pole's centre, and others out to six half-widths, ever further apart.</summary>
    private IEnumerable<int> RowsAround(Pole pole, int adjacent)
    {
        const int spreadRows = 30;
        const double reach = 2.5;
        var centre = RowAt(pole.Centre);
        var next = Enumerable.Range(centre - adjacent, 2 * adjacent + 1).Where(row => row >= 0 && row < values.Length);
        var offsets = Enumerable.Range(-spreadRows, 2 * spreadRows + 1).Select(i => Math.Sinh(reach * i / spreadRows));
        return next.Concat(offsets.Select(offset => RowAt(pole.Centre + offset * pole.HalfWidth)));
    }

    /// <summary>The half-width in Hz of a pole whose |Z| would fall to a half where this peak does.</summary>
    private double HalfWidthOfPeak(double[] heights, int peak)
    {
        var (first, last) = (peak, peak);
        while (first > 0 && heights[first] > heights[peak] / 2)
        {
            first--;
        }

        while (last < heights.Length - 1 && heights[last] > heights[peak] / 2)
        {
            last++;
        }

        var nearerSide = Math.Min(frequencies[peak] - frequencies[first], frequencies[last] - frequencies[peak]);
        return Math.Max(nearerSide / Math.Sqrt(3), Spacing(peak) / 2);
    }

    /// <summary>The row nearest to a frequency in Hz.</summary>
    private int RowAt(double frequency)
    {
        var found = Array.BinarySearch(frequencies, frequency);
        var above = Math.Clamp(found >= 0 ? found : ~found, 1, frequencies.Length - 1);
        return frequency - frequencies[above - 1] < frequencies[above] - frequency ? above - 1 : above;
    }

    /// <summary>The mean distance in Hz from a row to those beside it.</summary>
    private double Spacing(int row)
    {
        var before = Math.Max(row - 1, 0);
        var after = Math.Min(row + 1, frequencies.Length - 1);
        return (frequencies[after] - frequencies[before]) / (after - before);
    }
}
