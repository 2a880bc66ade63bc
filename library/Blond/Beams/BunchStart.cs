using MathNet.Numerics.Statistics;

namespace Blond;

/// <summary>A bunch placed in a ring, ready to give its particles.</summary>
internal sealed class BunchStart : IParticleSource
{
    private readonly int index;
    private readonly long seed;
    private readonly List<Warning> bucketWarnings = [], matchingWarnings = [];
    private BinnedVoltage[] voltages = [];

    /// <param name="bunch">The description.</param>
    /// <param name="index">Its number in the simulation, which keys its random numbers.</param>
    /// <param name="turn">The ring that it is matched to.</param>
    /// <param name="seed">The simulation's.</param>
    public BunchStart(Bunch bunch, int index, FrozenTurn turn, long seed)
    {
        (Bunch, this.index, Turn, this.seed) = (bunch, index, turn, seed);
        if (bunch.Distribution is UnmatchedDistribution { InBucket: false })
        {
            if (bunch.Bucket != 0)
            {
                throw new InputException(Invariant($"Bunch {index} has Bucket = {bunch.Bucket}, but its distribution gives absolute times, so the bucket would be ignored. ") +
                    "Leave Bucket at 0, and add the delay to the times.");
            }
        }
        else
        {
            Bare = bunch.Bucket < turn.Harmonic || turn.Harmonic == 0 ? Well.Bare(turn, bunch.Bucket) : throw new InputException(Invariant(
                $"Bunch {index} is in bucket {bunch.Bucket}, but the ring has only the buckets 0 to {turn.Harmonic - 1}. Shorten the train, or its spacing."));
            bucketWarnings.AddRange(BucketChecks.Of(Bare));
        }

        (bunch.Distribution as UnmatchedDistribution)?.RequireFit(turn, Bare);
        Delay = bunch.PhaseOffset == 0 ? 0 : turn.Harmonic > 0 ? bunch.PhaseOffset / turn.Main.AngularFrequency : throw new InputException(Invariant(
            $"Bunch {index} has a phase offset of {Format.Plain(bunch.PhaseOffset, "rad")}, but the ring has no RF voltage to count it in. Add the delay to its times instead."));
        Delay += Bare is null || bunch.Distribution is GivenParticles ? 0 : Shear.DelayOf(Bare);
    }

    public Bunch Bunch { get; }

    public FrozenTurn Turn { get; }

    /// <summary>Its bucket of the RF alone, if it is put into one.</summary>
    public Well? Bare { get; }

    /// <summary>The phase offset as a time in s, with the delay of the closed orbit.</summary>
    public double Delay { get; }

    /// <summary>The smooth bunch, once a matched distribution has its well.</summary>
    public MatchedBunch? Matched { get; private set; }

    /// <summary>What is doubtful about its bucket, and what matching found.</summary>
    public IEnumerable<Warning> Warnings => bucketWarnings.Concat(matchingWarnings);

    /// <summary>The mean Δt in s and ΔE in eV of the matched bunch before the first station, without its offsets; null if it is not matched.</summary>
    public (double DeltaT, double DeltaE)? RestPoint => Matched is { } bunch && new Shear(bunch.Well, voltages) is var shear
        ? (bunch.Line.Mean + Shear.DelayOf(Bare!), bunch.Well.CentreEnergy + bunch.MeanEnergy + bunch.Line.MeanOf(shear.At))
        : null;

    public long Count => Bunch.Macroparticles;

    /// <summary>The real particles that a macroparticle stands for.</summary>
    public double Weight => Bunch.Intensity / Count;

    /// <summary>Matches the bunch in its final well.</summary>
    public void Settle(Well well, BinnedVoltage[] induced)
    {
        matchingWarnings.Clear();
        try
        {
            (Matched, voltages) = (Bunch.Matched.Match(well, matchingWarnings), induced);
        }
        catch (InputException refusal) when (index > 0 || induced.Length > 0)
        {
            throw new InputException(Invariant($"Bunch {index}{(induced.Length > 0 ? ", with the induced voltage" : "")}: {refusal.Message}"), refusal);
        }

        matchingWarnings.AddRange(Doubts(Matched));
    }

