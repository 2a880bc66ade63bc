namespace Blond;

/// <summary>A bunch-length loop as it runs: its measurements on their way to the updates, and the noise factor.</summary>
internal sealed class LengthFeedback
{
    /// <summary>A bucket with less than this share of the fullest holds satellites or strays, not a bunch.</summary>
    private const double LeastShare = 0.02;

    private readonly BunchLengthLoop loop;
    private readonly Cycle cycle;
    private readonly MainRf main;
    private readonly long updateTurns, measureTurns;
    private readonly double[] lengths;
    private double factor, latest, firstFrequency;

    public LengthFeedback(BunchLengthLoop loop, Cycle cycle, MainRf main)
    {
        (this.loop, this.cycle, this.main) = (loop, cycle, main);
        updateTurns = loop.UpdateTurns ?? Math.Max(1, (long)Math.Round(1 / cycle.State.RevolutionPeriod));
        measureTurns = loop.MeasureTurns ?? updateTurns;
        (lengths, firstFrequency) = (new double[loop.Delay / measureTurns + 2], SynchrotronFrequency);
        Array.Fill(lengths, double.NaN);
    }

    /// <summary>X, as the last update left it.</summary>
    public double Factor => factor;

    /// <summary>The newest τ in s; 0 before the first.</summary>
    public double Latest => latest;

    /// <summary>Whether the present turn has a measurement.</summary>
    public bool Measures => Age >= 0 && Age % measureTurns == 0;

    private long Age => cycle.State.Turn - loop.StartTurn;

    private bool Updates => Age >= loop.Delay && Age % updateTurns == 0;

    private double SynchrotronFrequency => main.Expected(loop).Synchronous().Tune / cycle.State.RevolutionPeriod;

    /// <summary>τ in s: the mean scaled FWHM of the filled buckets of the harmonic that holds the beam. Null if none has one.</summary>
    public double? Measure(BinGrid grid, ReadOnlySpan<double> weights)
    {
        var rf = main.NamedBy(loop) ?? main.Holding(main.Own, grid, weights, window: null);

        // Bucket b starts at the fractional bin number origin + b · bins.
        var (term, layout) = (rf.Term, grid.Layout);
        var bins = Math.Tau / (term.AngularFrequency * grid.Width);
        var origin = ((rf.Synchronous().Phase - Math.PI - term.Phase) / term.AngularFrequency - grid.Origin) / grid.Width - 0.5;
        var (fullest, sum, count) = (0.0, 0.0, 0);
        for (var pass = 0; pass < 2; pass++)
        {
            var bucket = (long)Math.Floor((layout.Start - origin) / bins);
            var lastOfTurn = layout.Closed ? bucket + rf.Harmonic : long.MaxValue;
            foreach (var window in layout.Windows)
            {
                for (bucket = Math.Max(bucket, (long)Math.Floor((window.Start - origin) / bins)); origin + bucket * bins < window.End && bucket < lastOfTurn; bucket++)
                {
                    var (charge, width) = Shape(layout, weights, (long)Math.Ceiling(origin + bucket * bins), (long)Math.Ceiling(origin + (bucket + 1) * bins));
                    fullest = Math.Max(fullest, charge);
                    (sum, count) = pass == 1 && charge >= LeastShare * fullest && width is { } defined ? (sum + defined, count + 1) : (sum, count);
                }
            }
        }

        return count == 0 ? null : sum / count * grid.Width * Math.Sqrt(2 / Math.Log(2));
    }

    /// <summary>X of the present turn, given its τ if it has a measurement. Nothing changes.</summary>
    public double Preview(double? length)
    {
        if (!Updates)
        {
            return factor;
        }

        var (newest, frequency) = ((Age - loop.Delay) / measureTurns, SynchrotronFrequency);
        var used = newest * measureTurns == Age ? length : lengths[newest % lengths.Length];
        var scale = loop.ScaleGain && firstFrequency > 0 && frequency > 0 ? firstFrequency / frequency : 1;
        var error = loop.Target.FiniteAt(cycle.State.Instant, "The target of the bunch-length loop") - used;
        return error is { } known and not double.NaN ? Math.Clamp(loop.Memory * factor + loop.Gain * scale * scale * known, 0, 1) : factor;
    }

    /// <summary>Takes the present turn's τ, if it has a measurement, and updates X if that is due.</summary>
    public void Step(double? length)
    {
        if (Measures)
        {
            lengths[Age / measureTurns % lengths.Length] = latest = length ?? throw new TrackingException(Invariant(
                $"At turn {cycle.State.Turn} the bunch-length loop has lost its beam signal: no bucket on the grid holds a bunch that falls to half its height on both sides. ") +
                "Give it a StartTurn after the capture, widen the grid, or look for what has lost the beam.");

            // A voltage that rises from zero has no frequency to scale by at the start.
            firstFrequency = firstFrequency > 0 ? firstFrequency : SynchrotronFrequency;
        }

        factor = Preview(length);
    }

    /// <summary>Under another timing X goes on, and waits for new measurements.</summary>
    public void Keep(StateArchive archive)
    {
        if (!archive.Part("noise factor", state => (factor, latest, firstFrequency) = (state.Kept(factor), state.Kept(latest), state.Kept(firstFrequency))))
        {
            (factor, latest) = (0, 0);
        }

        if (!archive.Part(Invariant($"{lengths.Length} bunch lengths, every {measureTurns} turns from {loop.StartTurn}"), state => state.Keep<double>(lengths)))
        {
            Array.Fill(lengths, double.NaN);
        }
    }

    /// <summary>
    /// The charge in a range of bin numbers, and its FWHM in bins unless that reaches an end of the range or of the grid.
    /// </summary>
    private static (double Charge, double? Width) Shape(BinLayout layout, ReadOnlySpan<double> weights, long start, long end)
    {
        var (charge, half) = (0.0, 0.0);
        for (var bin = start; bin < end; bin++)
        {
            var weight = layout.ValueAt(weights, bin);
            (charge, half) = (charge + weight, Math.Max(half, weight / 2));
        }

        var (first, last) = (start, end - 1);
        while (first < last && layout.ValueAt(weights, first) < half)
        {
            first++;
        }

        while (last > first && layout.ValueAt(weights, last) < half)
        {
            last--;
        }

        if (half == 0 || first == start || last == end - 1 || layout.IndexOf(first - 1) < 0 || layout.IndexOf(last + 1) < 0)
        {
            return (charge, null);
        }

        var (rising, falling) = (layout.ValueAt(weights, first), layout.ValueAt(weights, last));
        return (charge, last - first + (rising - half) / (rising - layout.ValueAt(weights, first - 1)) + (falling - half) / (falling - layout.ValueAt(weights, last + 1)));
    }
}
