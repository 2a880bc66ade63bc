namespace Blond;

/// <summary>Whether each source is fit for this beam: tables that are long and fine enough, and no source of energy.</summary>
/// <remarks>The solvers ignore Z above half the sampling rate, so a table's end or a coarse peak up there does no harm.</remarks>
internal sealed class SourceChecks(CheckedStation station)
{
    /// <summary>Impedance times bunch spectrum at the end of a table, as a share of its largest value.</summary>
    private const double MostAtEnd = 0.01;

    /// <summary>A peak of Re Z counts from this share of the table's largest |Z|.</summary>
    private const double NotablePeak = 0.1;

    /// <summary>A negative Re Z counts from this share of the largest |Z|.</summary>
    private const double MostNegative = 1e-3;

    /// <summary>What the earlier turns of a table may add beside its poles, as a share of the peak voltage.</summary>
    private const double MostFolded = 0.01;

    private const int FewestRowsInPeak = 3;

    /// <summary>Half the sampling rate, in Hz.</summary>
    private readonly double highestFrequency = 0.5 / station.Grid.Width;

    /// <summary>A point charge, and a ripple on a coasting beam, are as short as the bins allow.</summary>
    private SmoothLine ShortestBunch => field ??= station.Shortest ?? SmoothLine.Gaussian(0, station.Grid.Width);

    private BunchSpectrum Spectrum => field ??= new BunchSpectrum(ShortestBunch);

    public IEnumerable<Finding> Run()
    {
        List<Finding?> findings = [];
        foreach (var (index, source) in station.Sources.Index())
        {
            if (source is ImpedanceTable table)
            {
                findings.Add(TooShort(index, table));
                findings.Add(Completed(index, table));

                // Coarse rows make a table look as if it were not causal, and no pole fits a table that is not causal.
                findings.Add(TooCoarse(index, table) ?? NotCausal(index, table) ?? Folded(index, table));
            }

            findings.Add(Active(index, source));
        }

        return findings.OfType<Finding>();
    }

    /// <summary>Null for a table with a solver of the user's choice.</summary>
    private SplitTable? SplitOf(ImpedanceTable table) => station.Model.Tables.FirstOrDefault(split => ReferenceEquals(split.Source, table));

    private Finding? Completed(int index, ImpedanceTable table)
    {
        if (SplitOf(table) is not { IsCompleted: true } split)
        {
            return null;
        }

        var message = $"{station.Name(index)} has Im Z = 0 in every row, so its wake would act ahead of the source as much as behind. " +
            "It is solved with the Im Z that the Kramers–Kronig relation gives for its Re Z. " +
            "Give the true Im Z if you have it, or set Solver = Solver.Periodic to take the table as it is.";
        return new Finding(WarningCode.TableNotCausal, "completed table", Severity: split.Causality.Strength, message);
    }

    private Finding? NotCausal(int index, ImpedanceTable table)
    {
        if (SplitOf(table) is not { IsCompleted: false, Causality: { IsDoubtful: true } causality })
        {
            return null;
        }

        var message = $"{station.Name(index)} is not causal: {Format.Percent(causality.ShareAhead)} of its wake outside the bunch " +
            "lies ahead of the source. The steady voltage and power are the table's own, but transients and growth rates are uncertain. " +
            "Check the phase of the measurement, or fit resonators to the table.";
        return new Finding(WarningCode.TableNotCausal, "table", Severity: causality.Strength, message);
    }

    /// <summary>Whether a part of the wake that outlasts a turn has found no poles, and so acts without its delay.</summary>
    private Finding? Folded(int index, ImpedanceTable table)
    {
        if (SplitOf(table) is not { } split || station.Shortest is null)
        {
            return null;
        }

        var (voltage, frequency) = station.Beam.Trial.Late(split);
        var share = voltage / station.Peak;
        if (!(share > MostFolded && double.IsFinite(share)))
        {
            return null;
        }

        var message = $"{station.Name(index)} has structure near {Format.Quantity(frequency, "Hz", 4)} that outlasts a turn " +
            $"and fits no resonance, such as noise. It can add {Format.Percent(share)} of the peak voltage. " +
            "The steady voltage and power hold it, but growth rates do not. " +
            "Smooth the table there, or take the peak out and add a Resonator fitted to it.";
        return new Finding(WarningCode.WakeFolded, "table", Severity: share, message);
    }

