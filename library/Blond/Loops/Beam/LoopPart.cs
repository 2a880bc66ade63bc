namespace Blond;

/// <summary>One part of the beam control as it runs: its state, its sampling, and the output that it holds.</summary>
/// <param name="loop">The description, or the simulation's own copy of one that is <see cref="IStateful"/>.</param>
/// <param name="excitation">Makes the noise and the modulation of its set point, if it has any.</param>
internal sealed class LoopPart(BeamLoop loop, RfOscillator? excitation)
{
    private readonly double[] memory = new double[loop.StateSize];
    private double output, error, lastUpdate;
    private bool hasStarted;

    public BeamLoop Loop => loop;

    public RfOscillator? Excitation => excitation;

    public PhaseLock Lock { get; } = new();

    public Listening Listening { get; set; }

    /// <summary>The output of its latest update in Hz, before the delay.</summary>
    public double Output => output;

    /// <summary>The error of its latest update, in the loop's own unit.</summary>
    public double Error => error;

    public void Step(LoopSignals signals)
    {
        var state = signals.Design;
        if (state.Turn < loop.StartTurn)
        {
            return;
        }

        (lastUpdate, hasStarted) = (hasStarted ? lastUpdate : state.Time, true);
        if (loop.SamplingPeriod is { } period && !Timetable.HasReached(state, lastUpdate + period))
        {
            loop.Observe(signals, memory);
            return;
        }

        var result = loop.Update(signals, memory);
        if (!double.IsFinite(result))
        {
            throw new TrackingException(Invariant($"At turn {state.Turn} the {loop.Title} has diverged: its output is {Format.Plain(result, "Hz")}. ") +
                (loop.IsBuiltIn ? BeamControl.Remedy : "Make its Update return a finite number."));
        }

        (output, error, lastUpdate) = (result, signals.Error, state.Time);
    }

    public void Keep(StateStream state)
    {
        state.Keep<double>(memory);
        (output, error, lastUpdate, hasStarted) = (state.Kept(output), state.Kept(error), state.Kept(lastUpdate), state.Kept(hasStarted));
        Lock.Keep(state);
    }
}