    /// <summary>Its smooth parts, with the phase offset. Before it has settled, a matched bunch is taken in the RF alone.</summary>
    public IEnumerable<Footprint> Footprints(BucketScale scale)
    {
        if (Bunch.Distribution is UnmatchedDistribution unmatched)
        {
            return unmatched.Footprints(Turn, Bare, scale, Delay).Select(part => part with { Lump = part.Lump with { Intensity = part.Lump.Intensity * Bunch.Intensity, Weight = Weight } });
        }

        // It is matched, and leaves its history, where it would be without the offset, so it needs bins there too.
        var moved = new Footprint(new(Matched?.Line ?? Bunch.Matched.Try(Bare!), Bunch.Intensity, Weight, Delay), Bounded: true);
        return Delay == 0 ? [moved] : [moved, moved with { Lump = moved.Lump with { Intensity = 0, Delay = 0 } }];
    }

    /// <summary>σ_E in eV and the effective length in s. An unmatched bunch gives the rms values of its first particles instead.</summary>
    public (double SigmaE, double Length) Sizes()
    {
        if (Matched is { } matched)
        {
            return (matched.EnergySpread, matched.Line.EffectiveLength);
        }

        var deltaT = new double[Math.Min(Count, 4096)];
        var deltaE = new double[deltaT.Length];
        Open()(0, deltaT, deltaE);
        return (deltaE.PopulationStandardDeviation(), deltaT.PopulationStandardDeviation());
    }

    public ParticleWriter Open()
    {
        var pairs = new UniformPairs(Bunch, index, seed);
        var write = Bunch.Distribution is UnmatchedDistribution unmatched ? unmatched.Sampler(Turn, Bare, pairs) : new MatchedSampler(Matched!, voltages, pairs, Count).Write;
        return Delay == 0 && Bunch.EnergyOffset == 0 ? write : (first, deltaT, deltaE) =>
        {
            write(first, deltaT, deltaE);
            for (var i = 0; i < deltaT.Length; i++)
            {
                (deltaT[i], deltaE[i]) = (deltaT[i] + Delay, deltaE[i] + Bunch.EnergyOffset);
            }
        };
    }

    public PhaseDensity Density()
    {
        var density = Bunch.Distribution is UnmatchedDistribution unmatched
            ? unmatched.Density(Turn, Bare)
            : DensityFunction.Of(Matched!, voltages);

        // The real bunch's centroid has a shot noise, from which instabilities grow. A test bunch of a few particles must not get theirs.
        const double fewestParticles = 1e8;
        var hasNoise = Bunch.Intensity > 0 && density is DensityFunction;
        var noise = hasNoise ? 1 / Math.Sqrt(Math.Max(Bunch.Intensity, fewestParticles)) : 0;
        var random = new KeyedRandom(seed, RandomPurpose.Centroid, index);
        var delay = Delay + noise * density.Extent.Length * random.GroupedNormal(particle: 0, draw: 0);
        var energy = Bunch.EnergyOffset + noise * density.Extent.Spread * random.GroupedNormal(particle: 0, draw: 1);
        return density with { Offset = (delay, energy) };
    }

    private IEnumerable<Warning> Doubts(MatchedBunch bunch)
    {
        var level = Math.Min(bunch.Scale, bunch.Density.Occupied);
        if (bunch.Well.Orbits(level).Count is > 1 and var parts)
        {
            yield return new(WarningCode.BunchSplit, Invariant($"Bunch {index} fills {parts} separate minima of its bucket, so it comes in {parts} parts. ") +
                "To fill one alone, give it MatchedTo the ring without the harmonic that joins them.");
        }
    }
}
