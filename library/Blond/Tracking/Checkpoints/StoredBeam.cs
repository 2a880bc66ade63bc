namespace Blond;

/// <summary>The particles or the meshes in a checkpoint. Particles are stored alike for any engine and any number of ranks.</summary>
internal static class StoredBeam
{
    private const int Portion = 1 << 16;

    /// <summary>How far the design energies of the checkpoint and of the ring may differ, as a share of the ring's.</summary>
    private const double MostEnergyShift = 1e-4;

    // Once the particles are made, all that is asked of a distribution is which of three kinds it is.
    // A restored bunch gets one of these stand-ins, whose numbers mean nothing.
    private static readonly Distribution InBucket = Distribution.BiGaussian(1);
    private static readonly Distribution Coasting = Distribution.Coasting(0);
    private static readonly Distribution Absolute = Distribution.FromDensity([0, 1], [0, 1], new double[,] { { 1, 1 }, { 1, 1 } });

    /// <summary>Saves or restores the bunches, their losses and their particles.</summary>
    /// <param name="archive">Where they go, or come from.</param>
    /// <param name="beam">When restoring, it must hold the first of the stored bunches; the others are added.</param>
    /// <param name="energyShift">What to add to each ΔE, in eV, so that particles keep their energy in a ring with another ramp.</param>
    /// <param name="ring">The design particle of that ring.</param>
    public static void Keep(StateArchive archive, Beam beam, double energyShift, in RingState ring)
    {
        if (Math.Abs(energyShift) > MostEnergyShift * ring.Energy)
        {
            var presentEnergy = Format.Quantity(ring.Energy, "eV");
            var storedEnergy = Format.Quantity(ring.Energy + energyShift, "eV");
            throw new InputException(
                $"At {ring.Instant} this ring has a design energy of {presentEnergy}, but the checkpoint's has {storedEnergy}. " +
                "Give it a ramp that passes through that energy at that time, or pass the bunch on with Distribution.From(simulation).");
        }

        KeepBunches(archive, beam);
        archive.Part("losses", beam.Engine.Losses.Keep);
        beam.KeepDecay(archive);
        bool isKept;
        if (beam.Meshes is { } meshes)
        {
            isKept = archive.Part("meshes", state => meshes.Keep(state, energyShift, archive.HasChanged("Options.Engine")));
        }
        else
        {
            var timeShifts = StoredOrigins.Keep(archive, beam);
            isKept = archive.Part("particles", state => KeepParticles(state, beam, timeShifts, energyShift));
        }

        if (!isKept)
        {
            var (held, engine) = beam.Meshes is null ? ("densities", "Engine.Continuum") : ("particles", "Engine.Cpu");
            throw new InputException($"The checkpoint holds its bunches as {held}, so it needs {engine}. " +
                "To change the engine, load it there and pass each bunch on with Distribution.From(simulation).");
        }
    }

    /// <summary>Saves or restores what the bunches are, without their coordinates.</summary>
    /// <remarks>When restoring, it adds those among the first <paramref name="count"/> that the beam lacks.</remarks>
    public static void KeepBunches(StateArchive archive, Beam beam, int count = int.MaxValue)
    {
        Bunch[] stored = [];
        archive.Part("bunches", state =>
        {
            stored = state.KeptList(beam.Bunches, bunch => KeptBunch(state, bunch));
            RequireFit(beam.Bunches, stored);
        });
        archive.Part("buckets", state =>
        {
            for (var i = 0; i < stored.Length; i++)
            {
                stored[i] = WithKeptBucket(state, stored[i], given: beam.Bunches.ElementAtOrDefault(i));
            }
        });

        var missing = stored.Take(count).Skip(beam.Bunches.Count);
        AddEmpty(beam, [.. missing]);
    }

    /// <summary>Whether a bunch came from a checkpoint, so that its description cannot make its particles again.</summary>
    public static bool IsRestored(Bunch bunch) =>
        ReferenceEquals(bunch.Distribution, InBucket)
        || ReferenceEquals(bunch.Distribution, Absolute)
        || ReferenceEquals(bunch.Distribution, Coasting);

