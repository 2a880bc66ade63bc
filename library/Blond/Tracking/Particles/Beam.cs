namespace Blond;

/// <summary>
/// The macroparticles of a simulation, in the order that they were made. Each property gives a copy; a lost particle reads NaN.
/// </summary>
/// <remarks>On <see cref="Blond.Engine.Continuum"/> they are a sample of the density, drawn anew at each turn.</remarks>
public sealed class Beam
{
    /// <summary>The most particles that <see cref="ReadSample"/> gives.</summary>
    internal const int SampleSize = 256;

    private const int Portion = 4096;

    private readonly List<Bunch> bunches = [];
    private Moments[] moments = [];
    private double[] weights = [];
    private bool hasIntensity;

    /// <summary>The real particles that were injected, or for a beam without intensity the bunches.</summary>
    private double injected;

    internal Beam(IEngine engine)
    {
        Engine = engine;
        Decay = new Decay(engine.Losses);
    }

    /// <summary>The arrival times Δt in s, relative to the design particle; positive is late.</summary>
    public double[] DeltaT => Copy((_, particle) => particle.DeltaT);

    /// <summary>The energies ΔE in eV, relative to the design particle.</summary>
    public double[] DeltaE => Copy((_, particle) => particle.DeltaE);

    /// <summary>The number of each particle's bunch, which it keeps for good.</summary>
    public int[] Bunch => Copy((bunch, _) => bunch);

    /// <summary>The number of macroparticles, lost ones included.</summary>
    public long Count
    {
        get
        {
            Reading?.Invoke();
            return field;
        }

        private set;
    }

    /// <summary>Called before a script gets anything, since a simulation that is resuming may have to catch up first.</summary>
    internal Action? Reading { get; set; }

    internal IEngine Engine { get; }

    /// <summary>The engine, if it holds densities instead of particles.</summary>
    internal MeshEngine? Meshes => Engine as MeshEngine;

    /// <summary>The sum of <see cref="CountOf(int)"/> over all bunches.</summary>
    internal long CountOfAll => Meshes is null ? Count : Mesh.Grains * bunches.Count;

    /// <summary>Null unless the ring is periodic.</summary>
    internal PeriodicMoments? Periodic { get; set; }

    internal IReadOnlyList<Bunch> Bunches => bunches;

    internal LossCounts Losses => Engine.Losses;

    internal Decay Decay { get; }

    /// <summary>The processes that share the particles; null if they are all here.</summary>
    internal IRanks? Ranks => Engine.Ranks;

    internal int Threads => Engine.Threads;

    /// <summary>Whether the host must copy the particles to see them.</summary>
    internal bool IsOnDevice => Engine.Local is LocalEngine { IsOnDevice: true };

    /// <summary>How many particles this process has copied out of its engine so far.</summary>
    internal long ParticlesRead => (Engine.Local as LocalEngine)?.ParticlesRead ?? 0;

    /// <summary>For each bunch, the Δt in s from which its floats count; null in double precision.</summary>
    internal double[]? FloatOrigins => Engine.Local is LocalEngine { IsSinglePrecision: true } single
        ? [.. single.Bunches.Select(bunch => bunch.Origin)]
        : null;

    /// <summary>The sum of the deposit's weights over all macroparticles, lost ones included.</summary>
    internal double TotalWeight { get; private set; }

    /// <summary>All that was injected, in the units of a profile. It exceeds <see cref="TotalWeight"/> by what has decayed.</summary>
    internal double InjectedWeight => injected / Decay.SinceInjection;

    /// <summary>The most that one macroparticle adds to a profile.</summary>
    internal double HeaviestWeight { get; private set; }

    /// <summary>The real particles in one unit of a profile.</summary>
    /// <remarks>It is 1 until they decay, or 0 for a beam without intensity, whose profile still has a shape to show.</remarks>
    internal double ParticlesPerWeight => hasIntensity ? Decay.SinceInjection : 0;

    /// <summary>Whether another beam runs against this one.</summary>
    internal bool IsOneOfTwo { get; init; }

    /// <summary>Whether it can meet an induced voltage: its own, or that of the other beam.</summary>
    internal bool FeelsWakes => hasIntensity || IsOneOfTwo;

    /// <summary>The sum of the deposit's weights over the live particles.</summary>
    internal double LiveWeight
    {
        get
        {
            if (Engine.Losses.Total == 0)
            {
                return TotalWeight;
            }

            var live = TotalWeight;
            for (var bunch = 0; bunch < weights.Length; bunch++)
            {
                live -= weights[bunch] * Engine.Losses[bunch];
            }

            return live;
        }
    }

