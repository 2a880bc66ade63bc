namespace Blond;

/// <summary>Users' files, converted to the library's units. Paths are relative to the script.</summary>
/// <remarks>Units and columns come from the header, and arguments override it. Where neither settles one, the file is refused with the argument to add.</remarks>
public static class Read
{
    /// <summary>A longitudinal impedance against frequency, with Im Z positive if inductive. The rows are not resampled.</summary>
    /// <param name="path">A table in text, TFS, SDDS, Parquet or HDF5, or a NumPy or MATLAB 7.3 file.</param>
    /// <param name="frequencyUnit">The unit of the frequencies, such as "MHz".</param>
    /// <param name="unit">The unit of the impedance, such as "Ohm" or "kOhm".</param>
    /// <param name="frequencyColumn">The column of frequencies: its number from 1, or its name.</param>
    /// <param name="realColumn">The column of Re Z, or of complex numbers.</param>
    /// <param name="imaginaryColumn">The column of Im Z.</param>
    /// <param name="magnitudeColumn">The column of |Z|, which goes with <paramref name="phaseColumn"/>.</param>
    /// <param name="phaseColumn">The column of arg Z.</param>
    /// <param name="phaseUnit">"deg" or "rad".</param>
    /// <param name="imaginaryPath">A second file that holds Im Z at the same frequencies.</param>
    /// <param name="realOnly">Takes Im Z to be zero.</param>
    /// <param name="scale">A factor on Z, such as a length in m or a number of elements.</param>
    /// <param name="skipLines">The number of lines to ignore at the top of the file.</param>
    /// <param name="decimalMark">'.' or ',', for a file that leaves it open or that groups thousands.</param>
    /// <param name="dataset">The array or group to read from an HDF5 or <c>.npz</c> file; by default all its arrays.</param>
    /// <param name="lastLine">The last line to read, counted from the top, in a text file of several tables.</param>
    /// <param name="page">The page to read from an SDDS file of several, counted from 1.</param>
    /// <param name="revolutionFrequency">f_rev in Hz, for a file of Z/n. Its values are multiplied by n = f/f_rev.</param>
    public static ImpedanceTable Impedance(
        string path, string? frequencyUnit = null, string? unit = null, FileColumn frequencyColumn = default, FileColumn realColumn = default, FileColumn imaginaryColumn = default,
        FileColumn magnitudeColumn = default, FileColumn phaseColumn = default, string? phaseUnit = null, string? imaginaryPath = null, bool realOnly = false,
        double scale = 1, int skipLines = 0, char? decimalMark = null, string? dataset = null,
        int? lastLine = null, int? page = null, double? revolutionFrequency = null)
    {
        var options = new ReadOptions(skipLines, decimalMark, dataset, lastLine, page);
        var reader = new ImpedanceReader(
            frequencyUnit, unit, frequencyColumn, realColumn, imaginaryColumn,
            magnitudeColumn, phaseColumn, phaseUnit, realOnly, scale, revolutionFrequency);
        return reader.Read(FileFormats.Open(path, options), imaginaryPath is null ? null : FileFormats.Open(imaginaryPath, options));
    }

    /// <summary>A longitudinal wake function, positive for a loss, against the delay or the distance behind the source. A distance s becomes the delay s/c.</summary>
    /// <param name="path">A table in text, TFS, SDDS, Parquet or HDF5, or a NumPy or MATLAB 7.3 file.</param>
    /// <param name="timeUnit">The unit of the delays, such as "ns", or of the distances, such as "mm".</param>
    /// <param name="unit">The unit of the wake, such as "V/pC".</param>
    /// <param name="column">The column of the wake: its number from 1, or its name.</param>
    /// <param name="timeColumn">The column of delays or distances; the first, unless the header names another.</param>
    /// <param name="scale">A factor on the wake, such as a length in m.</param>
    /// <param name="skipLines">The number of lines to ignore at the top of the file.</param>
    /// <param name="decimalMark">'.' or ',', for a file that leaves it open or that groups thousands.</param>
    /// <param name="dataset">The array or group to read from an HDF5 or <c>.npz</c> file; by default all its arrays.</param>
    /// <param name="lastLine">The last line to read, counted from the top, in a text file of several tables.</param>
    /// <param name="page">The page to read from an SDDS file of several, counted from 1.</param>
    /// <param name="driveSigma">
    /// For a wake potential, the rms length in s of the Gaussian bunch that drove it, centred at zero delay.
    /// That bunch is taken out, and the result holds for bunches no shorter than it.
    /// Zero says that the table is the wake of a point charge, whatever it looks like.
    /// </param>
    /// <param name="lossSign">1 if the file counts a loss positive, and −1 if negative. A wake potential needs it.</param>
    public static WakeTable Wake(
        string path, string? timeUnit = null, string? unit = null, FileColumn column = default, FileColumn timeColumn = default, double scale = 1,
        int skipLines = 0, char? decimalMark = null, string? dataset = null,
        int? lastLine = null, int? page = null, double? driveSigma = null, int? lossSign = null) =>
        new WakeReader(timeUnit, unit, column, timeColumn, scale, driveSigma, lossSign)
            .Read(FileFormats.OpenWake(path, new(skipLines, decimalMark, dataset, lastLine, page)));

