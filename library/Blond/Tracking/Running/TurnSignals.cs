namespace Blond;

/// <summary>The beam of a simulation, as its elements see it before a turn.</summary>
internal sealed class TurnSignals(IBeamView view) : BeamSignals
{
    /// <summary>The beam's centroid in the present turn, once an element has asked for it.</summary>
    private Moments? centroid;

    public override RingState Design => view.Cycle.State;

    public override Table Profile => view.Beam.TableOf(view.Profile(0));

    public override double MeanDeltaT => Centroid().MeanT;

    public override double MeanDeltaE => Centroid().MeanE;

    public override double Phase => view.BeamPhase(windowed: false).Phase;

    public override double FrequencyOffset => view.Loops?.FrequencyOffset ?? 0;

    public override double PhaseOffset => view.Loops?.PhaseOffset ?? 0;

    /// <summary>To be called before the elements get to look at a turn.</summary>
    public void BeginTurn() => centroid = null;

    private Moments Centroid()
    {
        centroid ??= view.Beam.Centroid(Turn);
        return centroid.Value;
    }
}
