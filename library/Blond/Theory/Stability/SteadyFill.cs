namespace Blond;

/// <summary>One matched bunch of a <see cref="SteadyFill"/>.</summary>
internal sealed class SteadyBunch
{
    public SteadyBunch(BunchStart start)
    {
        Matched = start.Matched!;
        Strength = VlasovProblem.Strength(start.Turn, start.Bunch.Intensity);
        Top = OrbitMesh.TopOf(Matched, start.Bunch.Distribution);
        var ranges = Matched.Well.Orbits(Top);
        (From, To) = (ranges[0].From, ranges[^1].To);
        MeanFrequency = 2 * start.Turn.Kinetic.Coefficient * Matched.EnergySpread / Matched.Line.Sigma;
        DampingRate = 1 / (start.Turn.RelaxationOf(start.Bunch.Intensity, Matched.Line.Sigma).DampingTurns * start.Turn.BeamPeriod);
    }

    public MatchedBunch Matched { get; }

    /// <summary>κ = sgn η · q²eN/T, which turns the integral of a wake into a potential.</summary>
    public double Strength { get; }

    /// <summary>The highest level H that counts, in eV.</summary>
    public double Top { get; }

    /// <summary>Δt in s of x = 0, the lowest point of its well.</summary>
    public double Centre => Matched.Well.Center;

    /// <summary>x in s of its early end.</summary>
    public double From { get; }

    /// <summary>x in s of its late end.</summary>
    public double To { get; }

    /// <summary>In s.</summary>
    public double Length => To - From;

    /// <summary>ω̄ = 2Aσ_E/σ_t in rad/s, which is the synchrotron frequency in a parabolic well.</summary>
    public double MeanFrequency { get; }

    /// <summary>α in 1/s, at which radiation, its own beamstrahlung and diffusion damp an amplitude.</summary>
    public double DampingRate { get; }

    /// <summary>The rms spread of its particles' synchrotron frequencies, as a share of their mean.</summary>
    public double Spread() => new OrbitMesh(Matched, Top, count: 24, points: 32).Spread;
}

/// <summary>The stationary beam whose stability is asked for. It is matched as tracking would start it.</summary>
internal sealed class SteadyFill
{
    /// <summary>The slowest growth that counts by default, as a share of the angular synchrotron frequency.</summary>
    public const double SlowestShare = 1e-4;

    private const int MostInUnevenFill = 4096;

    public SteadyFill(Ring ring, IEnumerable<Bunch> bunches, ModeOptions options)
    {
        options.Validate();
        Options = options;
        Turn = new FrozenTurn(Cycle.At(Require.Given(ring, "The ring"), options.Turn));
        var sorted = Sorted(ring, bunches);
        Count = sorted.Length;
        IsEven = IsEvenFill(sorted);
        var (starts, warnings) = Match(sorted);
        Bunches = Array.ConvertAll(starts, start => new SteadyBunch(start));
        Warnings = [.. warnings.DistinctBy(warning => warning.Code)];

        double NextCentre(int bunch) => bunch + 1 < Count ? Bunches[bunch + 1].Centre : Bunches[0].Centre + Period;
        Spacings = IsEven ? [Period / Count] : [.. Bunches.Select((bunch, i) => NextCentre(i) - bunch.Centre)];
        Tail = Enumerable.Range(0, Bunches.Length).MaxBy(GapAfter);
        DampingRate = Bunches.Min(bunch => bunch.DampingRate);
        MeanFrequency = Bunches.Average(bunch => bunch.MeanFrequency);
        SlowestRate = options.MinGrowthRate ?? SlowestShare * MeanFrequency;
    }

    public FrozenTurn Turn { get; }

    public ModeOptions Options { get; }

    /// <summary>M, the number of bunches in the ring.</summary>
    public int Count { get; }

    /// <summary>Whether all bunches are alike and evenly spaced, as a single bunch is.</summary>
    public bool IsEven { get; }

    /// <summary>In the order of their buckets. In an even fill, one stands for all.</summary>
    public SteadyBunch[] Bunches { get; }

    /// <summary>For each of <see cref="Bunches"/>, the time in s from its centre to that of the next.</summary>
    public double[] Spacings { get; }

