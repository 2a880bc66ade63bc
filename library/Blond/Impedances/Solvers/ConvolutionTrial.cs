namespace Blond;

/// <summary>Tries tap sources on a smooth beam, to choose or to judge their resolution and their memory.</summary>
/// <param name="passage">The grid and the ring.</param>
/// <param name="charge">The smooth beam, in C for each bin.</param>
/// <param name="core">The bins that count: those with 1% or more of their bunch's highest.</param>
internal sealed class ConvolutionTrial(Passage passage, double[] charge, bool[] core)
{
    /// <summary>How far back an endless wake is followed, unless its solver keeps more turns than an eighth of this.</summary>
    private const int TurnsExamined = 8000;

    /// <summary>Above this many bins a trial is slow enough that a fading wake is not followed to its end.</summary>
    private const int FewBins = 4096;

    public Passage Passage => passage;

    /// <summary>The rms length in s of a Gaussian whose edges are as steep as the beam's; a few bins for a flat beam.</summary>
    public double BunchLength
    {
        get
        {
            const double rippleBins = 8;
            var squares = charge.Sum(value => value * value);
            var squaredSteps = charge.Zip(charge.Skip(1), (early, late) => (late - early) * (late - early)).Sum();
            var bins = Math.Sqrt(squares / (2 * squaredSteps));
            return (bins < charge.Length ? bins : rippleBins) * passage.Grid.Width;
        }
    }

    /// <summary>The largest magnitude over the bins that count.</summary>
    public double Peak(ReadOnlySpan<double> values)
    {
        var peak = 0.0;
        for (var i = 0; i < values.Length; i++)
        {
            if (core[i])
            {
                peak = Math.Max(peak, Math.Abs(values[i]));
            }
        }

        return peak;
    }

    /// <summary>The voltage in V that the beam of <paramref name="turnsAgo"/> turns ago leaves now; 0 is this passage.</summary>
    public double[] Voltage(TapSource source, int turnsAgo = 0) =>
        VoltageAfter(source, turnsAgo * passage.SincePrevious / passage.Grid.Width);

    /// <summary>
    /// The most in V that the earlier turns of a table's remainder can add, and the frequency in Hz at which they do.
    /// </summary>
    public (double Voltage, double Frequency) Late(SplitTable table)
    {
        var lineCurrent = 2 * Math.Abs(charge.Sum()) / passage.SincePrevious;
        var bunchLength = BunchLength;
        double FormFactor(double frequency) => Math.Exp(-Math.Pow(Math.Tau * frequency * bunchLength, 2) / 2);

        var highest = (Voltage: 0.0, Frequency: 0.0);
        foreach (var (frequency, unexplained) in table.Source.Frequencies.Zip(table.Fit.Unexplained))
        {
            // No line of the beam comes near the frequencies below half the first.
            var voltage = frequency * passage.SincePrevious < 0.5 ? 0 : unexplained * lineCurrent * FormFactor(frequency);
            if (voltage > highest.Voltage)
            {
                highest = (voltage, frequency);
            }
        }

        return highest;
    }

    /// <summary>
    /// The peak in V of the oldest taps that a transform of Z holds. If the wake has died there, nothing is left to wrap around.
    /// </summary>
    public double OldestPeak(FrequencyTapSource source)
    {
        var layout = passage.Grid.Layout;
        return Peak(VoltageAfter(source, source.Length(layout) - 2 * layout.Span));
    }

    /// <summary>
    /// The source and its doublings up to the length <paramref name="longest"/>,
    /// each with what the next doubling changes and its own peak, in V.
    /// </summary>
    public IEnumerable<(FrequencyTapSource Source, double Change, double Peak)> Doublings(FrequencyTapSource source, long longest)
    {
        var layout = passage.Grid.Layout;
        var voltage = Voltage(source);
        while (source.Length(layout) <= Math.Min(longest, Tiling.LongestTransform / 2))
        {
            var doubled = source.WithLength(2 * source.Length(layout));
            var finer = Voltage(doubled);
            double[] change = [.. voltage.Zip(finer, (coarse, fine) => coarse - fine)];
            yield return (source, Peak(change), Peak(voltage));
            source = doubled;
            voltage = finer;
        }
    }

    /// <summary>
    /// For rising numbers of turns kept, the most that all the turns left out can add, in V.
    /// Far turns are sampled, and signs are not trusted to cancel.
    /// </summary>
    /// <param name="source">The wake.</param>
    /// <param name="negligible">A remainder in V that need not be known well.</param>
    public (int Turns, double LeftOut)[] Memory(TapSource source, double negligible)
    {
        var grid = passage.Grid;
        var turnsReached = (source.Reach(grid).Last + grid.Layout.Span) * grid.Width / passage.SincePrevious;
        var lastExamined = (int)Math.Min(turnsReached, Math.Clamp(8.0 * source.Turns, TurnsExamined, 1e9));
        var reachesFurther = lastExamined < (long)Math.Min(turnsReached, 1e18);
        var kept = source.TurnsOn(grid.Layout);

        // At first each sample holds only what the turns up to the next sample add.
        List<(int Turns, double LeftOut)> samples = [];
        var beyond = 0.0;
        var previous = (Turn: 0, Peak: 0.0);
        var turn = 1;
        while (turn <= lastExamined)
        {
            // The steps grow with the distance, but one sample falls exactly on the number of turns that the source keeps now.
            var step = Math.Clamp(turn / 5, 1, lastExamined + 1 - turn);
            if (turn <= kept)
            {
                step = Math.Min(step, kept + 1 - turn);
            }

            var peak = Peak(Voltage(source, turn));
            samples.Add((turn - 1, step * peak));

            // If the wake falls at least as t^(−5/4), all earlier turns together add less than this.
            beyond = reachesFurther ? 4.0 * turn * peak : 0;
            var fades = turn > 2
                && double.IsInfinity(turnsReached)
                && peak <= previous.Peak * Math.Pow((double)previous.Turn / turn, 1.25);
            previous = (turn, peak);
            turn += step;
            if (fades && beyond <= negligible && charge.Length > FewBins)
            {
                break;
            }
        }

        // Summing from the far end gives each sample all that lies beyond it.
        samples.Add((turn - 1, beyond));
        for (var i = samples.Count - 2; i >= 0; i--)
        {
            samples[i] = (samples[i].Turns, samples[i].LeftOut + samples[i + 1].LeftOut);
        }

        return [.. samples];
    }

    /// <summary>The voltage in V that the beam leaves if it has passed a number of bins earlier.</summary>
    private double[] VoltageAfter(TapSource source, double bins)
    {
        var delay = source.WholeLags ? Math.Round(bins) : bins;
        var solver = new ConvolutionSolver([new Delayed(source, delay)]);
        var voltage = new double[charge.Length];
        solver.AddVoltage(passage, charge, voltage);
        return voltage;
    }

    /// <summary>One earlier turn of a source, as if it were the present one.</summary>
    private sealed class Delayed(TapSource source, double delay) : TapSource([])
    {
        public override bool Acts(int turn, bool closed) => turn == 0;

        public override void Prepare(in Passage passage) => source.Prepare(passage);

        public override (double First, double Last) Reach(BinGrid grid)
        {
            var (first, last) = source.Reach(grid);
            return (first - delay, Math.Max(0, last - delay));
        }

        public override void Add(in Passage passage, double firstLag, Span<double> taps) =>
            source.Add(passage, firstLag + delay, taps);

        public override long Edition(in Passage passage) => source.Edition(passage);
    }
}
