namespace Blond;

/// <summary>Whether each source is fit for this beam: tables that are long and fine enough, and no source of energy.</summary>
/// <remarks>The solvers ignore Z above half the sampling rate, so a table's end or a coarse peak up there does no harm.</remarks>
internal sealed class SourceChecks(CheckedStation station)
{
    private const double MostAtEnd = 0.01, NotablePeak = 0.1, MostNegative = 1e-3;
    private const int FewestRowsInPeak = 3;

    private readonly double highest = 0.5 / station.Grid.Width;

    /// <summary>A point charge, and a ripple on a coasting beam, are as short as the bins allow.</summary>
    private SmoothLine Line => field ??= station.Shortest ?? SmoothLine.Gaussian(0, station.Grid.Width);

    private BunchSpectrum Spectrum => field ??= new(Line);

    public IEnumerable<Finding> Run() => station.Sources.Index().SelectMany(entry => entry.Item is ImpedanceTable table
        ? [TooShort(entry.Index, table), TooCoarse(entry.Index, table), Active(entry.Index, table)]
        : new[] { Active(entry.Index, entry.Item) }).OfType<Finding>();

    private Finding? TooShort(int index, ImpedanceTable table)
    {
        var end = table.Frequencies[^1];
        if (end >= highest || (station.Coasting && station.Shortest is null))
        {
            return null;
        }

        double Weighted(double frequency) => Complex.Abs(table.Impedance(frequency)) * Spectrum.At(frequency);
        var (atEnd, largest) = (Weighted(end), table.Frequencies.Concat(Spectrum.Frequencies(end)).Max(Weighted));
        if (atEnd <= MostAtEnd * largest)
        {
            return null;
        }

        // What lies beyond the table is unknown, so it is taken to rise like an inductance.
        var slope = Complex.Abs(table.Impedance(end)) / end;
        var enough = Spectrum.Frequencies(highest).LastOrDefault(frequency => slope * frequency * Spectrum.At(frequency) > MostAtEnd / 2 * largest, end) + Spectrum.Step;
        return new("table-too-short", "table", atEnd / largest,
            $"{station.Name(index)} ends at {Format.Quantity(end, "Hz", 3)}, where impedance times bunch spectrum is still {Format.Percent(atEnd / largest)} of its largest value. " +
            $"Extend the table to {Format.Quantity(1.01 * Math.Min(Math.Max(enough, end), highest), "Hz", 3)}.");
    }

    private Finding? TooCoarse(int index, ImpedanceTable table)
    {
        var (frequencies, real) = (table.Frequencies, table.Real);
        var notable = NotablePeak * real.Zip(table.Imaginary, double.Hypot).Max();
        var (worst, count) = ((Row: 0, Above: 0, Width: 0.0), 0);
        for (var i = 1; i < real.Count - 1 && frequencies[i] < highest; i++)
        {
            if (real[i] >= notable && real[i] > real[i - 1] && real[i] >= real[i + 1])
            {
                int Beyond(int step) => Enumerable.Range(1, FewestRowsInPeak).Select(k => i + k * step).TakeWhile(row => row >= 0 && row < real.Count && real[row] > real[i] / 2).Count();
                var (first, last) = (i - Beyond(-1), i + Beyond(1));
                if (last - first + 1 < FewestRowsInPeak && (count++ == 0 || real[i] > real[worst.Row]))
                {
                    worst = (i, last - first + 1, Math.Min(frequencies[i] - frequencies[i - 1], frequencies[i + 1] - frequencies[i]));
                }
            }
        }

        return count == 0 ? null : new("table-too-coarse", "table", real[worst.Row],
            $"{station.Name(index)} has a peak of {Format.Quantity(real[worst.Row], "Ω", 3)} at {Format.Quantity(frequencies[worst.Row], "Hz", 4)} with {Format.Count(worst.Above, "row")} above half its height" +
            (count > 1 ? $", and {Format.Count(count - 1, "more peak")} like it" : "") + ", so its true height and width are unknown. " +
            $"Give rows {Format.Quantity(worst.Width / 4, "Hz", 2)} apart or closer there, or take the peak out and add a Resonator fitted to it.");
    }

