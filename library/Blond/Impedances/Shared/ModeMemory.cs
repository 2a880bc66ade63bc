namespace Blond;

/// <summary>What one beam has left in the <see cref="SharedModes"/> of a station.</summary>
internal sealed class ModeMemory(int modes)
{
    /// <summary>For each mode, the voltage in V that this beam would lose.</summary>
    public Complex[] Phasors { get; } = new Complex[modes];

    /// <summary>The turn of its latest passage; −1 before the first.</summary>
    public long Turn { get; set; }

    /// <summary>The time in s from the start of that turn to the end of the passage, at which the phasors hold.</summary>
    public double End { get; set; }

    /// <summary><see cref="End"/>, counted from the start of the present turn, which is <see cref="Turn"/> or the one after it.</summary>
    public double EndIn(in RingState ring) => ring.Turn == Turn ? End : End - ring.RevolutionPeriod;

    public void Keep(StateStream state)
    {
        state.Keep<Complex>(Phasors);
        Turn = state.Kept(Turn);
        End = state.Kept(End);
    }
}