    /// <inheritdoc/>
    public override string ToString()
    {
        var title = $"Beam of {Format.Count(bunches.Count, "bunch", "bunches")}";
        return Meshes is null
            ? $"{title}: {Format.Count(Count, "macroparticle")}, {Engine.Losses.Total} lost"
            : Invariant($"{title} on meshes, {Math.Max(0, 100.0 * Engine.Losses.Total / CountOfAll):0.##}% lost");
    }

    /// <summary>What the moments and the losses of a bunch count: its macroparticles, or the grains that stand for them on a mesh.</summary>
    internal long CountOf(int bunch) => CountOf(bunches[bunch]);

    /// <exception cref="InputException">The engine has none. The message begins with what needs them.</exception>
    internal void RequireParticles(string what)
    {
        if (Meshes is not null)
        {
            throw MeshEngine.Refusal(what);
        }
    }

    /// <summary>The real particles that one macroparticle of a bunch stands for.</summary>
    internal double WeightOf(int bunch) => bunches[bunch].Intensity / CountOf(bunch) * Decay.SurvivalOf(bunch);

    /// <summary>The same for one of its <see cref="ParticlesOf"/>, which on a mesh are a sample and no grains.</summary>
    internal double ParticleWeightOf(int bunch) => bunches[bunch].Intensity / bunches[bunch].Macroparticles * Decay.SurvivalOf(bunch);

    /// <summary>What one macroparticle of a bunch adds to a profile.</summary>
    internal double DepositWeightOf(int bunch) => weights[bunch];

    /// <summary>What all the macroparticles that a bunch was injected with add to a profile.</summary>
    internal double DepositWeightOfAll(int bunch) => weights[bunch] * CountOf(bunch);

    internal void Add(IReadOnlyList<Bunch> descriptions, IReadOnlyList<IParticleSource> sources)
    {
        var added = sources.Sum(source => (double)source.Count);
        Engine.RequireRoom(Count + added);

        // The first bunch with intensity takes all weight from those before it.
        var anyHasIntensity = hasIntensity || descriptions.Any(bunch => bunch.Intensity > 0);
        var earlierWeights = bunches.Select((bunch, index) => FullWeight(bunch, anyHasIntensity) * Decay.SurvivalOf(index));
        double[] allWeights = [.. earlierWeights, .. descriptions.Select(bunch => FullWeight(bunch, anyHasIntensity))];
        Engine.Add(sources, allWeights);

        bunches.AddRange(descriptions);
        Decay.AddBunches(descriptions.Count);
        Count += (long)added;
        moments = new Moments[bunches.Count];
        hasIntensity = anyHasIntensity;
        injected = hasIntensity ? bunches.Sum(bunch => bunch.Intensity) : bunches.Count;
        TakeWeights(allWeights);
    }

    /// <summary>Saves or restores what has decayed, once the bunches and their losses are in place.</summary>
    internal void KeepDecay(StateArchive archive)
    {
        Decay.Keep(archive);
        double[] kept = [.. bunches.Select((bunch, index) => FullWeight(bunch, hasIntensity) * Decay.AtInjection(index))];
        if (!kept.SequenceEqual(weights))
        {
            Engine.Add([], kept);
            TakeWeights(kept);
        }
    }

    /// <summary>The moments of each bunch, valid until the next call.</summary>
    /// <exception cref="TrackingException">A particle is not a number although nothing lost it.</exception>
    internal ReadOnlySpan<Moments> Measure(long turn)
    {
        Engine.Measure(moments);
        for (var bunch = 0; bunch < moments.Length; bunch++)
        {
            // The grains of a mesh are not whole.
            var missing = Meshes is null ? bunches[bunch].Macroparticles - Engine.Losses[bunch] - (long)moments[bunch].Count : 0;
            if (missing != 0 || !double.IsFinite(moments[bunch].SumE))
            {
                throw new TrackingException(Invariant($"By turn {turn}, coordinates in bunch {bunch} have overflowed ") +
                    "or are no longer numbers, although no loss rule removed them. " +
                    "Look for an element that writes NaN, or a voltage or an impedance that is far too large.");
            }
        }

        Periodic?.Follow(moments);
        return moments;
    }

    /// <summary>The means of all bunches together, weighted by charge.</summary>
    internal Moments Centroid(long turn)
    {
        var each = Measure(turn);
        Moments sums = default;
        for (var bunch = 0; bunch < each.Length; bunch++)
        {
            sums = sums.Plus(Moments.Of(each[bunch].MeanT, each[bunch].MeanE, each[bunch].Count * weights[bunch]));
        }

        return sums;
    }