    /// <summary>A resonator for each row, in the file's order. Rows are never merged.</summary>
    /// <param name="path">A table in text, TFS, SDDS, Parquet or HDF5, or a NumPy or MATLAB 7.3 file.</param>
    /// <param name="frequencyUnit">The unit of the resonant frequencies, such as "GHz".</param>
    /// <param name="unit">The unit of the shunt impedances, such as "kOhm".</param>
    /// <param name="frequencyColumn">The column of f_r: its number from 1, or its name.</param>
    /// <param name="shuntImpedanceColumn">The column of R, by the circuit definition.</param>
    /// <param name="qualityColumn">The column of Q.</param>
    /// <param name="scale">A factor on every R, such as 0.5 for values by the linac definition.</param>
    /// <param name="skipLines">The number of lines to ignore at the top of the file.</param>
    /// <param name="decimalMark">'.' or ',', for a file that leaves it open or that groups thousands.</param>
    /// <param name="dataset">The array or group to read from an HDF5 or <c>.npz</c> file; by default all its arrays.</param>
    /// <param name="lastLine">The last line to read, counted from the top, in a text file of several tables.</param>
    /// <param name="page">The page to read from an SDDS file of several, counted from 1.</param>
    /// <param name="resonatorsOnly">Ignores a further column that changes the impedance, such as Im Z/f or a number of elements.</param>
    public static IReadOnlyList<Resonator> Resonators(
        string path, string? frequencyUnit = null, string? unit = null, FileColumn frequencyColumn = default, FileColumn shuntImpedanceColumn = default, FileColumn qualityColumn = default,
        double scale = 1, int skipLines = 0, char? decimalMark = null, string? dataset = null,
        int? lastLine = null, int? page = null, bool resonatorsOnly = false) =>
        new ResonatorReader(frequencyUnit, unit, frequencyColumn, shuntImpedanceColumn, qualityColumn, scale, resonatorsOnly)
            .Read(FileFormats.Open(path, new(skipLines, decimalMark, dataset, lastLine, page)));

    /// <summary>A program against time, such as a momentum, a voltage or a phase. Two values at one time are a step.</summary>
    /// <param name="path">A table in text, TFS, SDDS, Parquet or HDF5, or a NumPy or MATLAB 7.3 file.</param>
    /// <param name="timeUnit">The unit of the times, such as "ms".</param>
    /// <param name="unit">The unit of the values, such as "GeV/c", "kV" or "deg"; "1" takes the numbers as they are.</param>
    /// <param name="column">The column of values: its number from 1, or its name.</param>
    /// <param name="timeColumn">The column of times; the first, unless the header names another.</param>
    /// <param name="smooth">Joins the rows as <see cref="Curve.Smooth"/> does, and not by straight lines.</param>
    /// <param name="scale">A factor on the values.</param>
    /// <param name="skipLines">The number of lines to ignore at the top of the file.</param>
    /// <param name="decimalMark">'.' or ',', for a file that leaves it open or that groups thousands.</param>
    /// <param name="dataset">The array or group to read from an HDF5 or <c>.npz</c> file; by default all its arrays.</param>
    /// <param name="lastLine">The last line to read, counted from the top, in a text file of several tables.</param>
    /// <param name="page">The page to read from an SDDS file of several, counted from 1.</param>
    public static Curve Curve(
        string path, string? timeUnit = null, string? unit = null, FileColumn column = default, FileColumn timeColumn = default, bool smooth = false,
        double scale = 1, int skipLines = 0, char? decimalMark = null, string? dataset = null,
        int? lastLine = null, int? page = null) =>
        new CurveReader(timeUnit, unit, column, timeColumn, smooth, scale)
            .Read(FileFormats.Open(path, new(skipLines, decimalMark, dataset, lastLine, page)));

