namespace Blond;

/// <summary>Finds the value of a parameter at which a beam starts to grow, by bisection on the count of its roots.</summary>
internal sealed class OnsetSearch(Func<double, StabilityProblem> problemAt, double low, double high, ModeOptions options)
{
    private const double Resolution = 1e-3, MeshTolerance = 0.015;

    /// <summary>Each mesh asks for some of the same values, which are matched only once.</summary>
    private readonly Dictionary<double, StabilityProblem> problems = [];

    public List<Warning> Warnings { get; } = [];

    /// <exception cref="InputException">The beam is stable at both ends, or at neither.</exception>
    public Estimate Run()
    {
        var refined = Refine(Problem(low).FirstMesh.AtLeast(Problem(high).FirstMesh.Size));
        if (refined.Result.Value is null)
        {
            // Counts alone cannot tell whether a finer mesh would part the ends. Their rates can.
            var (atLow, atHigh) = (new StabilitySolution(Problem(low)), new StabilitySolution(Problem(high)));
            var mostFunctions = Math.Max(atLow.Mesh.Size, atHigh.Mesh.Size);
            var mostOrbits = Math.Max(atLow.Mesh.Orbits, atHigh.Mesh.Orbits);
            var finer = StabilityMesh.Of(options).AtLeast(mostFunctions, mostOrbits);
            refined = atLow.Grows == atHigh.Grows ? refined : Refine(finer);
            if (refined.Result.Value is null)
            {
                var amplified = atLow.Grows ? null : Problem(high).Amplification().Concat(Problem(low).Amplification()).FirstOrDefault();
                throw new InputException(
                    $"The beam is {(atLow.Grows ? "unstable" : "stable")} at both {Format.Plain(low)} and {Format.Plain(high)}, " +
                    "so no threshold is known to lie between them. Give one value at which it is stable, and one at which it is not." +
                    (amplified is null ? "" : $" {amplified.Message}"));
            }
        }

        var threshold = refined.Result.Value.Value;
        var moved = refined.LastSteps.Max(step => Math.Abs(step.Fine.Value - step.Coarse.Value ?? high - low));
        var nearest = problems.MinBy(pair => Math.Abs(pair.Key - threshold)).Value;
        Warnings.AddRange([.. nearest.Warnings, .. nearest.Amplification()]);
        if (!refined.HasSettled)
        {
            Warnings.Add(new Warning(
                WarningCode.StabilityMesh,
                $"The threshold of {Format.Plain(threshold, digits: 4)} still moved by {Format.Plain(moved, digits: 2)} " +
                $"when the mesh was refined to {refined.Mesh}. Check it by tracking."));
        }

        return new Estimate(threshold, Math.Max(moved, Resolution * Scale(threshold) / 2));
    }

    private Refined<Onset> Refine(StabilityMesh start) => start.Refine<Onset>(Bisect, Agree);

    private bool Agree(Onset coarse, Onset fine) => (coarse.Value, fine.Value) switch
    {
        ({ } before, { } after) => Math.Abs(after - before) < MeshTolerance * Scale(after),
        (null, null) => true,
        _ => false,
    };

    /// <summary>What tolerances are shares of. A threshold at zero takes its scale from the range.</summary>
    private double Scale(double value) => Math.Max(Math.Abs(value), 1e-3 * Math.Abs(high - low));

    private StabilityProblem Problem(double value) => problems.TryGetValue(value, out var known) ? known : problems[value] = problemAt(value);

    private Onset Bisect(StabilityMesh mesh, Onset? last)
    {
        bool Grows(double value) => Problem(value).Grows(mesh);
        var (lowest, highest) = (Math.Min(low, high), Math.Max(low, high));
        List<(double From, double To)> ranges = [(lowest, highest)];
        if (last?.Value is { } near)
        {
            var reach = MeshTolerance * Scale(near);
            ranges.Insert(0, (Math.Max(lowest, near - reach), Math.Min(highest, near + reach)));
        }

        foreach (var range in ranges)
        {
            var (from, to) = range;
            var growsBelow = Grows(from);
            if (Grows(to) == growsBelow)
            {
                continue;
            }

            while (to - from > Resolution * Scale((from + to) / 2))
            {
                var middle = (from + to) / 2;
                (from, to) = Grows(middle) == growsBelow ? (middle, to) : (from, middle);
            }

            return new Onset((from + to) / 2);
        }

        return new Onset(Value: null);
    }

    /// <summary>The threshold on one mesh; null if both ends are alike there.</summary>
    private sealed record Onset(double? Value);
}
