namespace Blond;

/// <summary>The particles in a checkpoint, in a form that does not depend on the engine or on the number of ranks.</summary>
internal static class StoredBeam
{
    private const int Portion = 1 << 16;
    private const double MostEnergyShift = 1e-4;

    // Once the particles are made, all that is asked of a distribution is which of these kinds it is.
    private static readonly Distribution InBucket = Distribution.BiGaussian(1), Coasting = Distribution.Coasting(0);
    private static readonly Distribution Absolute = Distribution.FromDensity([0, 1], [0, 1], new double[,] { { 1, 1 }, { 1, 1 } });

    /// <param name="archive">Where they go, or come from.</param>
    /// <param name="beam">When restoring, it must hold the first of the stored bunches; the others are added.</param>
    /// <param name="energyShift">What to add to each ΔE, in eV, so that the particles keep their energy in a ring with another ramp.</param>
    /// <param name="ring">The design particle of that ring.</param>
    public static void Keep(StateArchive archive, Beam beam, double energyShift, in RingState ring)
    {
        if (Math.Abs(energyShift) > MostEnergyShift * ring.Energy)
        {
            throw new InputException($"At {ring.Instant} this ring has a design energy of {Format.Quantity(ring.Energy, "eV")}, but the checkpoint's has {Format.Quantity(ring.Energy + energyShift, "eV")}. " +
                "Give it a ramp that passes through that energy at that time, or pass the bunch on with Distribution.From(simulation).");
        }

        KeepBunches(archive, beam);
        archive.Part("losses", beam.Engine.Losses.Keep);
        var timeShifts = StoredOrigins.Keep(archive, beam);
        archive.Part("particles", state => KeepParticles(state, beam, timeShifts, energyShift));
    }

    /// <summary>Saves what the bunches are. When restoring, it adds the missing ones among the first <paramref name="count"/>, without their coordinates.</summary>
    public static void KeepBunches(StateArchive archive, Beam beam, int count = int.MaxValue)
    {
        Bunch[] stored = [];
        archive.Part("bunches", state =>
        {
            stored = state.KeptList(beam.Bunches, bunch => new Bunch
            {
                Macroparticles = state.Kept(bunch?.Macroparticles ?? 0),
                Intensity = state.Kept(bunch?.Intensity ?? 0),
                Distribution = state.Kept(bunch?.Distribution is CoastingBeam) ? Coasting : InBucket,
            });
            RequireFit(beam.Bunches, stored);
        });
        archive.Part("buckets", state =>
        {
            for (var i = 0; i < stored.Length; i++)
            {
                var given = beam.Bunches.ElementAtOrDefault(i);
                var (bucket, isAbsolute) = (state.Kept(given?.Bucket ?? 0), state.Kept(given?.Distribution is UnmatchedDistribution { InBucket: false } and not CoastingBeam));
                stored[i] = stored[i] with { Bucket = bucket, Distribution = isAbsolute ? Absolute : stored[i].Distribution };
            }
        });
        AddEmpty(beam, [.. stored.Take(count).Skip(beam.Bunches.Count)]);
    }

    /// <summary>Whether a bunch came from a checkpoint, so that its description cannot make its particles again.</summary>
    public static bool IsRestored(Bunch bunch) => ReferenceEquals(bunch.Distribution, InBucket) || ReferenceEquals(bunch.Distribution, Absolute) || ReferenceEquals(bunch.Distribution, Coasting);

    /// <summary>Adds bunches whose coordinates are about to be restored.</summary>
    public static void AddEmpty(Beam beam, IReadOnlyList<Bunch> bunches)
    {
        if (bunches.Count > 0)
        {
            beam.Add(bunches, [.. bunches.Select(bunch => new Blank(bunch.Macroparticles))]);
        }
    }

    private static void RequireFit(IReadOnlyList<Bunch> present, Bunch[] stored)
    {
        const string remedy = "Make the simulation with the bunches that the stored one was made with; those injected later are added by themselves.";
        if (present.Count > stored.Length)
        {
            throw new InputException($"The simulation has {Format.Count(present.Count, "bunch", "bunches")}, but the checkpoint has only {stored.Length}. {remedy}");
        }

        for (var i = 0; i < present.Count; i++)
        {
            if (present[i].Macroparticles != stored[i].Macroparticles)
            {
                throw new InputException(Invariant($"Bunch {i} has {Format.Count(present[i].Macroparticles, "macroparticle")}, but in the checkpoint it has {stored[i].Macroparticles:N0}. {remedy}"));
            }
        }
    }

    private static void KeepParticles(StateStream state, Beam beam, double[] timeShifts, double energyShift)
    {
        var longest = (int)Math.Min(Portion, beam.Bunches.Max(bunch => bunch.Macroparticles));
        var (times, energies) = (new double[longest], new double[longest]);
        for (var bunch = 0; bunch < beam.Bunches.Count; bunch++)
        {
            for (long first = 0, count = beam.Bunches[bunch].Macroparticles; first < count; first += Portion)
            {
                var deltaT = times.AsSpan(0, (int)Math.Min(Portion, count - first));
                var deltaE = energies.AsSpan(0, deltaT.Length);
                if (!state.IsRestoring)
                {
                    beam.Engine.ReadStored(bunch, first, deltaT, deltaE);
                }

                state.Keep(deltaT);
                state.Keep(deltaE);
                for (var i = 0; (timeShifts[bunch] != 0 || energyShift != 0) && i < deltaE.Length; i++)
                {
                    (deltaT[i], deltaE[i]) = (deltaT[i] + timeShifts[bunch], deltaE[i] + energyShift);
                }

                if (state.IsRestoring)
                {
                    beam.Engine.Write(bunch, first, deltaT, deltaE);
                }
            }
        }
    }

    private sealed record Blank(long Count) : IParticleSource
    {
        public ParticleWriter Open() => (_, deltaT, deltaE) =>
        {
            deltaT.Clear();
            deltaE.Clear();
        };
    }
}
