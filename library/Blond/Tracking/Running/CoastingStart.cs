namespace Blond;

/// <summary>Makes the ring periodic for a beam that starts coasting, unless the user has chosen, and refuses what cannot coast.</summary>
internal static class CoastingStart
{
    /// <summary>Fewer given particles than this have no line density to judge.</summary>
    private const int FewestParticles = 256;

    /// <summary>The options with which to track.</summary>
    /// <exception cref="InputException">The beam coasts in a ring that cannot be periodic.</exception>
    public static SimulationOptions Resolve(SimulationOptions options, Ring ring, IEnumerable<Bunch> bunches)
    {
        if (options.IsPeriodicChosen || !Coasts(bunches, () => new FrozenTurn(new Cycle(ring))))
        {
            return options;
        }

        if (ring.Stations.Count > 1)
        {
            throw new InputException("A coasting beam needs a periodic ring, which has one station, " +
                Invariant($"but this one has {ring.Stations.Count}. Put all RF systems and impedances into one; ") +
                "or pass new() { Periodic = false } if no particle will slip out of the turn.");
        }

        return options with { Periodic = true };
    }

    /// <exception cref="InputException">A coasting beam comes into a ring that was left open.</exception>
    public static void RequireFit(SimulationOptions options, IEnumerable<Bunch> injected, Func<FrozenTurn> turn)
    {
        if (!options.IsPeriodicChosen && Coasts(injected, turn))
        {
            throw new InputException("The injected beam is coasting, which needs a periodic ring, " +
                "but the simulation started with bunches. " +
                "Make it with new() { Periodic = true }; or with false, if no particle will slip out of the turn.");
        }
    }

    /// <exception cref="InputException">Several coasting beams would each scatter as if the others were not there.</exception>
    public static void RequireOneIfScattered(Ring ring, IEnumerable<Bunch> bunches)
    {
        if (ring.Scattering is null)
        {
            return;
        }

        var count = bunches.Count(bunch => bunch is { Distribution: CoastingBeam, Intensity: > 0 });
        if (count > 1)
        {
            throw new InputException(Invariant($"The beam has {count} coasting parts, but scattering acts only within each Bunch, ") +
                "so its rates would be too low. Give the whole coasting beam as one Bunch.");
        }
    }

    private static bool Coasts(IEnumerable<Bunch> bunches, Func<FrozenTurn> freeze)
    {
        // Many bunches may share one distribution, whose particles need only one look.
        var distributions = bunches.Select(bunch => bunch?.Distribution).Distinct(ReferenceEqualityComparer.Instance);
        return distributions.Any(distribution => distribution switch
        {
            CoastingBeam => true,
            GivenParticles { DeltaT.Count: >= FewestParticles } given => IsUnbunched(given.DeltaT.Span, freeze()),
            Tomogram tomogram => IsUnbunched(tomogram, freeze()),
            _ => false,
        });
    }

    private static bool IsUnbunched(Tomogram tomogram, FrozenTurn turn)
    {
        const int samples = 4096;
        var evenly = new Bunch { Intensity = 0, Macroparticles = samples, Distribution = tomogram };
        var write = tomogram.Sampler(turn, well: null, new UniformPairs(evenly, index: 0, seed: 1));
        var times = new double[samples];
        write(0, times, new double[samples]);
        return IsUnbunched(times, turn);
    }

    /// <summary>Whether particles lie evenly along much of the turn, as a chopped beam does too, and no RF has bunched them.</summary>
    private static bool IsUnbunched(ReadOnlySpan<double> times, FrozenTurn turn)
    {
        var alongTurn = FlatShare(times, turn.State.RevolutionPeriod);
        return turn.Harmonic == 0 ? alongTurn >= 0.25 : alongTurn > 0.5 && FlatShare(times, turn.RfPeriod) > 0.5;
    }

    /// <summary>The share of a period in s over which the line density is at its full height, within 25% and its noise.</summary>
    private static double FlatShare(ReadOnlySpan<double> times, double period)
    {
        const int cells = 16;
        var counts = new int[cells];
        foreach (var time in times)
        {
            // The mask gives the remainder, also of a negative number.
            var cell = (long)Math.Floor(time / period * cells) & (cells - 1);
            counts[cell]++;
        }

        var least = 0.75 * counts.Max() - 1.5 * Math.Sqrt(counts.Max());
        return (double)counts.Count(count => count >= least) / cells;
    }
}
