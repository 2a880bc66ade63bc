namespace Blond;

public abstract partial class Probe
{
    /// <summary>
    /// A row per group of cavities, for one cavity over the turn just tracked: <c>system</c> (among those with a controller), <c>group</c>, <c>power_mean</c> and <c>power_peak</c> in W, the mean
    /// <c>voltage</c> in V with its <c>phase</c> from the set point in rad, and the <c>detuning</c> from the RF in Hz. At turn 0 it shows the state before tracking.
    /// </summary>
    public static Probe Cavities { get; } = new CavitiesProbe();

    /// <summary>
    /// A row per cell of the turn just tracked, for one cavity: the cell's start <c>dt</c> in s, <c>voltage</c> in V with its <c>phase</c> from the set point in rad, the forward
    /// <c>power</c> in W, and the currents <c>generator_i</c>, <c>generator_q</c>, <c>beam_i</c> and <c>beam_q</c> in A.
    /// </summary>
    /// <param name="system">Counts the ring's RF systems that have a controller, from 0.</param>
    /// <param name="group">Counts that controller's groups, from 0.</param>
    public static Probe CavitySignals(int system = 0, int group = 0) => new CavitySignalsProbe(system, group);
}
