using MathNet.Numerics.Distributions;

namespace Blond;

/// <summary>A distribution that needs no matching.</summary>
internal abstract record UnmatchedDistribution : Distribution
{
    /// <summary>Whether it is put into the bunch's bucket, which must then exist.</summary>
    public abstract bool InBucket { get; }

    /// <summary>What writes the particles, before the bunch's offsets. <paramref name="well"/> is given if it is <see cref="InBucket"/>.</summary>
    public abstract ParticleWriter Sampler(FrozenTurn turn, Well? well, UniformPairs pairs);

    /// <summary>Its smooth parts after a delay in s, with intensities that sum to 1.</summary>
    public abstract IEnumerable<Footprint> Footprints(FrozenTurn turn, Well? well, BucketScale scale, double delay);

    /// <exception cref="InputException">It is far too large for the ring, nearly always by a slip of units.</exception>
    public abstract void RequireFit(FrozenTurn turn, Well? well);

    /// <summary>Its density before the bunch's offsets: by default, that of very many of its particles.</summary>
    public virtual PhaseDensity Density(FrozenTurn turn, Well? well)
    {
        var plenty = new Bunch { Intensity = 0, Macroparticles = 1 << 20, Distribution = this };
        var write = Sampler(turn, well, new UniformPairs(plenty, index: 0, seed: 1));
        return DensityOfParticles.Of(write, (int)plenty.Macroparticles, turn);
    }

    protected static ParticleWriter Each(Func<long, (double DeltaT, double DeltaE)> particle) => (first, deltaT, deltaE) =>
    {
        for (var i = 0; i < deltaT.Length; i++)
        {
            (deltaT[i], deltaE[i]) = particle(first + i);
        }
    };
}

internal sealed record BiGaussianCloud : UnmatchedDistribution
{
    private const int MostAttempts = 10_000;

    private readonly double sigmaT;
    private readonly double? sigmaE;
    private readonly bool insideBucket;

    public BiGaussianCloud(double sigmaT, double? sigmaE, bool insideBucket)
    {
        Require.Positive(sigmaT, "The rms length of a bi-Gaussian", "s");
        Require.NotNegative(sigmaE ?? 0, "The rms energy spread of a bi-Gaussian", "eV");
        (this.sigmaT, this.sigmaE, this.insideBucket) = (sigmaT, sigmaE, insideBucket);
    }

    public override bool InBucket => true;

    /// <summary>σ_t in s.</summary>
    public double RmsLength => sigmaT;

    /// <summary>σ_E in eV, unless it is left to the well.</summary>
    public double? GivenSpread => sigmaE;

    /// <summary>σ_E in eV: as given, or that of the orbit through ±σ_t.</summary>
    public double EnergySpread(Well well)
    {
        if (sigmaE is { } given)
        {
            return given;
        }

        var level = (well.Potential.At(sigmaT) + well.Potential.At(-sigmaT)) / 2;
        return Math.Sqrt(level / well.Turn.Kinetic.Coefficient);
    }

    public override void RequireFit(FrozenTurn turn, Well? well)
    {
        if (sigmaT >= Math.Min(-well!.Left, well.Right))
        {
            throw new InputException($"The bi-Gaussian's rms length of {Format.Quantity(sigmaT, "s")} is larger than its bucket, which ends " +
                $"{Format.Quantity(Math.Min(-well.Left, well.Right), "s")} from the centre. Give a shorter one, in s, as in 0.3.ns.");
        }
    }

    public override ParticleWriter Sampler(FrozenTurn turn, Well? well, UniformPairs pairs)
    {
        var (spread, shear) = (EnergySpread(well!), new Shear(well!, []));
        return Each(particle =>
        {
            for (var attempt = 0; attempt < MostAttempts; attempt++)
            {
                var (first, second) = pairs.Of(particle, attempt);
                var (x, energy) = (Normal.InvCDF(0, sigmaT, first), spread * Normal.InvCDF(0, 1, second));
                if (Admits(well!, x, energy))
                {
                    return (well!.Center + x, well.CentreEnergy + energy + shear.At(x));
                }
            }

            throw new InputException($"The bi-Gaussian's energy spread of {Format.Quantity(spread, "eV")} is so much larger than its bucket that no particle falls inside. Make it smaller.");
        });
    }

    public override PhaseDensity Density(FrozenTurn turn, Well? well)
    {
        const double reach = DensityFunction.GaussianReach;
        var (spread, shear) = (EnergySpread(well!), new Shear(well!, []));
        Func<double, double> At(double deltaT)
        {
            var x = deltaT - well!.Center;
            var middle = well.CentreEnergy + shear.At(x);
            return deltaE => Admits(well, x, deltaE - middle) ? Normal.PDF(0, sigmaT, x) * Normal.PDF(middle, spread, deltaE) : 0;
        }

        var extent = DensityFunction.ExtentIn(well!, shear, (-reach * sigmaT, reach * sigmaT), (-reach * spread, reach * spread), sigmaT, spread);
        return new DensityFunction(extent, At, IsSmooth: !insideBucket) { EndsAtSeparatrix = insideBucket };
    }

    public override IEnumerable<Footprint> Footprints(FrozenTurn turn, Well? well, BucketScale scale, double delay) => [new(new(SmoothLine.Gaussian(well!.Center, sigmaT), 1, 0, delay))];

