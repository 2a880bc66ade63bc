namespace Blond;

public static partial class Plot
{
    /// <summary>Phase space turn after turn, with a play button and a slider. It keeps at most 120 of the recorded turns, and 2500 to 5000 particles.</summary>
    /// <param name="particles">A record of <see cref="Probe.Particles"/>.</param>
    /// <param name="separatrices">A record of <c>Probe.Separatrix</c> at the same turns.</param>
    /// <param name="from">The earliest Δt to show, in s.</param>
    /// <param name="to">The latest Δt to show, in s.</param>
    /// <param name="title">The text above the plot.</param>
    public static Figure Animation(Table particles, Table? separatrices = null, double? from = null, double? to = null, string? title = null) =>
        Animating.Draw(Require.Given(particles, "The table of particles"), separatrices, from, to, title);

    /// <summary>The amplitude spectrum of a recorded column against <c>time</c>, as from <see cref="Analysis.Spectrum"/>, with a line for each particle, bunch, bucket, RF system, mode or source.</summary>
    /// <param name="table">The record.</param>
    /// <param name="column">The signal, such as <c>mean_dt</c>, or the <c>phase</c> of <see cref="Probe.Rf"/>, which holds its noise.</param>
    /// <param name="from">The lowest frequency to show, in Hz.</param>
    /// <param name="to">The highest frequency to show, in Hz; by default twice that at which the spectrum has died away.</param>
    /// <param name="title">The text above the plot.</param>
    /// <param name="logY">Whether the vertical axis is logarithmic.</param>
    public static Figure Spectrum(Table table, string column, double from = 0, double? to = null, string? title = null, bool logY = false)
    {
        var (unit, times, signal) = (Numbers(table, column).Unit, table["time"], table[column]);
        var by = Grouping.FirstThatSplits(table, Grouping.Identities.Where(name => name != column))?.Name;
        var keys = by is null ? new double[times.Length] : table[by];
        var spectra = new Table();
        foreach (var rows in Enumerable.Range(0, times.Length).Where(row => double.IsFinite(signal[row])).GroupBy(row => keys[row]).OrderByDescending(rows => rows.Count()))
        {
            // A particle that was lost early has too short a record, which must not cost the others their lines.
            if (spectra.RowCount == 0 || rows.Count() >= 8)
            {
                var spectrum = Analysis.Spectrum(rows.Select(row => times[row]), rows.Select(row => signal[row]), unit);
                spectra.Append(spectrum.With(by ?? "id", Enumerable.Repeat(rows.Key, (int)spectrum.RowCount)));
            }
        }

        if (spectra.RowCount == 0)
        {
            throw new InputException($"Column \"{column}\" holds no numbers, so it has no spectrum. Record it during a run first.");
        }

        spectra = RowsWithin(spectra, spectra.Find("frequency"), from, to ?? SpectrumEnd(spectra["frequency"], spectra["amplitude"], from, 0.03));
        return Line(spectra, "frequency", "amplitude", title: title ?? $"Spectrum of {column}", logY: logY);
    }

    private static double? SpectrumEnd(double[] frequencies, double[] amplitudes, double from, double share)
    {
        var floor = share * amplitudes.Where(double.IsFinite).DefaultIfEmpty().Max();
        var end = 2 * frequencies.Where((_, i) => amplitudes[i] > floor).DefaultIfEmpty().Max();
        return end > Math.Max(from, 0) ? end : null;
    }

    private static Table RowsWithin(Table table, Column along, double? from, double? to)
    {
        Axis.RequireRange(from ?? double.MinValue, to ?? double.MaxValue, along.Unit);
        if (from is null && to is null)
        {
            return table;
        }

        int[] rows = [.. Enumerable.Range(0, along.Count).Where(row => !(along.NumberAt(row) < from || along.NumberAt(row) > to))];
        return new(table.Columns.Select(column => column.Take(rows)));
    }
}