    /// <summary>The index in <see cref="Bunches"/> of the one before the longest gap.</summary>
    public int Tail { get; }

    /// <summary>T in s.</summary>
    public double Period => Turn.BeamPeriod;

    /// <summary>The least α of the bunches, in 1/s.</summary>
    public double DampingRate { get; }

    /// <summary>The mean ω̄ of the bunches, in rad/s.</summary>
    public double MeanFrequency { get; }

    /// <summary>ε in 1/s. Slower growth does not count.</summary>
    public double SlowestRate { get; }

    /// <summary>What matching found doubtful.</summary>
    public Warning[] Warnings { get; }

    /// <summary>The time in s that a wake must outlast to go from a bunch to the next.</summary>
    /// <remarks>Where bunches touch, it is the part of their length in which they have next to no charge.</remarks>
    public double GapAfter(int bunch)
    {
        var (early, late) = (Bunches[bunch], Bunches[(bunch + 1) % Bunches.Length]);
        return Math.Max(Spacings[bunch] + late.From - early.To, 0.2 * Math.Max(early.Length, late.Length));
    }

    /// <summary>The bunches by their buckets, without the offsets, which do not change the modes.</summary>
    private static Bunch[] Sorted(Ring ring, IEnumerable<Bunch> bunches)
    {
        Bunch Plain(Bunch bunch)
        {
            Require.Given(bunch, "A bunch").Validate();
            var family = VlasovProblem.FamilyOf(bunch, ring);
            return new Bunch
            {
                Intensity = bunch.Intensity,
                Distribution = family,
                Bucket = bunch.Bucket,
                Macroparticles = bunch.Macroparticles,
                Transverse = bunch.Transverse,
            };
        }

        Bunch[] sorted = [.. Require.Given(bunches, "The list of bunches").Select(Plain).OrderBy(bunch => bunch.Bucket)];
        if (sorted.Length == 0)
        {
            throw new InputException("The beam has 0 bunches, so it has no modes. Give at least one.");
        }

        if (sorted.Skip(1).Where((bunch, i) => bunch.Bucket == sorted[i].Bucket).FirstOrDefault() is { } twice)
        {
            throw new InputException(
                Invariant($"Bucket {twice.Bucket} holds two bunches, and the theory takes one in each. ") +
                "Give each its own Bucket, as bunch.Train(count, spacing) does.");
        }

        return sorted;
    }

    private bool IsEvenFill(Bunch[] sorted)
    {
        var (first, spacing) = (sorted[0], Turn.Harmonic / Count);
        bool Repeats(RfTerm term) => Math.Round(term.AngularFrequency * Period / Math.Tau) % Count == 0;
        bool IsLikeFirst(Bunch bunch, int index) =>
            bunch.Bucket == first.Bucket + index * spacing && bunch.Intensity == first.Intensity
            && bunch.Distribution == first.Distribution && bunch.Transverse == first.Transverse;

        bool HasEvenPattern(ControlledSystem system)
        {
            const int perBunch = 8;
            var factors = system.Controller.PatternOn(perBunch * Count);
            return factors.Select((factor, place) => (factor - factors[place % perBunch]).Magnitude).Max() < 1e-9;
        }

        var isRingEven = Turn.Rf.All(Repeats) && ControlledSystem.AllOf(Turn).All(HasEvenPattern);
        return isRingEven && sorted[^1].Bucket < Turn.Harmonic && sorted.Select(IsLikeFirst).All(isLike => isLike);
    }

    private (BunchStart[] Starts, IEnumerable<Warning> Warnings) Match(Bunch[] sorted)
    {
        // Matching all bunches of an even fill can stall once a slow coupled mode grows.
        if (IsEven && Count > 1)
        {
            var fill = new EvenFill(Turn, sorted[0], Count);
            fill.Match();
            return ([fill.Start], [.. fill.Start.Warnings, .. fill.CavityWarnings]);
        }

        Require.AtMost(Count, MostInUnevenFill, "The number of bunches in an uneven fill", "Give an even fill of equal bunches, which may have any number.");
        var injection = new Injection(Turn, sorted, grid: null, seed: 1, threads: Host.Threads);
        return (injection.Bunches, injection.Warnings);
    }
}