    private Finding? TooShort(int index, ImpedanceTable table)
    {
        var end = table.Frequencies[^1];
        var isOnlyCoasting = station.Coasting && station.Shortest is null;
        if (end >= highestFrequency || isOnlyCoasting)
        {
            return null;
        }

        double Weighted(double frequency) => Complex.Abs(table.Impedance(frequency)) * Spectrum.At(frequency);
        var atEnd = Weighted(end);
        var largest = table.Frequencies.Concat(Spectrum.Frequencies(end)).Max(Weighted);
        if (atEnd <= MostAtEnd * largest)
        {
            return null;
        }

        // What lies beyond the table is unknown, so it is taken to rise like an inductance.
        var slope = Complex.Abs(table.Impedance(end)) / end;
        bool Matters(double frequency) => slope * frequency * Spectrum.At(frequency) > MostAtEnd / 2 * largest;
        var enough = Spectrum.Frequencies(highestFrequency).LastOrDefault(Matters, end) + Spectrum.Step;
        var advisedEnd = 1.01 * Math.Min(Math.Max(enough, end), highestFrequency);

        var share = atEnd / largest;
        var message = $"{station.Name(index)} ends at {Format.Quantity(end, "Hz", 3)}, " +
            $"where impedance times bunch spectrum is still {Format.Percent(share)} of its largest value. " +
            $"Extend the table to {Format.Quantity(advisedEnd, "Hz", 3)}.";
        return new Finding(WarningCode.TableTooShort, "table", Severity: share, message);
    }

    private Finding? TooCoarse(int index, ImpedanceTable table)
    {
        var peaks = RowsOfCoarsePeaks(table);
        if (peaks.Count == 0)
        {
            return null;
        }

        var frequencies = table.Frequencies;
        var row = peaks.MaxBy(peak => table.Real[peak]);
        var height = table.Real[row];
        var rowSpacing = Math.Min(frequencies[row] - frequencies[row - 1], frequencies[row + 1] - frequencies[row]);
        var others = peaks.Count > 1 ? $", and {Format.Count(peaks.Count - 1, "more peak")} like it" : "";
        var message = $"{station.Name(index)} has a peak of {Format.Quantity(height, "Ω", 3)} " +
            $"at {Format.Quantity(frequencies[row], "Hz", 4)} with {Format.Count(RowsAboveHalf(table, row), "row")} " +
            $"above half its height{others}, so its true height and width are unknown. " +
            $"Give rows {Format.Quantity(rowSpacing / 4, "Hz", 2)} apart or closer there, " +
            "or take the peak out and add a Resonator fitted to it.";
        return new Finding(WarningCode.TableTooCoarse, "table", Severity: height, message);
    }

    private List<int> RowsOfCoarsePeaks(ImpedanceTable table)
    {
        var real = table.Real;
        var notable = NotablePeak * real.Zip(table.Imaginary, double.Hypot).Max();
        List<int> rows = [];
        for (var row = 1; row < real.Count - 1 && table.Frequencies[row] < highestFrequency; row++)
        {
            var isPeak = real[row] >= notable && real[row] > real[row - 1] && real[row] >= real[row + 1];
            if (isPeak && RowsAboveHalf(table, row) < FewestRowsInPeak)
            {
                rows.Add(row);
            }
        }

        return rows;
    }

    /// <summary>The rows of a peak of Re Z that lie above half its height. Counting stops once there are plainly enough.</summary>
    private static int RowsAboveHalf(ImpedanceTable table, int peak)
    {
        var real = table.Real;
        bool IsAboveHalf(int row) => row >= 0 && row < real.Count && real[row] > real[peak] / 2;
        int RowsOnSide(int direction) =>
            Enumerable.Range(1, FewestRowsInPeak).TakeWhile(distance => IsAboveHalf(peak + distance * direction)).Count();

        return RowsOnSide(-1) + 1 + RowsOnSide(1);
    }

    private Finding? Active(int index, IImpedance source)
    {
        var (evidence, remedy) = EvidenceOfGain(source);
        if (evidence is null)
        {
            return null;
        }

        // Of several such sources, the first is named.
        var message = $"{station.Name(index)} can give the beam energy and drive a false instability: {evidence}. {remedy}";
        return new Finding(WarningCode.ActiveSource, "source", Severity: -index, message);
    }

    /// <summary>What shows that a source can give the beam energy, or null; and the remedy for that kind of source.</summary>
    private (string? Evidence, string Remedy) EvidenceOfGain(IImpedance source)
    {
        const string makePositive = "Give it a positive one, unless it stands for a feedback.";
        switch (source)
        {
            case Resonator mode:
                return (IsNotch(mode) ? null : NegativeShunt(mode.ShuntImpedance), makePositive);

            case TravellingWaveCavity cavity:
                return (NegativeShunt(cavity.ShuntImpedance), makePositive);

            case ResistiveWall or CoherentRadiation or IInductive:
                return (null, "");

            case ImpedanceTable table:
                return (
                    NegativeResistance(table, table.Frequencies),
                    "Check the file's columns and sign convention; if a loss is negative there, read it with scale: -1.");

            case WakeTable table:
                return (NegativeLoss(table), RemedyFor(table));

            case IWake wake when WakeModel.SolverOf(wake).Kind == SolverKind.TimeDomain:
                return (NegativeLoss(wake), "Check the sign of its Wake: a loss is positive.");

            default:
                return (NegativeResistance(source, TrialFrequencies()), "Check the sign of its Impedance: a loss has Re Z > 0.");
        }
    }

