namespace Blond;

/// <summary>Your own action on the particles. Put it in <see cref="Station.Elements"/>; it acts after that station's kick.</summary>
public interface IElement
{
    /// <summary>
    /// Changes the coordinates of some particles. Blocks run side by side and in any order, so this must change no state of its own.
    /// </summary>
    void Apply(ParticleBlock block);

    /// <summary>
    /// Called once before each turn, on one thread: the place to look at the beam and to change state.
    /// Leave it out if you can, since it makes the engine stop at every turn.
    /// </summary>
    void BeginTurn(BeamSignals beam)
    {
    }
}
