namespace Blond;

/// <summary>Regroups a beam into the bunches of the next ring.</summary>
internal sealed class Extraction
{
    /// <summary>By how much of the new ring's RF period a bucket may miss its place, and of the new bucket's height the energy.</summary>
    private const double MostMisfit = 0.1;

    /// <summary>Stripping changes the mass of an ion by less than this.</summary>
    private const double MostMassChange = 0.01;

    private readonly IBeamView view;
    private readonly PresentBuckets buckets;
    private readonly FrozenTurn next;
    private readonly int firstBucket;

    /// <summary>The new ring's bucket for the first bunch.</summary>
    private readonly Well firstWell;

    public Extraction(IBeamView view, int harmonic, Ring to, int bucket)
    {
        Require.Positive(harmonic, "The harmonic number of Extract");
        Require.NotNegative(bucket, "The bucket of the first extracted bunch");
        Require.Given(to, "The next ring").Validate();
        this.view = view;
        firstBucket = bucket;
        buckets = new PresentBuckets(view, harmonic);
        next = new FrozenTurn(new Cycle(to));
        if (next.Harmonic == 0)
        {
            throw new InputException("The next ring has no RF voltage at its turn 0, so it has no buckets to put the bunches in. " +
                "Give it a voltage, however small, or pass the coordinates on with Distribution.Particles(deltaT, deltaE).");
        }

        firstWell = Well.Bare(next, bucket);
    }

    private RingState Here => view.Cycle.State;

    /// <summary>The new ring's mass over this one's. The transfer keeps each particle's velocity.</summary>
    private double MassRatio => next.State.Mass / Here.Mass;

    public IReadOnlyList<Bunch> Bunches()
    {
        var contents = buckets.Contents();
        if (contents.Length == 0)
        {
            throw new InputException("The beam has lost all its particles, so there is nothing to extract. Take it before the loss.");
        }

        var occupied = Occupied(contents);
        RequireMomentum(occupied);
        var places = Places(occupied);
        var targets = Array.ConvertAll(places, place => TargetOf(place - places[0]));
        var parts = Collect(places);

        // This moves the centroid in the first bucket to the centre of the new one.
        var delay = firstWell.Center - occupied[0].Moments.MeanT;
        var bunches = new Bunch[places.Length];
        Team.For(bunches.Length, view.Beam.Threads, index => bunches[index] = MakeBunch(parts[index], targets[index], delay));
        RequireOnePlace((GivenParticles)bunches[0].Distribution);
        return new ValueList<Bunch>(bunches);
    }

    /// <summary>As many particles as are given, all of one weight. They are the same ones if their weights are equal.</summary>
    /// <remarks>Systematic resampling: light particles are thinned out evenly, and heavy ones repeated.</remarks>
    private static IEnumerable<Particle> OfEqualWeight(List<Particle> particles, double intensity)
    {
        var reached = 0.0;
        var taken = 0;
        foreach (var particle in particles)
        {
            reached += intensity > 0 ? particle.Weight / intensity * particles.Count : 1;
            for (; taken + 0.5 < reached; taken++)
            {
                yield return particle;
            }
        }
    }

    /// <summary>The occupied buckets, from the head of the batch to its tail.</summary>
    private BucketContent[] Occupied(BucketContent[] contents)
    {
        var fullest = BucketContent.FullestOfEachBunch(contents, view.Beam.Bunches.Count);
        bool IsPart((int Bunch, double Count) part) => part.Count >= BucketContent.LeastShareOfPart * fullest[part.Bunch];
        var occupied = Array.FindAll(contents, content => content.Parts.Any(IsPart));
        if (!view.IsPeriodic)
        {
            return occupied;
        }

        // In a periodic ring a batch may lie across the end of the turn, and begins after the longest gap.
        long GapBefore(int index) =>
            occupied[index].Bucket - (index > 0 ? occupied[index - 1].Bucket : occupied[^1].Bucket - buckets.Scale.Harmonic);
        var head = Enumerable.Range(0, occupied.Length).MaxBy(GapBefore);
        return [.. occupied[head..], .. occupied[..head]];
    }

    /// <summary>The numbers of the buckets, which count on past the end of a periodic turn.</summary>
    private long[] Places(BucketContent[] occupied) =>
        Array.ConvertAll(occupied, content => content.Bucket + (content.Bucket < occupied[0].Bucket ? buckets.Scale.Harmonic : 0));

    /// <summary>ΔE in the new ring of a particle that has a ΔE here, in eV.</summary>
    private double Arriving(double deltaE) => MassRatio * Here.Energy - next.State.Energy + MassRatio * deltaE;

    /// <summary>Either the two rings' settings must agree, or the beam must have been steered to the new ring's momentum.</summary>
    private void RequireMomentum(BucketContent[] occupied)
    {
        var (from, to) = (view.Cycle.Ring.Species, next.Ring.Species);
        if (Math.Abs(MassRatio - 1) > MostMassChange)
        {
            throw new InputException($"The beam is of {from}, but the next ring is set up for {to}. Give that ring the same Species.");
        }

        var steered = occupied.Average(content => content.Moments.MeanE);
        double Miss(double deltaE) => Math.Abs(Arriving(deltaE) - firstWell.CentreEnergy);
        var miss = Math.Min(Miss(0), Miss(steered));
        if (miss > MostMisfit * firstWell.Height)
        {
            throw new InputException($"The beam leaves at a momentum of {Format.Quantity(Here.Momentum, "eV/c")}, " +
                $"but the next ring starts at {Format.Quantity(next.State.Momentum, "eV/c")}. It would arrive " +
                $"{Format.Quantity(miss, "eV", 3)} from the centre of a bucket that is {Format.Quantity(firstWell.Height, "eV", 3)} high. " +
                "Give both rings the same momentum. For an injection error, give the bunches an EnergyOffset.");
        }
    }