    private Finding? Active(int index, IImpedance source)
    {
        var (figure, remedy) = source switch
        {
            Resonator mode => (IsNotch(mode) ? null : Negative(mode.ShuntImpedance), "Give it a positive one, unless it stands for a feedback."),
            TravellingWaveCavity cavity => (Negative(cavity.ShuntImpedance), "Give it a positive one, unless it stands for a feedback."),
            ResistiveWall or CoherentRadiation or IInductive => (null, ""),
            ImpedanceTable table => (NegativeResistance(table, table.Frequencies), "Check the file's columns and sign convention; if a loss is negative there, read it with scale: -1."),

            // A wake that starts with a loss has the right sign. What a long bunch sees of it is then the small rest of a cancellation.
            WakeTable table => (NegativeLoss(table), table.Wake(Math.Max(0, table.Times[0])) > 0
                ? "Its rows are too coarse, or end too early, for a bunch this long. Give finer ones, or use the impedance from the same calculation."
                : "A loss is positive here; if the file counts it negative, read it with scale: -1."),
            IWake wake when WakeModel.SolverOf(wake).Kind == SolverKind.TimeDomain => (NegativeLoss(wake), "Check the sign of its Wake: a loss is positive."),
            _ => (NegativeResistance(source, Enumerable.Range(1, 256).SelectMany(i => new[] { highest * i / 256, highest * Math.Pow(1e-6, i / 256.0) })), "Check the sign of its Impedance: a loss has Re Z > 0."),
        };
        return figure is null ? null : new("active-source", "source", -index, $"{station.Name(index)} can give the beam energy and drive a false instability: {figure}. {remedy}");
    }

    private static string? Negative(double shuntImpedance) => shuntImpedance < 0 ? $"its shunt impedance is {Format.Quantity(shuntImpedance, "Ω", 3)}" : null;

    /// <summary>Whether it only takes away from what the station's other sources have there.</summary>
    private bool IsNotch(Resonator mode) => mode.ShuntImpedance < 0 && station.Sources.Sum(source => source.Impedance(mode.Frequency, station.Turn.State).Real) >= MostNegative * mode.ShuntImpedance;

    private string? NegativeResistance(IImpedance source, IEnumerable<double> frequencies)
    {
        (double Frequency, Complex Impedance)[] samples = [.. frequencies.Select(frequency => (frequency, source.Impedance(frequency, station.Turn.State)))];
        var lowest = samples.MinBy(sample => sample.Impedance.Real);
        if (lowest.Impedance.Real < -MostNegative * samples.Max(sample => Complex.Abs(sample.Impedance)))
        {
            return $"Re Z is {Format.Quantity(lowest.Impedance.Real, "Ω", 3)} at {Format.Quantity(lowest.Frequency, "Hz", 4)}";
        }

        // A large |Z| far above the bunch's spectrum can hide a negative resistance within it.
        return lowest.Impedance.Real >= 0 ? null
            : NegativeLoss(Spectrum.Frequencies(highest).Select(frequency => source.Impedance(frequency, station.Turn.State) * (2 * Spectrum.Step * Math.Pow(Spectrum.At(frequency), 2))));
    }

    /// <summary>The wake against the autocorrelation of a Gaussian as long as the shortest bunch, less the spline's share of its variance.</summary>
    private string? NegativeLoss(IWake wake)
    {
        const int binsPerSigma = 8, reach = 10 * binsPerSigma;
        const double variance = 2 * binsPerSigma * binsPerSigma - 0.25;
        var taps = new double[2 * reach + 1];
        WakeTaps.Add(wake, -reach, Line.Sigma / binsPerSigma, taps);
        return NegativeLoss(taps.Select((tap, i) => (Complex)(tap * Math.Exp(-(i - reach) * (i - reach) / (2 * variance)) / Math.Sqrt(Math.Tau * variance))));
    }

    /// <summary>The real parts of the terms add up to the loss factor. A reactance leaves a sum that is zero but for its errors.</summary>
    private static string? NegativeLoss(IEnumerable<Complex> terms)
    {
        var (loss, scale) = terms.Aggregate((Loss: 0.0, Scale: 0.0), (sum, term) => (sum.Loss + term.Real, sum.Scale + Complex.Abs(term)));
        return loss < -1e-5 * scale ? $"its loss factor is {Format.Plain(loss, "V/C", 3)}" : null;
    }
}