    private static string RemedyFor(WakeTable table)
    {
        // A wake that starts with a loss has the right sign. What a long bunch sees of it is then the small rest of a cancellation.
        var startsWithLoss = table.Wake(Math.Max(0, table.Times[0])) > 0;
        if (startsWithLoss)
        {
            return "Its rows are too coarse, or end too early, for a bunch this long. " +
                "Give finer ones, or use the impedance from the same calculation.";
        }

        return "A loss is positive here; if the file counts it negative, read it with scale: -1.";
    }

    /// <summary>Frequencies in Hz up to the highest: in even steps, and in even ratios over six decades.</summary>
    private IEnumerable<double> TrialFrequencies()
    {
        const int steps = 256;
        for (var i = 1; i <= steps; i++)
        {
            yield return highestFrequency * i / steps;
            yield return highestFrequency * Math.Pow(1e-6, (double)i / steps);
        }
    }

    private Complex ImpedanceOf(IImpedance source, double frequency) => source.Impedance(frequency, station.Turn.State);

    private static string? NegativeShunt(double shuntImpedance) =>
        shuntImpedance < 0 ? $"its shunt impedance is {Format.Quantity(shuntImpedance, "Ω", 3)}" : null;

    /// <summary>Whether a negative resonator only takes away from what the station's other sources have at its frequency.</summary>
    private bool IsNotch(Resonator mode)
    {
        if (!(mode.ShuntImpedance < 0))
        {
            return false;
        }

        var totalResistance = station.Sources.Sum(source => ImpedanceOf(source, mode.Frequency).Real);
        return totalResistance >= MostNegative * mode.ShuntImpedance;
    }

    private string? NegativeResistance(IImpedance source, IEnumerable<double> frequencies)
    {
        var samples = frequencies.Select(frequency => (Frequency: frequency, Impedance: ImpedanceOf(source, frequency))).ToArray();
        var lowest = samples.MinBy(sample => sample.Impedance.Real);
        var largestModulus = samples.Max(sample => Complex.Abs(sample.Impedance));
        if (lowest.Impedance.Real < -MostNegative * largestModulus)
        {
            return $"Re Z is {Format.Quantity(lowest.Impedance.Real, "Ω", 3)} at {Format.Quantity(lowest.Frequency, "Hz", 4)}";
        }

        if (lowest.Impedance.Real >= 0)
        {
            return null;
        }

        // A large |Z| far above the bunch's spectrum can hide a negative resistance within it, which the loss factor shows.
        Complex Term(double frequency) => ImpedanceOf(source, frequency) * (2 * Spectrum.Step * Math.Pow(Spectrum.At(frequency), 2));
        return NegativeLoss(Spectrum.Frequencies(highestFrequency).Select(Term));
    }

    /// <summary>Weighs the wake with the autocorrelation of a Gaussian as long as the shortest bunch.</summary>
    private string? NegativeLoss(IWake wake)
    {
        const int binsPerSigma = 8;
        const int reach = 10 * binsPerSigma;

        // In bins squared. The taps are already smoothed by a spline, whose share of the variance is taken off.
        const double variance = 2 * binsPerSigma * binsPerSigma - 0.25;

        var taps = new double[2 * reach + 1];
        WakeTaps.Add(wake, -reach, ShortestBunch.Sigma / binsPerSigma, taps);
        var terms = new Complex[taps.Length];
        for (var i = 0; i < taps.Length; i++)
        {
            var lag = i - reach;
            terms[i] = taps[i] * Math.Exp(-lag * lag / (2 * variance)) / Math.Sqrt(Math.Tau * variance);
        }

        return NegativeLoss(terms);
    }

    /// <summary>The real parts of the terms add up to the loss factor.</summary>
    private static string? NegativeLoss(IEnumerable<Complex> terms)
    {
        var lossFactor = 0.0;
        var scale = 0.0;
        foreach (var term in terms)
        {
            lossFactor += term.Real;
            scale += Complex.Abs(term);
        }

        // A pure reactance leaves a sum that is zero but for its errors, which must not count.
        return lossFactor < -1e-5 * scale ? $"its loss factor is {Format.Plain(lossFactor, "V/C", 3)}" : null;
    }
}