    /// <summary>The new ring's bucket for a bunch that is so many buckets behind the first.</summary>
    private int TargetOf(long behind)
    {
        var distance = behind * buckets.Scale.Period;
        var periods = distance / next.RfPeriod;
        var whole = Math.Round(periods);
        if (behind > 0 && (whole == 0 || Math.Abs(periods - whole) > MostMisfit))
        {
            throw new InputException($"A bunch is {Format.Quantity(distance, "s")} behind the first, " +
                Invariant($"which is {Format.Count(behind, "bucket")} of h = {buckets.Scale.Harmonic} here, ") +
                $"but {Format.Plain(periods, digits: 5)} of the next ring's RF periods of {Format.Quantity(next.RfPeriod, "s")}. " +
                "So they cannot both lie in buckets. Check the harmonics and the circumferences.");
        }

        if (firstBucket + whole >= next.Harmonic)
        {
            throw new InputException(Invariant($"A bunch would arrive in bucket {firstBucket + whole}, ") +
                Invariant($"but the next ring has only the buckets 0 to {next.Harmonic - 1}. Start in an earlier bucket, or shorten the batch."));
        }

        return firstBucket + (int)whole;
    }

    /// <summary>The live particles, each with the nearest of the places.</summary>
    private List<Particle>[] Collect(long[] places)
    {
        var scale = buckets.Scale;
        double CentreOf(double place) => scale.Start + (place + 0.5) * scale.Period;
        double[] borders = [.. places.Zip(places.Skip(1), (early, late) => CentreOf((early + late) / 2.0))];
        var middle = CentreOf((places[0] + places[^1]) / 2.0);
        var turn = Here.RevolutionPeriod;
        var parts = Array.ConvertAll(places, _ => new List<Particle>());
        for (var bunch = 0; bunch < view.Beam.Bunches.Count; bunch++)
        {
            var weight = view.Beam.ParticleWeightOf(bunch);
            foreach (var (deltaT, deltaE) in view.Beam.ParticlesOf(bunch).Where(particle => !double.IsNaN(particle.DeltaT)))
            {
                var time = view.IsPeriodic ? deltaT - turn * Math.Round((deltaT - middle) / turn) : deltaT;
                var found = Array.BinarySearch(borders, time);
                parts[found < 0 ? ~found : found].Add(new Particle(time, deltaE, weight, bunch));
            }
        }

        return parts;
    }

    /// <param name="particles">As they are here.</param>
    /// <param name="target">Their bucket in the new ring.</param>
    /// <param name="delay">What takes a Δt here to one there, in s.</param>
    private Bunch MakeBunch(List<Particle> particles, int target, double delay)
    {
        if (particles.Count == 0)
        {
            throw new InputException("The sample of the density has no particle in one of the occupied buckets. " +
                "Give the bunches more Macroparticles.");
        }

        // Coordinates count from the bucket's centre, so the bunch can also be put in another bucket, or be injected at a later turn.
        var well = Well.Bare(next, target);
        var centreEnergy = well.CentreEnergy;
        var intensity = particles.Sum(particle => particle.Weight);
        Particle[] equal = [.. OfEqualWeight(particles, intensity)];
        var times = new ValueList<double>(equal.Select(particle => particle.DeltaT + delay - well.Center));
        var energies = new ValueList<double>(equal.Select(particle => Arriving(particle.DeltaE) - centreEnergy));
        return new Bunch
        {
            Intensity = intensity,
            Bucket = target,
            Distribution = new GivenParticles(times, energies, aboutCentre: true),
            Transverse = TransverseOf(equal),
        };
    }

    /// <summary>The mean emittances of the bunches that the particles come from, and their coupling if they share one.</summary>
    /// <returns>Null if one of those bunches has none, or if the next ring's radiation cannot act on them.</returns>
    private Transverse? TransverseOf(Particle[] particles)
    {
        var x = particles.Average(particle => view.EmittancesOf(particle.Bunch).X);
        if (double.IsNaN(x) || next.Radiation is { I5: null })
        {
            return null;
        }

        // Radiation alone damps ε_y until it underflows.
        var y = Math.Max(particles.Average(particle => view.EmittancesOf(particle.Bunch).Y), double.Epsilon);
        var couplings = particles.Select(particle => view.Beam.Bunches[particle.Bunch].Transverse?.Coupling).Distinct().ToArray();
        return Transverse.Geometric(x, y) with { Coupling = couplings is [var shared] ? shared : null };
    }

    /// <summary>Refuses a bunch in several parts that its centroid would put between the new buckets.</summary>
    private void RequireOnePlace(GivenParticles bunch)
    {
        const double mostAgainst = 0.2;
        var inPhase = bunch.DeltaT.Average(time => double.CosPi(2 * time / next.RfPeriod));
        if (inPhase < -mostAgainst || UncentredParticles.LieBetweenBuckets(bunch.DeltaT, next.RfPeriod))
        {
            throw new InputException(Invariant($"The first bucket of h = {buckets.Scale.Harmonic} holds several bunches, ") +
                $"which would arrive between the next ring's buckets, {Format.Quantity(next.RfPeriod, "s")} apart. " +
                "Give Extract the harmonic that has one bunch in each bucket.");
        }
    }

    /// <summary>Δt in s and ΔE in eV in this ring, the real particles that it stands for, and the number of its bunch here.</summary>
    private readonly record struct Particle(double DeltaT, double DeltaE, double Weight, int Bunch);
}
