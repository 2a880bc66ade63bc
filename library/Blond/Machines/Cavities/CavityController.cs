namespace Blond;

/// <summary>
/// Real cavities, with beam loading and low-level RF (LLRF) feedback, in place of an RF system's ideal voltage.
/// That voltage becomes their set point.
/// The controller holds their impedance too, so leave that out of the station's.
/// </summary>
public sealed record CavityController
{
    private const double ShareRounding = 1e-9;

    /// <summary>Makes a controller of one or more groups, whose voltages add.</summary>
    public CavityController(params CavityGroup[] groups)
    {
        Groups = groups;
        ValidateGroups();
    }

    /// <summary>The groups of cavities.</summary>
    public IReadOnlyList<CavityGroup> Groups { get; init => field = new ValueList<CavityGroup>(value); }

    /// <summary>
    /// The RF periods in one cell, which is the step of the loops; 1 by default. It must divide the harmonic number.
    /// </summary>
    public int BucketsPerSample { get; init; } = 1;

    /// <summary>
    /// How many turns it runs on the first profile before tracking; none by default. Matched bunches need none,
    /// since it starts loaded by them. Any other beam arrives in turn 0, as at injection.
    /// </summary>
    public int SettlingTurns { get; init; }

    /// <summary>
    /// A factor on the set point along the turn, as a function of the cell's place in it from 0 to below 1. It is read once.
    /// </summary>
    public Func<double, Complex>? Pattern { get; init; }

    /// <summary>Takes all charge at the middle of its cell. That is for comparisons with models which know only the cells' currents.</summary>
    internal bool IgnoresArrivalTimes { get; init; }

    internal IEnumerable<Curve> Curves =>
        Groups.SelectMany(group => group.Loops.Select(loop => loop.Closed).Concat(group.Cavity.Curves));

    /// <summary>A copy with each group changed, as in <c>WithGroups(group => group with { PowerLimit = null })</c>.</summary>
    public CavityController WithGroups(Func<CavityGroup, CavityGroup> change)
    {
        Require.Given(change, "The change of the groups");
        return this with { Groups = [.. Groups.Select(change)] };
    }

    /// <summary>A copy without the loops of one kind. <c>Without&lt;CavityLoop&gt;()</c> opens all.</summary>
    public CavityController Without<TLoop>() where TLoop : CavityLoop =>
        WithGroups(group => group with { Loops = [.. group.Loops.Where(loop => loop is not TLoop)] });

    /// <inheritdoc/>
    public override string ToString()
    {
        var settling = SettlingTurns == 0 ? "" : $", {Format.Count(SettlingTurns, "settling turn")}";
        var pattern = Pattern is null ? "" : ", with a pattern";
        var heading = $"Cavity controller: {Format.Count(BucketsPerSample, "bucket")} per sample{settling}{pattern}";
        return Format.Tree(heading, Groups.Select(group => group?.ToString() ?? "null"));
    }

    /// <summary>The share of the system's voltage that one cavity of a group gives.</summary>
    internal double ShareOfOne(int group)
    {
        if (Groups[group].Share is { } share)
        {
            return share / Groups[group].Count;
        }

        var shareLeft = Math.Max(0, 1 - Groups.Sum(other => other.Share ?? 0));
        var cavitiesWithoutShare = Groups.Where(other => other.Share is null).Sum(other => (double)other.Count);
        return shareLeft / cavitiesWithoutShare;
    }

    /// <summary>The factor of the <see cref="Pattern"/> in each of so many cells of a turn.</summary>
    internal Complex[] PatternOn(int cells)
    {
        var factors = new Complex[cells];
        for (var cell = 0; cell < cells; cell++)
        {
            var place = (double)cell / cells;
            factors[cell] = Pattern?.Invoke(place) ?? 1;
            if (!Complex.IsFinite(factors[cell]))
            {
                throw new InputException(
                    $"The Pattern of a cavity controller is not a finite number at {Format.Plain(place)} of the turn. Check its function.");
            }
        }

        return factors;
    }

    internal void Validate(int harmonic)
    {
        ValidateGroups();
        Require.Positive(BucketsPerSample, "The number of buckets per sample of a cavity controller");
        Require.NotNegative(SettlingTurns, "The number of settling turns of a cavity controller");
        Require.AtMost(
            SettlingTurns, 1_000_000, "The number of settling turns of a cavity controller",
            "Give a few times as many as its slowest loop takes.");
        if (harmonic % BucketsPerSample != 0)
        {
            var divisor = Enumerable.Range(1, Math.Min(BucketsPerSample, harmonic)).Last(buckets => harmonic % buckets == 0);
            throw new InputException(
                Invariant($"A cavity controller has {BucketsPerSample} buckets per sample, which does not divide h = {harmonic}. ") +
                Invariant($"Give a divisor, such as {divisor}."));
        }

        var given = Groups.Sum(group => group.Share ?? 0);
        var tooMuch = given > 1 + ShareRounding;
        var tooLittle = given < 1 - ShareRounding && Groups.All(group => group.Share is not null);
        if (tooMuch || tooLittle)
        {
            throw new InputException(
                $"The shares of a controller's groups add up to {Format.Plain(given, digits: 10)}, " +
                "but they must give the whole voltage. Make them add up to 1, or leave one out.");
        }
    }

    private void ValidateGroups()
    {
        if (Groups.Count == 0)
        {
            throw new InputException(
                "A cavity controller has 0 groups, so nothing makes a voltage. " +
                "Give it a CavityGroup, or set Controller to null for the ideal voltage.");
        }

        foreach (var group in Groups)
        {
            Require.Given(group, "A group of a cavity controller").Validate();
        }
    }
}
