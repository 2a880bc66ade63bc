namespace Blond;

/// <summary>The growing modes of a beam, on a mesh that is refined until their rates settle.</summary>
internal sealed class StabilitySolution
{
    private const double Tolerance = 0.02;

    private readonly StabilityProblem problem;
    private readonly Refined<ILookup<int, GrowingRoot>> refined;

    public StabilitySolution(StabilityProblem problem)
    {
        this.problem = problem;
        refined = problem.FirstMesh.Refine<ILookup<int, GrowingRoot>>(
            RootsOn,
            (coarse, fine) => IsMatched(coarse, fine) && IsMatched(fine, coarse));
    }

    /// <summary>The last mesh.</summary>
    public StabilityMesh Mesh => refined.Mesh;

    public bool Grows => refined.Result.Count > 0;

    /// <summary>What is doubtful about the matching and the modes.</summary>
    public IEnumerable<Warning> Warnings
    {
        get
        {
            List<Warning> warnings = [.. problem.Warnings];
            if (!refined.HasSettled)
            {
                var moved = refined.LastSteps.SelectMany(step => new[] { step, (step.Fine, step.Coarse) })
                    .Max(step => step.Item1.Select(roots => Distance(roots.First(), step.Item2)).DefaultIfEmpty().Max());
                warnings.Add(new Warning(
                    WarningCode.StabilityMesh,
                    $"A growth rate still moved by {Format.Plain(moved, "/s", 3)} when the mesh was refined to {Mesh}. Check this beam by tracking."));
            }

            var unlocated = refined.Result.SelectMany(roots => roots).Where(root => double.IsNaN(root.Rate.Imaginary)).ToArray();
            if (unlocated.Length > 0)
            {
                warnings.Add(new Warning(
                    WarningCode.RootsNotLocated,
                    "Some growing modes were counted, but lie too close together to be located. The fastest of them grows at " +
                    $"{Format.Plain(unlocated.Max(root => root.Rate.Real), "/s", 3)} or up to 10% more. Raise MinGrowthRate in ModeOptions, or track this beam."));
            }

            return Grows ? warnings : [.. warnings, .. problem.Amplification()];
        }
    }

    /// <summary>The fastest root of a mode μ; null if none grows.</summary>
    public GrowingRoot? Fastest(int mode) => refined.Result.Contains(mode) ? refined.Result[mode].First() : null;

    public Table ToTable()
    {
        var modes = Enumerable.Range(0, problem.Fill.Count).ToArray();
        return new Table(
            Column.WholeNumbers("mode", "", modes.Select(mode => (long)mode)),
            Column.Numbers("growth_rate", "1/s", modes.Select(mode => Fastest(mode)?.Rate.Real ?? 0)),
            Column.Numbers("frequency", "Hz", modes.Select(mode => Fastest(mode)?.Rate.Imaginary / Math.Tau ?? double.NaN)),
            Column.Numbers("dipole_share", "", modes.Select(mode => Fastest(mode)?.DipoleShare ?? double.NaN)),
            Column.WholeNumbers("roots", "", modes.Select(mode => refined.Result[mode].LongCount())),
            Column.Numbers("uncertainty", "1/s", modes.Select(Uncertainty)))
        {
            Description = "The fastest growing root of each coupled-bunch mode. Rates are of the amplitude, and net of all damping.",
        };
    }

    /// <summary>The roots on a mesh. A mode that grows on two meshes in a row is real enough for a refusal, which saves the finer ones.</summary>
    private ILookup<int, GrowingRoot> RootsOn(StabilityMesh mesh, ILookup<int, GrowingRoot>? earlier)
    {
        var roots = problem.Roots(mesh, earlier);
        foreach (var ofMode in roots.Where(ofMode => earlier?.Contains(ofMode.Key) is true))
        {
            problem.RequireSmoothSources(ofMode.First());
        }

        return roots;
    }

    /// <summary>The larger of a rate's last changes with the size and with the orbits.</summary>
    private double Uncertainty(int mode) => refined.LastSteps.Max(step =>
    {
        var vanished = step.Coarse[mode].Take(1).Select(root => Distance(root, step.Fine));
        return step.Fine[mode].Take(1).Select(root => Distance(root, step.Coarse)).Concat(vanished).DefaultIfEmpty().Max();
    });

    /// <summary>Whether the fastest root of each mode has its like on another mesh.</summary>
    private bool IsMatched(ILookup<int, GrowingRoot> roots, ILookup<int, GrowingRoot> other)
    {
        var negligible = StabilityMesh.NegligibleRate(problem.Fill);
        return roots.Select(ofMode => ofMode.First()).All(root => Distance(root, other) <= Tolerance * root.Rate.Real + negligible);
    }

    /// <summary>How far the rate of a root is from the nearest on another mesh, or from zero, in 1/s.</summary>
    /// <remarks>In an uneven fill a root may change its μ with the mesh, since that only names its strongest part.</remarks>
    private double Distance(GrowingRoot root, ILookup<int, GrowingRoot> other)
    {
        var rivals = problem.Fill.IsEven ? other[root.Mode] : other.SelectMany(roots => roots);
        return rivals.Select(rival => rival.Rate.Real).Append(0).Min(rate => Math.Abs(rate - root.Rate.Real));
    }
}