    /// <summary>The share of the live beam that a profile lacks.</summary>
    internal double ShareOutside(BeamProfile profile)
    {
        var live = LiveWeight;
        return live > 1e-9 * TotalWeight ? 1 - Spans.Sum(profile.Weights) / live : 0;
    }

    /// <summary>The line density in each bin of a profile, as a share of the injected beam per s.</summary>
    internal IEnumerable<double> DensityOf(BeamProfile profile) =>
        profile.Weights.Select(weight => weight / (InjectedWeight * profile.Grid.Width));

    /// <summary>The line density as a table, with the columns <c>dt</c> and <c>density</c>.</summary>
    internal Table TableOf(BeamProfile profile) => new(
        Column.Numbers("dt", "s", profile.Grid.Centres()),
        Column.Numbers("density", "1/s", DensityOf(profile)));

    /// <summary>Whether this process holds a particle of a bunch.</summary>
    internal bool IsHeldHere(int bunch, long particle) => Engine.HolderOf(bunch, particle) == (Ranks?.Rank ?? 0);

    /// <summary>Copies out consecutive particles of a bunch that this process holds, without the other ranks.</summary>
    internal void ReadHeld(int bunch, long first, Span<double> deltaT, Span<double> deltaE) =>
        Engine.Local.Read(bunch, first, deltaT, deltaE);

    /// <summary>The particles of one bunch, lost ones included, read from the engine a portion at a time.</summary>
    internal IEnumerable<(double DeltaT, double DeltaE)> ParticlesOf(int bunch) => FirstParticlesOf(bunch, bunches[bunch].Macroparticles);

    /// <summary>The first so many of those. A mesh can give any number.</summary>
    internal IEnumerable<(double DeltaT, double DeltaE)> FirstParticlesOf(int bunch, long count)
    {
        var deltaT = new double[Math.Min(Portion, count)];
        var deltaE = new double[deltaT.Length];
        for (var first = 0L; first < count; first += Portion)
        {
            var length = (int)Math.Min(Portion, count - first);
            Engine.Read(bunch, first, deltaT.AsSpan(0, length), deltaE.AsSpan(0, length));
            for (var i = 0; i < length; i++)
            {
                yield return (deltaT[i], deltaE[i]);
            }
        }
    }

    /// <summary>
    /// Copies out <see cref="SampleSize"/> particles of a bunch, or all if it has fewer, and says how many. Some may be lost ones.
    /// </summary>
    internal int ReadSample(int bunch, Span<double> deltaT, Span<double> deltaE)
    {
        var particles = CountOf(bunch);
        if (particles <= SampleSize)
        {
            Engine.Read(bunch, 0, deltaT[..(int)particles], deltaE[..(int)particles]);
            return (int)particles;
        }

        // Short runs are spread over the bunch, since given particles may come in any order.
        const int runs = 16, length = SampleSize / runs;
        for (var run = 0; run < runs; run++)
        {
            var first = (particles - length) * (2 * run + 1) / (2 * runs);
            Engine.Read(bunch, first, deltaT.Slice(run * length, length), deltaE.Slice(run * length, length));
        }

        return SampleSize;
    }

    internal void RequireBunch(int bunch)
    {
        if (bunch < 0 || bunch >= bunches.Count)
        {
            var count = Format.Count(bunches.Count, "bunch", "bunches");
            throw new InputException(Invariant($"There is no bunch {bunch}: the beam has {count}. Count them from 0."));
        }
    }

    private long CountOf(Bunch bunch) => Meshes is null ? bunch.Macroparticles : Mesh.Grains;

    /// <summary>What one macroparticle of a bunch adds to a profile before any of it has decayed.</summary>
    private double FullWeight(Bunch bunch, bool byIntensity) => (byIntensity ? bunch.Intensity : 1.0) / CountOf(bunch);

    private void TakeWeights(double[] ofEngine)
    {
        weights = ofEngine;
        HeaviestWeight = ofEngine.Max();
        TotalWeight = bunches.Select((bunch, index) => (hasIntensity ? bunch.Intensity : 1) * Decay.AtInjection(index)).Sum();
    }

    private T[] Copy<T>(Func<int, (double DeltaT, double DeltaE), T> pick)
    {
        if (Count > Array.MaxLength || 8.0 * Count > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 3.0)
        {
            throw new InputException($"The beam has {Format.Count(Count, "macroparticle")}, too many to copy into one array. " +
                "Take a sample with Probe.Particles(count).");
        }

        var values = new T[Count];
        var next = 0;
        for (var bunch = 0; bunch < bunches.Count; bunch++)
        {
            foreach (var particle in ParticlesOf(bunch))
            {
                values[next] = pick(bunch, particle);
                next++;
            }
        }

        return values;
    }
}
