namespace Blond;

/// <summary>Makes the beam that runs against the first, and refuses a ring that cannot hold both.</summary>
internal static class SecondBeam
{
    private const long SeedBitsToFlip = 0x2B_7E15_1628;

    /// <param name="first">The first beam.</param>
    /// <param name="bunches">Those of the second.</param>
    public static BeamSetup Against(BeamSetup first, ValueList<Bunch> bunches)
    {
        var reversed = first.Ring.Reversed();
        RequireFit(first.Ring);
        return new BeamSetup(reversed, Turned(bunches, first.Ring), first.Seed ^ SeedBitsToFlip) { TimedBy = first.Ring };
    }

    /// <summary>Reverses each <see cref="Bunch.MatchedTo"/> that holds the first beam's species, so that one bunch serves both beams.</summary>
    public static ValueList<Bunch> Turned(ValueList<Bunch> bunches, Ring ringOfFirst)
    {
        Dictionary<Ring, Ring> reversed = new(ReferenceEqualityComparer.Instance);
        Bunch Turn(Bunch bunch)
        {
            if (bunch?.MatchedTo is not { } ring || ring.Species != ringOfFirst.Species)
            {
                return bunch!;
            }

            if (!reversed.TryGetValue(ring, out var turned))
            {
                turned = ring.Reversed();
                reversed[ring] = turned;
            }

            return bunch with { MatchedTo = turned };
        }

        return new ValueList<Bunch>(bunches.Select(Turn));
    }

    private static void RequireFit(Ring ring)
    {
        if (ring.Loops.Count > 0)
        {
            throw Refusal("The ring has beam loops", "Use ring with { Loops = [] }");
        }

        foreach (var (index, station) in ring.Stations.Index())
        {
            if (station.HasController)
            {
                throw Refusal(
                    Invariant($"Station {index} has a cavity controller"),
                    "Give the RF system no Controller, and the cavity's mode as a Resonator with a Parity");
            }

            if (station.Feedbacks.Count > 0)
            {
                throw Refusal(Invariant($"Station {index} has a bunch feedback"), "Leave its Feedbacks out");
            }

            if (station.Rf.Any(system => system.Noise is not null || system.AmplitudeNoise is not null))
            {
                throw Refusal(Invariant($"Station {index} has RF noise"), "Leave Noise and AmplitudeNoise out");
            }
        }
    }

    private static InputException Refusal(string cause, string remedy) =>
        new($"{cause}, which two beams cannot share. {remedy}, or track one beam in a Simulation.");
}
