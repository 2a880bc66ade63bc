namespace Blond;

/// <summary>Makes the ring periodic for a beam that starts coasting, unless the user has chosen.</summary>
internal static class CoastingStart
{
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

    private static bool Coasts(IEnumerable<Bunch> bunches, Func<FrozenTurn> turn)
    {
        // Many bunches may share one distribution, whose particles need only one look.
        var distributions = bunches.Select(bunch => bunch?.Distribution).Distinct(ReferenceEqualityComparer.Instance);
        return distributions.Any(distribution => distribution switch
        {
            CoastingBeam => true,
            GivenParticles { InBucket: false } given => FillsRing(given.DeltaT.Span, turn),
            _ => false,
        });
    }

    /// <summary>Whether particles lie all along the turn, and at every phase of the RF.</summary>
    private static bool FillsRing(ReadOnlySpan<double> times, Func<FrozenTurn> freeze)
    {
        const int fewestParticles = 256;
        if (times.Length < fewestParticles)
        {
            return false;
        }

        var turn = freeze();
        return IsEven(times, turn.State.RevolutionPeriod) && (turn.Harmonic == 0 || IsEven(times, turn.RfPeriod));
    }

    /// <summary>Whether each eighth of a period in s holds at least half of its even share.</summary>
    private static bool IsEven(ReadOnlySpan<double> times, double period)
    {
        const int cells = 8;
        var counts = new int[cells];
        foreach (var time in times)
        {
            // The mask gives the remainder, also of a negative number.
            var cell = (long)Math.Floor(time / period * cells) & (cells - 1);
            counts[cell]++;
        }

        return counts.Min() >= times.Length / (2 * cells);
    }
}