    /// <summary>A measured line density, as the columns <c>dt</c> in s and <c>density</c> in 1/s, with unit area. Samples below the baseline become zero.</summary>
    /// <param name="path">A table in text, TFS, SDDS, Parquet or HDF5, or a NumPy or MATLAB 7.3 file.</param>
    /// <param name="step">The time between samples in s, for a file without times.</param>
    /// <param name="timeUnit">The unit of the times, such as "ns".</param>
    /// <param name="column">The column of the signal: its number from 1, or its name.</param>
    /// <param name="timeColumn">The column of times; the first, unless the header names another.</param>
    /// <param name="baseline">The signal without beam, in the file's own numbers.</param>
    /// <param name="inverted">Whether the bunch is a pulse downwards from the baseline.</param>
    /// <param name="skipLines">The number of lines to ignore at the top of the file.</param>
    /// <param name="decimalMark">'.' or ',', for a file that leaves it open or that groups thousands.</param>
    /// <param name="dataset">The array or group to read from an HDF5 or <c>.npz</c> file; by default all its arrays.</param>
    /// <param name="lastLine">The last line to read, counted from the top, in a text file of several tables.</param>
    /// <param name="page">The page to read from an SDDS file of several, counted from 1.</param>
    public static Table Profile(
        string path, double? step = null, string? timeUnit = null, FileColumn column = default, FileColumn timeColumn = default, double baseline = 0, bool inverted = false,
        int skipLines = 0, char? decimalMark = null, string? dataset = null,
        int? lastLine = null, int? page = null) =>
        new ProfileReader(step, timeUnit, column, timeColumn, baseline, inverted)
            .Read(FileFormats.Open(path, new(skipLines, decimalMark, dataset, lastLine, page)));

    /// <summary>
    /// A measured mountain range, as the columns of <see cref="Probe.Profile"/>: <c>turn</c>, <c>time</c> in s if it is known,
    /// <c>dt</c> in s and <c>density</c> in 1/s. The fullest frame has unit area, and noise below the baseline is kept.
    /// </summary>
    /// <param name="path">A matrix of turns × samples in text, HDF5, NumPy or MATLAB 7.3, or an input file of the tomoscope.</param>
    /// <param name="step">The time between samples in s, for a file that does not give it.</param>
    /// <param name="every">The turns from one frame to the next, for a file that does not give them; 1 by default.</param>
    /// <param name="revolutionPeriod">In s. It gives the column <c>time</c> to a file without one.</param>
    /// <param name="baseline">The signal without beam, in the file's own numbers; by default 0, or the tomoscope's choice.</param>
    /// <param name="inverted">Whether the bunch is a pulse downwards from the baseline.</param>
    /// <param name="transposed">Whether each column is a frame, and not each row.</param>
    /// <param name="samples">The length of a frame, for a file that has all frames in one series.</param>
    /// <param name="turnColumn">The column with each frame's turn: its number from 1, or its name.</param>
    /// <param name="timeColumn">The column with each frame's time or, if transposed, with each sample's.</param>
    /// <param name="timeUnit">The unit of that column, such as "ns".</param>
    /// <param name="skipLines">The number of lines to ignore at the top of a text table.</param>
    /// <param name="decimalMark">'.' or ',', for a file that leaves it open or that groups thousands.</param>
    /// <param name="dataset">The array to read from an HDF5 or <c>.npz</c> file; by default its only matrix.</param>
    /// <param name="lastLine">The last line to read, counted from the top, in a text file of several tables.</param>
    public static Table Profiles(
        string path, double? step = null, int? every = null, double? revolutionPeriod = null, double? baseline = null,
        bool inverted = false, bool transposed = false, int? samples = null,
        FileColumn turnColumn = default, FileColumn timeColumn = default, string? timeUnit = null,
        int skipLines = 0, char? decimalMark = null, string? dataset = null, int? lastLine = null)
    {
        var layout = new FrameLayout(step, samples, transposed, turnColumn, timeColumn, timeUnit);
        var reader = new FramesReader(layout, every, revolutionPeriod, baseline, inverted);
        return reader.Read(path, new ReadOptions(skipLines, decimalMark, dataset, lastLine));
    }

