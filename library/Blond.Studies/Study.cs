using System.Diagnostics.CodeAnalysis;

namespace Blond;

/// <summary>
/// What a study takes in and gives out. Every script imports these members; a program writes <c>using static Blond.Study;</c>.
/// </summary>
public static class Study
{
    private static StudySession? Session => StudyScans.Current.Study.Session;

    /// <summary>The value given by <c>--set name=value</c>, or else the default. The manifest records it.</summary>
    /// <typeparam name="T">
    /// The default's type: a number, a boolean, a string or an enum. Write <c>6.0</c> to allow fractions.
    /// </typeparam>
    /// <remarks>Outside <c>blond-ws</c> it is always the default.</remarks>
    public static T Param<T>(string name, T defaultValue)
    {
        ParameterSet.Check(name, typeof(T));
        var value = defaultValue;
        if (RunContext.Current.Observer is PointRun point)
        {
            value = point.Param(name, defaultValue);
        }
        else if (Session is { } session)
        {
            value = session.Param(name, defaultValue);
        }

        RunContext.Current.InputRead?.Invoke(new StudyInput(IsFile: false, name));
        return value;
    }

    /// <summary>
    /// Writes the table as it is now to <c>name.parquet</c> in the results folder, with its units;
    /// or as CSV, if the name ends in .csv.
    /// </summary>
    /// <remarks>
    /// No file is replaced: a name that is taken gets a number. A scan's point has a folder of its own.
    /// Outside <c>blond-ws</c> the folder is <c>results</c>.
    /// </remarks>
    public static void Save(string name, Table table)
    {
        Require.Given(name, "The name given to Save");
        Require.Given(table, $"The table given to Save(\"{name}\")");

        // Looking at a recording may make its simulation catch up.
        // Every rank must take part in that, also the ranks that write nothing.
        table.Reading?.Invoke();
        if (!TableFiles.IsTable(name))
        {
            WarnOfFormat(name, "table", "Parquet", ".parquet or .csv");
        }

        StudyScans.Current.Save(name, table);
    }

    /// <summary>
    /// Calls <paramref name="run"/> for each point, side by side on the cores, and saves and returns a table with a row for each.
    /// </summary>
    /// <typeparam name="TPoint">
    /// Named numbers, strings, booleans or enums, as in <c>new { intensity, frequency }</c>;
    /// or a single such value, for the column <c>value</c>.
    /// </typeparam>
    /// <typeparam name="TResult">Named values as for a point; or a single value, for the column <c>result</c>.</typeparam>
    /// <remarks>
    /// Each point is stored as it ends, and a later run of the same study does only what is missing. So <paramref name="run"/>
    /// must hand on its findings by its result or by <see cref="Save(string, Table)"/>, and change nothing outside.
    /// A point that throws becomes a row with its <c>error</c>.
    /// </remarks>
    public static Table Scan<TPoint, TResult>(string name, IEnumerable<TPoint> points, Func<TPoint, TResult> run)
    {
        RequireScan(name, points, run);
        var resultShape = new RowShape(typeof(TResult), Scanner.ResultName, $"A result of the scan \"{name}\"");
        return Scanner.Scan(name, points, resultShape, run, point => run(point));
    }

    /// <summary>A scan whose points return nothing, and only <see cref="Save(string, Table)"/> tables.</summary>
    public static Table Scan<TPoint>(string name, IEnumerable<TPoint> points, Action<TPoint> run)
    {
        RequireScan(name, points, run);
        return Scanner.Scan(name, points, RowShape.Empty, run, point =>
        {
            run(point);
            return point;
        });
    }

    /// <summary>
    /// The value between <paramref name="low"/> and <paramref name="high"/> at which the condition flips, either way,
    /// found by bisection. That may be the intensity threshold of the microwave instability, or of any other.
    /// </summary>
    /// <returns>
    /// The middle of a range no wider than <paramref name="tolerance"/>, which is in the value's unit. If both ends agree, that is
    /// an error, except in a scan's point. There it gives +∞ if the condition is false at both, and −∞ if it is true at both.
    /// </returns>
    /// <remarks>
    /// All trials share one seed. They are stored as a scan's points are, and saved as a table.
    /// For an instability, seed the mode and fit its growth rate: a quiet start leaves it little noise to grow from.
    /// </remarks>
    public static double Threshold(string name, double low, double high, double tolerance, Func<double, bool> condition)
    {
        Require.Given(name, "The name given to Threshold");
        Require.Given(condition, $"The condition of the threshold \"{name}\"");
        Require.Positive(high - low, $"The high end of the threshold \"{name}\" minus its low end");
        Require.Positive(tolerance, $"The tolerance of the threshold \"{name}\"");
        return Bisection.Threshold(name, low, high, tolerance, condition);
    }

