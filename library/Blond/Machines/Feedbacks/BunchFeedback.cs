namespace Blond;

/// <summary>
/// A bunch-by-bunch feedback: it reads the centroid of each filled bucket, and gives each one voltage.
/// Derive from it to make your own, and put it into <see cref="Station.Feedbacks"/>.
/// </summary>
/// <remarks>It is a description, and keeps all that it remembers in the state that it is handed, which joins checkpoints.</remarks>
public abstract record BunchFeedback
{
    /// <summary>
    /// How many numbers of state it needs for so many buckets. They start as zeros, and again whenever another bucket is filled.
    /// </summary>
    public abstract int StateSize(int buckets);

    /// <summary>Called once a turn, as the beam passes the station.</summary>
    /// <param name="ring">The design particle at the start of the turn.</param>
    /// <param name="centroids">
    /// Δt in s of each filled bucket, earliest first, less what the RF buckets have moved since turn 0 by a ramp or a phase slip.
    /// An emptied bucket keeps its last centroid.
    /// </param>
    /// <param name="state">As the last call has left it.</param>
    /// <param name="volts">Takes the voltage in V for each bucket. It starts as zeros.</param>
    public abstract void Update(RingState ring, ReadOnlySpan<double> centroids, Span<double> state, Span<double> volts);
}
