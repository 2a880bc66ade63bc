namespace Blond;

/// <summary>Watches the signal by which a loop steers, and stops the run when it means nothing any more.</summary>
internal sealed class PhaseLock
{
    private const double LeastCharge = 0.01, LeastFormFactor = 0.01;

    /// <summary>A large injection error, or the phase jump at transition, may take the phase past ±π once or twice. Slips are forgotten over a thousand turns.</summary>
    private const double MostSlips = 8, SlipMemory = 0.999;

    private double mostCharge, lastPhase, slips;

    /// <param name="signal">The beam's component at the harmonic that the loop listens to.</param>
    /// <param name="loop">The loop.</param>
    /// <param name="turn">The present turn.</param>
    /// <param name="oneOfSeveral">That harmonic, if the ring has others.</param>
    /// <exception cref="TrackingException">The beam has left the window, or is not bunched.</exception>
    public void RequireSignal(in BeamPhasor signal, BeamLoop loop, long turn, int? oneOfSeveral)
    {
        mostCharge = Math.Max(mostCharge, signal.Charge);
        if (signal.Charge <= LeastCharge * mostCharge)
        {
            var where = loop is PhaseLoop { Window: { } window } ? $"in its {window}" : "on the grid";
            throw Lost(loop, turn, mostCharge == 0
                ? $"there is no beam {where}. Move that onto the bunches, or give the loop a StartTurn."
                : $"{(signal.Charge > 0 ? $"only {Format.Percent(signal.Charge / mostCharge)}" : "none")} of the beam that it had is still {where}. Look for what has lost the beam; " +
                    "a window and a Grid.Uniform stay where they are while the loops move the buckets.");
        }

        if (signal.FormFactor < LeastFormFactor)
        {
            var where = oneOfSeveral is null ? "" : Invariant($" at h = {oneOfSeveral}");
            var otherwise = oneOfSeveral is null
                ? ""
                : " If another harmonic holds the beam, check the loop's Harmonic, and give a Grid 16 bins or more in that period.";
            throw Lost(loop, turn, $"the beam is not bunched{where} (its RF component is {Format.Percent(signal.FormFactor)} of a point bunch's). " +
                "Give the loop a StartTurn after the capture, or bring its gain to 0 before the beam debunches." + otherwise);
        }
    }

    /// <exception cref="TrackingException">The beam keeps slipping through the RF wave.</exception>
    public void RequireLock(double phase, long turn)
    {
        (slips, lastPhase) = (SlipMemory * slips + (Math.Abs(phase - lastPhase) > Math.PI ? 1 : 0), phase);
        if (slips > MostSlips)
        {
            throw new TrackingException(Invariant($"At turn {turn} the phase loop has diverged: the beam phase keeps slipping past ±180°. {BeamControl.Remedy}"));
        }
    }

    public void Keep(StateStream state) => (mostCharge, lastPhase, slips) = (state.Kept(mostCharge), state.Kept(lastPhase), state.Kept(slips));

    private static TrackingException Lost(BeamLoop loop, long turn, string cause) => new(Invariant($"At turn {turn} the {loop.Title} has lost its beam signal: {cause}"));
}