    /// <summary>
    /// The point between <paramref name="low"/> and <paramref name="high"/> with the least cost, as for a fit to a measurement or
    /// to optimise a setting. It surveys the whole range, and then descends from the best point by Nelder and Mead's simplex.
    /// </summary>
    /// <typeparam name="TPoint">
    /// Named numbers, as in <c>new { volts = 5.MV, error = 10.MeV }</c>, or a single number. Whole numbers stay whole.
    /// </typeparam>
    /// <param name="name">Names the table of the trials.</param>
    /// <param name="low">The least of each value.</param>
    /// <param name="high">The greatest of each value. A value that equals its low end is held fixed.</param>
    /// <param name="cost">It needs no derivative. A trial that throws gives a warning, and counts as worse than all others.</param>
    /// <param name="tolerance">How closely each value is sought, as a share of its range.</param>
    /// <param name="survey">The trials that are spread over the range at first; by default 8 for each value.</param>
    /// <param name="maxTrials">Ends the search with a warning; by default the survey and 200 more for each value.</param>
    /// <remarks>All trials share one seed. They are stored as a scan's points are, and saved as a table.</remarks>
    public static TPoint Minimize<TPoint>(
        string name, TPoint low, TPoint high, Func<TPoint, double> cost, double tolerance = 1e-3, int? survey = null, int? maxTrials = null)
    {
        Require.Given(name, "The name given to Minimize");
        Require.Given<object>(low, $"The low end of the search \"{name}\"");
        Require.Given<object>(high, $"The high end of the search \"{name}\"");
        Require.Given(cost, $"The cost of the search \"{name}\"");
        Require.Positive(survey ?? 1, $"The survey of the search \"{name}\"");
        Require.Positive(maxTrials ?? 1, $"The limit on the trials of the search \"{name}\"");
        if (tolerance is not (>= 1e-12 and <= 0.1))
        {
            throw new InputException(
                $"The tolerance of the search \"{name}\" is {Format.Plain(tolerance)}, but it is a share of each value's range. " +
                "Give a number from 1e-12 to 0.1.");
        }

        return Minimizer.Minimize(name, low, high, cost, tolerance, survey, maxTrials);
    }

    /// <summary>Writes the figure to the results folder: as PDF, SVG or PNG if the name ends so, and otherwise as HTML.</summary>
    /// <remarks>
    /// No file is replaced. PDF, SVG and PNG need Chromium, Chrome or Edge. Without such a browser, or for another format
    /// such as .eps, the figure is written as HTML, with the warning <c>figure-as-html</c>.
    /// </remarks>
    /// <param name="name">The file's name, such as "threshold.pdf".</param>
    /// <param name="figure">From <see cref="Plot"/>.</param>
    /// <param name="width">
    /// In pixels, 960 by default. A PDF has 5 pixels to the millimetre, and by default 430, which is a journal's column.
    /// A PNG gets three dots for each pixel.
    /// </param>
    /// <param name="height">In pixels; by default what the panels need.</param>
    [SuppressMessage("ApiDesign", "RS0027", Justification = "Released. The longer overload has no optional parameter, so no call is ambiguous.")]
    public static void Save(string name, Figure figure, int? width = null, int? height = null) =>
        Save(name, figure, width, height, FigureFile.DefaultScale);

    /// <summary>Writes the figure to the results folder, with a chosen resolution for a PNG.</summary>
    /// <param name="name">The file's name, such as "threshold.png".</param>
    /// <param name="figure">From <see cref="Plot"/>.</param>
    /// <param name="width">In pixels; null for the default.</param>
    /// <param name="height">In pixels; null for the default.</param>
    /// <param name="scale">The dots of a PNG for each pixel. With 1, the picture is exactly as large as the figure.</param>
    public static void Save(string name, Figure figure, int? width, int? height, double scale)
    {
        Require.Given(name, "The name given to Save");
        Require.Given(figure, $"The figure given to Save(\"{name}\")");
        var stem = name;
        var extension = Path.GetExtension(name);
        if (FigureFile.IsKnown(extension))
        {
            stem = name[..^extension.Length];
        }
        else
        {
            extension = ".html";
            WarnOfFormat(name, "figure", "HTML", FigureFile.Endings);
        }

        StudyScans.Current.Save(stem, FigureFile.Of(figure, stem + extension, width, height, Browser.Find(), scale));
    }

