namespace Blond;

/// <summary>Chooses the trials of <see cref="Study.Threshold"/>.</summary>
internal static class Bisection
{
    /// <summary>The column that says whether the condition of a threshold holds.</summary>
    public const string ConditionName = "holds";

    /// <summary>About as often as any range of doubles can be halved.</summary>
    private const int MostBisections = 2100;

    public static double Threshold(string name, double low, double high, double tolerance, Func<double, bool> condition)
    {
        var pointShape = new RowShape(typeof(double), Scanner.PointName, what: "");
        var rowShape = new RowShape(typeof(bool), ConditionName, what: "");
        using var trials = new Trials(name, pointShape, rowShape, condition);

        // The two ends are trials too.
        var bisections = Math.Ceiling(Math.Log2((high - low) / tolerance));
        trials.Scan.Progress.Points = 2 + (int)Math.Clamp(bisections, 0, MostBisections);

        bool Holds(double value)
        {
            var result = trials.At(value, () => condition(value));
            if (result.Row is null)
            {
                trials.Save();
                throw new InputException(
                    $"The threshold \"{name}\" cannot be found, since its trial at {Format.Plain(value)} failed: {result.Error}",
                    trials.Scan.LastError);
            }

            return bool.Parse(result.Row[ConditionName]!);
        }

        var holdsAtLow = Holds(low);
        var flips = Holds(high) != holdsAtLow;
        var pointOfScan = trials.Scan.Owner is PointRun { IsTrial: false } point ? point : null;
        if (!flips && pointOfScan is null)
        {
            trials.Save();
            throw new InputException(
                $"The condition of the threshold \"{name}\" is {(holdsAtLow ? "true" : "false")} " +
                $"both at {Format.Plain(low)} and at {Format.Plain(high)}. Widen the range until it flips.");
        }

        var beyond = holdsAtLow ? double.NegativeInfinity : double.PositiveInfinity;
        var found = flips ? Flip(low, high, tolerance, value => Holds(value) == holdsAtLow) : beyond;
        trials.Scan.Conclude("trial");
        trials.Save();
        pointOfScan?.Found(new FoundThreshold(name, low, high, holdsAtLow, found));
        return found;
    }

    private static double Flip(double low, double high, double tolerance, Func<double, bool> isLikeLow)
    {
        // The search also ends when no double is left between the two ends.
        var middle = low / 2 + high / 2;
        while (high - low > tolerance && low < middle && middle < high)
        {
            if (isLikeLow(middle))
            {
                low = middle;
            }
            else
            {
                high = middle;
            }

            middle = low / 2 + high / 2;
        }

        return middle;
    }
}