    /// <summary>Adds bunches whose coordinates are about to be restored.</summary>
    public static void AddEmpty(Beam beam, IReadOnlyList<Bunch> bunches)
    {
        if (bunches.Count > 0)
        {
            beam.Add(bunches, [.. bunches.Select(bunch => new Blank(bunch.Macroparticles))]);
        }
    }

    private static Bunch KeptBunch(StateStream state, Bunch? bunch)
    {
        var macroparticles = state.Kept(bunch?.Macroparticles ?? 0);
        var intensity = state.Kept(bunch?.Intensity ?? 0);
        var isCoasting = state.Kept(bunch?.Distribution is CoastingBeam);
        return new Bunch { Macroparticles = macroparticles, Intensity = intensity, Distribution = isCoasting ? Coasting : InBucket };
    }

    private static Bunch WithKeptBucket(StateStream state, Bunch stored, Bunch? given)
    {
        var bucket = state.Kept(given?.Bucket ?? 0);
        var isAbsolute = state.Kept(given?.Distribution is UnmatchedDistribution { InBucket: false } and not CoastingBeam);
        return stored with { Bucket = bucket, Distribution = isAbsolute ? Absolute : stored.Distribution };
    }

    private static void RequireFit(IReadOnlyList<Bunch> present, Bunch[] stored)
    {
        const string remedy =
            "Make the simulation with the bunches that the stored one was made with; those injected later are added by themselves.";
        if (present.Count > stored.Length)
        {
            var bunches = Format.Count(present.Count, "bunch", "bunches");
            throw new InputException($"The simulation has {bunches}, but the checkpoint has only {stored.Length}. {remedy}");
        }

        for (var i = 0; i < present.Count; i++)
        {
            if (present[i].Macroparticles != stored[i].Macroparticles)
            {
                var macroparticles = Format.Count(present[i].Macroparticles, "macroparticle");
                throw new InputException(
                    Invariant($"Bunch {i} has {macroparticles}, but in the checkpoint it has {stored[i].Macroparticles:N0}. {remedy}"));
            }
        }
    }

    private static void KeepParticles(StateStream state, Beam beam, double[] timeShifts, double energyShift)
    {
        var longest = (int)Math.Min(Portion, beam.Bunches.Max(bunch => bunch.Macroparticles));
        var times = new double[longest];
        var energies = new double[longest];
        for (var bunch = 0; bunch < beam.Bunches.Count; bunch++)
        {
            var count = beam.Bunches[bunch].Macroparticles;
            for (var first = 0L; first < count; first += Portion)
            {
                var length = (int)Math.Min(Portion, count - first);
                var deltaT = times.AsSpan(0, length);
                var deltaE = energies.AsSpan(0, length);
                if (!state.IsRestoring)
                {
                    beam.Engine.ReadStored(bunch, first, deltaT, deltaE);
                }

                state.Keep(deltaT);
                state.Keep(deltaE);
                if (state.IsRestoring)
                {
                    Shift(deltaT, deltaE, timeShifts[bunch], energyShift);
                    beam.Engine.Write(bunch, first, deltaT, deltaE);
                }
            }
        }
    }

    private static void Shift(Span<double> deltaT, Span<double> deltaE, double timeShift, double energyShift)
    {
        if (timeShift == 0 && energyShift == 0)
        {
            return;
        }

        for (var i = 0; i < deltaT.Length; i++)
        {
            deltaT[i] += timeShift;
            deltaE[i] += energyShift;
        }
    }

    /// <summary>Particles at zero, which hold the place of stored ones.</summary>
    private sealed record Blank(long Count) : IParticleSource
    {
        public ParticleWriter Open() => (_, deltaT, deltaE) =>
        {
            deltaT.Clear();
            deltaE.Clear();
        };
    }
}