    /// <summary>The particles that <see cref="Probe.Particles"/> recorded or BLonD saved, at their absolute Δt, without those that were lost.</summary>
    /// <param name="path">A table with the columns <c>dt</c> and <c>dE</c>, or with two columns without names, in that order.</param>
    /// <param name="turn">The recorded turn to take; the last by default.</param>
    /// <param name="bunch">The bunch to take; by default all, as one.</param>
    /// <param name="timeUnit">The unit of Δt, such as "ns", for a file that states none.</param>
    /// <param name="unit">That of ΔE, such as "MeV".</param>
    /// <param name="skipLines">The number of lines to ignore at the top of a text file.</param>
    /// <param name="decimalMark">'.' or ',', for a file that leaves it open or that groups thousands.</param>
    /// <param name="dataset">The group to read from an HDF5 file; by default all its arrays.</param>
    /// <param name="lastLine">The last line to read, counted from the top, in a text file of several tables.</param>
    /// <param name="page">The page to read from an SDDS file of several, counted from 1.</param>
    public static Distribution Particles(
        string path, long? turn = null, int? bunch = null, string? timeUnit = null, string? unit = null,
        int skipLines = 0, char? decimalMark = null, string? dataset = null,
        int? lastLine = null, int? page = null) =>
        new ParticleReader(turn, bunch, timeUnit, unit)
            .Read(FileFormats.ReadTable(path, new(skipLines, decimalMark, dataset, lastLine, page), numbersOnly: true), path);

    /// <summary>A ring with one empty station, its radiation and its <see cref="Twiss"/>, from a lattice file.</summary>
    /// <param name="path">A Twiss table of MAD-X or elegant, or any other table with named columns of optics.</param>
    /// <param name="species">What circulates, in place of the file's. A plain table needs it.</param>
    /// <param name="momentum">p in eV/c, in place of the file's. A plain table needs it.</param>
    /// <param name="alpha0">The momentum compaction, in place of the file's. A plain table needs it.</param>
    /// <param name="periods">How many times the file's lattice goes into the ring.</param>
    /// <param name="dispersionPerPt">Whether the dispersion is per PT = ΔE/pc, and not per δ. By default it is in a TFS file alone.</param>
    /// <param name="skipLines">The number of lines to ignore at the top of a text file.</param>
    /// <param name="decimalMark">'.' or ',', for a file that leaves it open or that groups thousands.</param>
    /// <param name="dataset">The group to read from an HDF5 file; by default all its arrays.</param>
    /// <param name="lastLine">The last line to read, counted from the top, in a text file of several tables.</param>
    /// <param name="page">The page to read from an SDDS file of several, counted from 1.</param>
    public static Ring Ring(
        string path, Species? species = null, double? momentum = null, double? alpha0 = null, int periods = 1, bool? dispersionPerPt = null,
        int skipLines = 0, char? decimalMark = null, string? dataset = null, int? lastLine = null, int? page = null)
    {
        var (rows, header) = FileFormats.OpenLattice(path, new(skipLines, decimalMark, dataset, lastLine, page));
        return new RingReader(species, momentum, alpha0, periods, dispersionPerPt).Read(rows, header);
    }

    /// <summary>A table that a study saved, another Parquet file, every column of a text table, or the arrays of an HDF5 or NumPy file. Known units in a text header are converted to the library's.</summary>
    /// <param name="path">A table in text, TFS, SDDS, Parquet or HDF5, or a NumPy or MATLAB 7.3 file, or the folder of a recording that is under way.</param>
    /// <param name="skipLines">The number of lines to ignore at the top of a text file.</param>
    /// <param name="decimalMark">'.' or ',', for a file that leaves it open or that groups thousands.</param>
    /// <param name="dataset">The array or group to read from an HDF5 or <c>.npz</c> file; by default all its arrays.</param>
    /// <param name="lastLine">The last line to read, counted from the top, in a text file of several tables.</param>
    /// <param name="page">The page to read from an SDDS file of several, counted from 1.</param>
    public static Table Table(string path, int skipLines = 0, char? decimalMark = null, string? dataset = null,
        int? lastLine = null, int? page = null) =>
        FileFormats.ReadTable(path, new(skipLines, decimalMark, dataset, lastLine, page));

    /// <summary>
    /// The header values of a MAD-X table or of a tomoscope's input file, or the parameters of an SDDS page, as a table of
    /// one row with a column for each.
    /// </summary>
    /// <remarks>
    /// Known units of SDDS are converted to the library's. MAD-X states none, so its values stay as they are written.
    /// </remarks>
    /// <param name="path">A TFS, SDDS or tomoscope file.</param>
    /// <param name="page">The page to read from an SDDS file of several, counted from 1.</param>
    public static Table Header(string path, int? page = null) => FileFormats.ReadHeader(path, page);
}
