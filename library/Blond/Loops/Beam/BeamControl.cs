namespace Blond;

/// <summary>The beam loops of a ring as they run: their parts, the delay of their outputs, and what they have done to the RF. Stepping allocates nothing.</summary>
internal sealed class BeamControl
{
    public const string Remedy = "Lower the gains or the delays, and check the gains' signs; LoopPoles.Of(ring) shows whether they are stable.";

    /// <summary>No ring holds a beam this far off its momentum.</summary>
    private const double MostMomentumOffset = 0.1;

    private readonly Cycle cycle;

    /// <summary>The offsets in Hz of the coming turns, as far as they are known. The entry of a turn is its number modulo the length.</summary>
    private readonly double[] coming;

    private double frequencyOffset, phaseOffset;
    private RingState measured;

    /// <param name="cycle">The ring's programs.</param>
    /// <param name="ownCopy">Gives the simulation's own copy of a loop that is <see cref="IStateful"/>.</param>
    public BeamControl(Cycle cycle, Func<BeamLoop, BeamLoop> ownCopy)
    {
        var loops = cycle.Ring.Loops;
        (this.cycle, Main) = (cycle, new(cycle));
        if (Main.AreAllIdle)
        {
            throw new InputException("The ring has beam loops, but no RF system has any voltage for them to steer. Give one a voltage.");
        }

        // A Harmonic that the ring lacks is refused before the first turn.
        foreach (var loop in loops)
        {
            Main.NamedBy(loop);
        }

        Parts = [.. loops.Index().Where(entry => entry.Item is not BunchLengthLoop).Select(entry => new LoopPart(ownCopy(entry.Item), cycle.Excitation(entry.Index)))];
        Length = loops.OfType<BunchLengthLoop>().ToArray() switch
        {
            [] => null,
            [var only] => new(only, cycle, Main),
            var several => throw new InputException(Invariant($"The ring has {several.Length} bunch-length loops, but there is only one noise factor. Keep one; its Target can follow a program.")),
        };
        coming = new double[1 + Parts.Select(part => part.Loop.Delay).Append(0).Max()];
        cycle.NoiseFactor = Length?.Factor ?? 1;
    }

    public MainRf Main { get; }

    /// <summary>The parts that steer the frequency.</summary>
    public LoopPart[] Parts { get; }

    public LengthFeedback? Length { get; }

    /// <summary>The part that is being stepped.</summary>
    public LoopPart? Current { get; private set; }

    /// <summary>Ω/2π, the loops' offset of the main frequency in the present turn, in Hz.</summary>
    public double FrequencyOffset => frequencyOffset;

    /// <summary>χ, the loops' share of the main phase slip, in rad and never reduced.</summary>
    public double PhaseOffset => phaseOffset;

    /// <summary>What the parts need of the particles in the present turn. It depends on the turn alone.</summary>
    public LoopSight Sight
    {
        get
        {
            var (sight, turn) = (Length is { Measures: true } ? LoopSight.Profile : LoopSight.Nothing, cycle.State.Turn);
            foreach (var part in Parts)
            {
                sight = turn >= part.Loop.StartTurn && part.Loop.Sight > sight ? part.Loop.Sight : sight;
            }

            return sight;
        }
    }

    /// <summary>Lets each part measure the present turn.</summary>
    public void Step(LoopSignals signals)
    {
        var turn = (measured = cycle.State).Turn;
        foreach (var part in Parts)
        {
            (Current = part).Step(signals);
            coming[(turn + 1 + part.Loop.Delay) % coming.Length] += part.Output;
        }

        var offset = coming[(turn + 1) % coming.Length];
        if (!(Math.Abs(offset) <= MostOffset()))
        {
            throw Diverged(offset);
        }
    }

    /// <summary>Gives the RF the offset of the turn that the cycle has just reached.</summary>
    public void Steer()
    {
        ref var due = ref coming[cycle.State.Turn % coming.Length];
        (frequencyOffset, due) = (due, 0);
        cycle.Steer(Math.Tau * frequencyOffset / Main.Harmonic);
        phaseOffset += Math.Tau * Main.Harmonic * (Math.Tau * frequencyOffset / Main.DesignFrequency);
        foreach (var part in Parts)
        {
            (part.Loop as RadialLoop)?.RequirePickUp(measured, cycle.State);
        }
    }

    /// <summary>A part keeps its memory under other gains, and starts afresh in the place of another kind. The cycle keeps the noise and the modulation of the set points.</summary>
    public void Keep(StateArchive archive)
    {
        if (archive.IsRestoring)
        {
            Array.Clear(coming);
            (frequencyOffset, phaseOffset) = (0, 0);
        }

        archive.Part("loop offsets", state => (frequencyOffset, phaseOffset) = (state.Kept(frequencyOffset), state.Kept(phaseOffset)));
        archive.Part(Invariant($"loop delay of {coming.Length}"), state => state.Keep<double>(coming));
        string[] windows = [.. cycle.Ring.Loops.Index().Where(entry => entry.Item is not BunchLengthLoop).Select(entry => Invariant($"Ring.Loops[{entry.Index}].Window"))];
        foreach (var (i, part) in Parts.Index())
        {
            if (!archive.Part(Invariant($"loop {i}, {part.Loop.Word} of {part.Loop.StateSize}"), part.Keep, windows[i]))
            {
                Parts[i] = new(part.Loop, part.Excitation);
            }

            var name = Invariant($"harmonic of loop {i}, {part.Loop.Word}");
            if (!archive.Part(name, state => Parts[i].Listening = part.Listening.Kept(state), windows[i]))
            {
                Parts[i].Listening = default;
            }
        }

        Length?.Keep(archive);
        cycle.Steer(Math.Tau * frequencyOffset / Main.Harmonic);
        cycle.NoiseFactor = Length?.Factor ?? 1;
    }

    /// <summary>In Hz. A phase loop may ask for up to a period a turn in a ring of a very small slip factor, without harm.</summary>
    private double MostOffset()
    {
        var state = cycle.State;
        var slip = Math.Max(Math.Abs(state.Alpha0), 1 / (state.Gamma * state.Gamma));
        return Math.Min(Math.Max(MostMomentumOffset * slip * Main.Harmonic, 1), Main.Harmonic / 4.0) / state.RevolutionPeriod;
    }

    private TrackingException Diverged(double offset) => new(Invariant($"At turn {cycle.State.Turn} the loops have diverged: they move the RF frequency by {Format.Quantity(offset, "Hz", 3)}, ") +
        $"which no beam can follow. The most comes from the {Parts.MaxBy(part => Math.Abs(part.Output))!.Loop.Title}. {Remedy}");
}