    public override string ToString() => $"Bi-Gaussian, σ_t = {Format.Quantity(sigmaT, "s")}" + (sigmaE is { } spread ? $", σ_E = {Format.Quantity(spread, "eV")}" : "") + (insideBucket ? ", inside the bucket" : "");

    /// <summary>Whether a particle may lie at x in s and this energy in eV from the centre of the well.</summary>
    private bool Admits(Well well, double x, double energy) =>
        !insideBucket || (x > well.Left && x < well.Right && well.Turn.Kinetic.At(energy) + well.Potential.At(x) < well.Depth);
}

internal sealed record CoastingBeam : UnmatchedDistribution
{
    private readonly double sigmaE, start;
    private readonly double? end;
    private readonly bool parabolic;

    public CoastingBeam(double sigmaE, bool parabolic, double start, double? end)
    {
        Require.NotNegative(sigmaE, "The rms energy spread of a coasting beam", "eV");
        Require.Finite(start, "The start of a coasting beam", "s");
        Require.Positive(end - start ?? 1, "The length of a coasting beam (its end minus its start)", "s");
        (this.sigmaE, this.parabolic, this.start, this.end) = (sigmaE, parabolic, start, end);
    }

    public override bool InBucket => false;

    /// <summary>σ_E in eV.</summary>
    public double EnergySpread => sigmaE;

    public override void RequireFit(FrozenTurn turn, Well? well) => Length(turn);

    public override ParticleWriter Sampler(FrozenTurn turn, Well? well, UniformPairs pairs)
    {
        var length = Length(turn);
        return Each(particle =>
        {
            // The cumulative of a parabola is a cubic, which the triple-angle formula inverts.
            var (first, second) = pairs.Of(particle);
            return (start + length * first, sigmaE * (parabolic ? 2 * Math.Sqrt(5) * Math.Sin(Math.Asin(2 * second - 1) / 3) : Normal.InvCDF(0, 1, second)));
        });
    }

    public override IEnumerable<Footprint> Footprints(FrozenTurn turn, Well? well, BucketScale scale, double delay) =>
        [new(new(new SmoothLine(start, [(0, Length(turn))], _ => 1), 1, 0, delay), Coasting: true)];

    public override string ToString() => $"Coasting, {(parabolic ? "parabolic" : "normal")} with σ_E = {Format.Quantity(sigmaE, "eV")}" +
        (start == 0 ? "" : $", from {Format.Quantity(start, "s")}") + (end is { } last ? $", until {Format.Quantity(last, "s")}" : "");

    /// <summary>In s.</summary>
    public double Length(FrozenTurn turn)
    {
        var period = turn.State.RevolutionPeriod;
        var length = end - start ?? period;
        if (length <= period * (1 + 1e-9))
        {
            return length;
        }

        throw new InputException(
            $"The coasting beam is {Format.Quantity(length, "s")} long, but a turn has only {Format.Quantity(period, "s")}. " +
            "Leave out its end to fill the ring.");
    }
}

/// <summary>Explicit coordinates: absolute, or counted from the centre of the bunch's bucket.</summary>
internal record GivenParticles : UnmatchedDistribution
{
    public GivenParticles(ValueList<double> deltaT, ValueList<double> deltaE, bool aboutCentre)
    {
        Require.SameCount(deltaT.Count, "times", deltaE.Count, "energies", "A list of particles");
        Require.Positive(deltaT.Count, "The number of macroparticles in a list of particles");
        Require.AllFinite(deltaT.Span, "The times of the particles");
        Require.AllFinite(deltaE.Span, "The energies of the particles");
        (DeltaT, DeltaE, InBucket) = (deltaT, deltaE, aboutCentre);
    }

    public ValueList<double> DeltaT { get; }

    public ValueList<double> DeltaE { get; }

    public override bool InBucket { get; }

    public override void RequireFit(FrozenTurn turn, Well? well)
    {
        bool IsFar(double time) => Math.Abs(time) > BucketScale.MostTurnsAway * turn.State.RevolutionPeriod;
        if (2 * DeltaT.Count(IsFar) > DeltaT.Count)
        {
            throw new InputException($"Most given particles have a Δt like {Format.Plain(DeltaT.First(IsFar), "s")}, but a turn takes {Format.Quantity(turn.State.RevolutionPeriod, "s")}. " +
                "Give the times first and in s, and the energies second.");
        }
    }

    public override ParticleWriter Sampler(FrozenTurn turn, Well? well, UniformPairs pairs)
    {
        var (time, energy) = well is null ? (0, 0) : (Shift(well), well.CentreEnergy);
        return Each(particle => (DeltaT[(int)particle] + time, DeltaE[(int)particle] + energy));
    }

    public override IEnumerable<Footprint> Footprints(FrozenTurn turn, Well? well, BucketScale scale, double delay)
    {
        var shift = well is null ? 0 : Shift(well);
        var arrivals = DeltaT.Select(time => time + shift + delay);
        foreach (var place in scale.Group(arrivals))
        {
            var share = (double)place.Count / DeltaT.Count;
            yield return new Footprint(new(place.Line, share, 0));
        }
    }

    public sealed override string ToString() => Format.Count(DeltaT.Count, "given particle");

    /// <summary>What is added to every Δt to put the particles into a bucket, in s.</summary>
    protected virtual double Shift(Well well) => well.Center;
}
