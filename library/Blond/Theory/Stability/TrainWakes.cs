namespace Blond;

/// <summary>The potential u = Matrix · a that a change a of an earlier bunch makes at a later one, in the same passage of the train.</summary>
/// <param name="Source">The index of the earlier bunch.</param>
/// <param name="Matrix">κ ∬ρφ_k(x) G(delay + x − x′) ρφ_l(x′), with the κ and the φ_l of the earlier bunch.</param>
internal sealed record EarlierBunch(int Source, ComplexMatrix Matrix);

/// <summary>Couples the bunches of an uneven fill pair by pair, through wakes that are no sums of modes but end within its longest gap.</summary>
/// <remarks>All pairs that are the same number of buckets apart share their lines, which are those of the impedance times exp(jω · delay).</remarks>
internal static class TrainWakes
{
    private const long MostCells = 1 << 25, MostShares = 1 << 28;

    /// <summary>For each bunch, the earlier ones whose wakes it meets.</summary>
    /// <param name="fill">The beam.</param>
    /// <param name="bases">One for each bunch.</param>
    /// <param name="sources">Each ends within the longest gap.</param>
    /// <param name="highest">The frequency in Hz up to which the bunches feel them.</param>
    /// <exception cref="InputException">The wakes couple too many bunches.</exception>
    public static EarlierBunch[][] Of(SteadyFill fill, BunchBasis[] bases, LineSource[] sources, double highest)
    {
        var extent = sources.Select(source => source.Extent).DefaultIfEmpty().Max();
        var pairs = Enumerable.Range(0, bases.Length).Select(bunch => PairsOf(fill, bunch, extent).ToArray()).ToArray();
        var earlier = Array.ConvertAll(pairs, ofBunch => new EarlierBunch[ofBunch.Length]);
        Pair[] all = [.. pairs.SelectMany(ofBunch => ofBunch)];
        if (all.Length == 0)
        {
            return earlier;
        }

        int[] lags = [.. all.Select(pair => pair.Buckets).Distinct()];
        var longestDelay = fill.Bunches.Max(bunch => bunch.Length) + all.Max(pair => Math.Abs(pair.Offset));
        var period = 2 * extent + 16 * longestDelay;
        if ((long)all.Length * bases[0].Size * bases[0].Size > MostCells || lags.Length * period * highest > MostShares)
        {
            throw new InputException(
                $"The wake of the {sources.MaxBy(source => source.Extent)!.Name} lasts {Format.Quantity(extent, "s", 3)} and couples " +
                $"{Format.Count(all.Length, "pair")} of bunches, which is too many for the theory. " +
                "Give the source as resonators, with Wakefield.FitResonators; or ask for a shorter train, or an even fill.");
        }

        Complex ImpedanceAt(double frequency) => sources.Aggregate(Complex.Zero, (sum, source) => sum + source.OnAxis(frequency));
        var samples = new Complex[(int)(period * highest) + 1];
        Team.For(samples.Length, Host.Threads, k => samples[k] = ImpedanceAt(k / period));
        var lines = lags.ToDictionary(lag => lag, _ => new ImpedanceLines(longestDelay, highest));
        Team.For(lags.Length, Host.Threads, i =>
        {
            Host.StopIfCancelled();
            var delay = lags[i] * fill.Turn.RfPeriod;
            Complex Delayed(double frequency) =>
                samples[(int)Math.Round(frequency * period)] * Complex.FromPolarCoordinates(1, Math.Tau * frequency * delay);
            lines[lags[i]].Add(Delayed, period, highest);
        });

        var anyLines = lines[lags[0]];
        var spectra = new ComplexMatrix[bases.Length];
        Team.For(bases.Length, Host.Threads, bunch => spectra[bunch] = bases[bunch].Spectra(anyLines.Period, anyLines.Weights.Length));
        Team.For(bases.Length, Host.Threads, bunch =>
        {
            Host.StopIfCancelled();
            foreach (var (i, (source, buckets, offset)) in pairs[bunch].Index())
            {
                var matrix = lines[buckets].Between(spectra[bunch], spectra[source], bases[source].Bunch.Strength, offset);
                earlier[bunch][i] = new EarlierBunch(source, matrix);
            }
        });
        return earlier;
    }

    /// <summary>The bunches that end less than a time in s before one begins. None lies beyond the longest gap.</summary>
    private static IEnumerable<Pair> PairsOf(SteadyFill fill, int bunch, double extent)
    {
        var (count, bucket, delay) = (fill.Bunches.Length, fill.Turn.RfPeriod, 0.0);
        for (var back = 1; back < count; back++)
        {
            var source = (bunch - back + count) % count;
            delay += fill.Spacings[source];
            if (source == fill.Tail || delay + fill.Bunches[bunch].From - fill.Bunches[source].To >= extent)
            {
                break;
            }

            var buckets = (int)Math.Round(delay / bucket);
            yield return new Pair(source, buckets, delay - buckets * bucket);
        }
    }

    /// <summary>An earlier bunch, whose centre is so many whole buckets and an offset in s ahead.</summary>
    private readonly record struct Pair(int Source, int Buckets, double Offset);
}