    /// <summary>Writes profiles to <c>name.dat</c> in the results folder, as an input file for the tomoscope's tomography.</summary>
    /// <param name="name">The file's name.</param>
    /// <param name="profiles">At evenly spaced turns: recorded, or seen by an <see cref="Instrument"/>. Changing bins are resampled.</param>
    /// <param name="ring">Gives the header its RF, field and optics, at the turn of the first profile.</param>
    /// <param name="intensity">The real particles of the whole beam, with which the samples become a current in A.</param>
    /// <param name="synchronousTime">Δt of the bucket's centre in s. By default the tomography fits it to the first profile.</param>
    public static void SaveTomoscope(string name, Table profiles, Ring ring, double intensity, double? synchronousTime = null)
    {
        Require.Given(name, "The name given to SaveTomoscope");
        const string extension = TomoscopeWriter.Extension;
        var stem = name.EndsWith(extension, StringComparison.OrdinalIgnoreCase) ? name[..^extension.Length] : name;
        StudyScans.Current.Save(stem, new FigureFile(extension, TomoscopeWriter.Write(profiles, ring, intensity, synchronousTime)));
    }

    /// <summary>
    /// Prints a value on standard output and adds it to the report: a figure, a table, a description, a list or text.
    /// </summary>
    /// <remarks>Outside <c>blond-ws</c> it only prints.</remarks>
    public static void Show(object? value)
    {
        var shown = ShownValue.Of(value);
        if (Session?.Presenter is { } present)
        {
            present(shown);
        }
        else
        {
            Console.Out.WriteLine(shown.ToString());
        }

        Session?.Show(shown);
    }

    /// <summary><paramref name="count"/> evenly spaced numbers, with both ends exactly as given.</summary>
    public static double[] Linspace(double start, double end, int count)
    {
        Require.Finite(start, "The start of Linspace");
        Require.Finite(end, "The end of Linspace");
        return Spaced(start, end, count, nameof(Linspace), i => start + (end - start) * i / (count - 1));
    }

    /// <summary><paramref name="count"/> numbers in a constant ratio. It takes the end values, not their exponents.</summary>
    public static double[] Logspace(double start, double end, int count)
    {
        Require.Positive(start, "The start of Logspace, a value and not an exponent,");
        Require.Positive(end, "The end of Logspace, a value and not an exponent,");

        // Base 10, so that whole decades come out exactly.
        var low = Math.Log10(start);
        var high = Math.Log10(end);
        return Spaced(start, end, count, nameof(Logspace), i => Math.Pow(10, low + (high - low) * i / (count - 1)));
    }

    // An unknown ending is not refused, since Save comes after the tracking, and a refusal would lose the result.
    private static void WarnOfFormat(string name, string kind, string format, string endings)
    {
        // The end of a name such as "v1.25" or "at 1.5 GHz" asks for no format.
        var ending = Path.GetExtension(name);
        var asksForFormat = ending.Length is >= 3 and <= 5
            && char.IsAsciiLetter(ending[1])
            && ending[2..].All(char.IsAsciiLetterOrDigit);
        if (asksForFormat)
        {
            StudyScans.Current.Warned(new Warning(
                kind == "table" ? WarningCode.TableAsParquet : WarningCode.FigureAsHtml,
                $"Save(\"{name}\") writes {format}, since {ending} is no format for a {kind}. End the name in {endings}."));
        }
    }

    private static void RequireScan(string name, object points, Delegate run)
    {
        Require.Given(name, "The name given to Scan");
        Require.Given(points, $"The list of points of the scan \"{name}\"");
        Require.Given(run, $"The function of the scan \"{name}\"");
    }

    private static double[] Spaced(double start, double end, int count, string function, Func<int, double> between)
    {
        const int mostNumbers = 100_000_000;
        Require.Positive(count, $"The count of {function}");
        const string remedy = "Give the start, the end, and then how many numbers are wanted.";
        Require.AtMost(count, mostNumbers, $"The count of {function}", remedy);
        var numbers = new double[count];
        for (var i = 1; i < count - 1; i++)
        {
            numbers[i] = between(i);
        }

        // The start is set last, so that it is the one number of a list of one.
        numbers[^1] = end;
        numbers[0] = start;
        return numbers;
    }
}
