using System.Globalization;

namespace Blond;

/// <summary>Runs and stores the trials of <see cref="Study.Minimize{TPoint}"/>.</summary>
internal static class Minimizer
{
    public const string CostName = "cost";

    /// <summary>Marks the saved table as that of a search, whose rows differ from run to run.</summary>
    public const string Description = "The trials of Minimize in their order. The first row with the least cost is the result.";

    private const int SurveyPerValue = 8;

    /// <summary>What a descent usually takes for each value. It serves the progress line.</summary>
    private const int UsualTrialsPerValue = 30;

    private const int MostTrialsPerValue = 200;

    public static TPoint Minimize<TPoint>(
        string name, TPoint low, TPoint high, Func<TPoint, double> cost, double tolerance, int? survey, int? maxTrials)
    {
        var pointShape = new RowShape(typeof(TPoint), Scanner.PointName, $"A bound of the search \"{name}\"");
        var box = new SearchBox<TPoint>(name, low, high);
        var surveyed = survey ?? SurveyPerValue * box.Dimensions;
        var limit = maxTrials ?? surveyed + MostTrialsPerValue * box.Dimensions;
        surveyed = Math.Min(surveyed, limit);

        using var trials = new Trials(name, pointShape, new RowShape(typeof(double), CostName, what: ""), cost);
        var progress = trials.Scan.Progress;
        progress.Points = Math.Min(surveyed + UsualTrialsPerValue * box.Dimensions, limit);
        string? firstError = null;
        double CostAt(double[] shares)
        {
            var point = box.At(shares)!;
            var result = trials.At(point, () => Checked(cost(point)));
            progress.Points = Math.Max(progress.Points, trials.Count + 1);
            firstError ??= result.Error;
            return result.Row is null ? double.PositiveInfinity : double.Parse(result.Row[CostName]!, CultureInfo.InvariantCulture);
        }

        var search = new SimplexSearch(box.Dimensions, tolerance, CostAt);
        search.Survey(surveyed);
        if (double.IsPositiveInfinity(search.LeastCost))
        {
            trials.Save(Description);
            throw new InputException(
                $"The search \"{name}\" has no finite cost in its first {Format.Count(trials.Count, "trial")}. " +
                (firstError is null ? "Narrow its bounds." : $"The first error: {firstError}"),
                trials.Scan.LastError);
        }

        // The first simplex reaches half-way to the neighbouring points of the survey.
        var firstSize = 0.5 * Math.Pow(surveyed + 1, -1.0 / box.Dimensions);
        var hasConverged = search.Descend(Math.Round(firstSize, 6), mustStop: () => trials.Count >= limit);
        progress.Points = trials.Count;
        trials.Scan.Conclude("trial");
        trials.Save(Description);
        if (!hasConverged)
        {
            trials.Scan.Owner.Warned(new Warning(
                WarningCode.SearchUnfinished,
                $"The search \"{name}\" has ended at its limit of {Format.Count(limit, "trial")}, and gives the best point so far. " +
                "Raise maxTrials: the stored trials are kept."));
        }

        if (string.Join(" and ", box.AtBounds(search.Best, tolerance)) is { Length: > 0 } atBounds)
        {
            trials.Scan.Owner.Warned(new Warning(
                WarningCode.MinimumAtBound,
                $"The search \"{name}\" finds its least cost at a bound of {atBounds}. Widen the range, unless that bound is a real limit."));
        }

        return box.At(search.Best);
    }

    private static double Checked(double cost) => double.IsNaN(cost) || double.IsNegativeInfinity(cost)
        ? throw new InputException($"The cost is {Format.Plain(cost)}. Return a number, or positive infinity for a point to avoid.")
        : cost;
}
