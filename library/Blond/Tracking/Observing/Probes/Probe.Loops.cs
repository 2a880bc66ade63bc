namespace Blond;

// The probes of beam loops and cavity controllers.
public abstract partial class Probe
{
    /// <summary>
    /// One row: <c>beam_phase</c> in rad (positive is late), the loops' <c>frequency_offset</c> in Hz and
    /// <c>phase_offset</c> in rad of the main RF system, <c>radial_offset</c> (ΔR/R at a pick-up) and
    /// <c>noise_factor</c>. It works without loops too.
    /// </summary>
    public static Probe Loops { get; } = new LoopsProbe();

    /// <summary>One row: the <c>harmonic</c> that the first phase loop listens to, and at which <c>beam_phase</c> is measured.</summary>
    public static Probe LoopHarmonic { get; } = new LoopHarmonicProbe();

    /// <summary>
    /// One row, with the latest update of each beam loop: its error, such as <c>phase_error</c>, and its output in Hz
    /// before any delay, such as <c>phase_correction</c>. A bunch-length loop gives its newest measurement,
    /// <c>bunch_length</c> in s. All are 0 until the first update.
    /// </summary>
    public static Probe LoopParts { get; } = new LoopPartsProbe();

    /// <summary>
    /// The RF beam current at the main RF system, a row for each <c>bucket</c> that holds charge: its centre <c>dt</c>
    /// in s, and <c>beam_i</c> and <c>beam_q</c> in A, as a cavity's loops see them. The buckets move with the RF, and
    /// are counted within the turn. It needs no controller.
    /// </summary>
    public static Probe BeamCurrent { get; } = new BeamCurrentProbe();

    /// <summary>
    /// A row per group of cavities, for one cavity over the turn just tracked: <c>system</c> (among those with a
    /// controller), <c>group</c>, the forward <c>power_mean</c> and <c>power_peak</c> in W, the mean <c>voltage</c> in V
    /// with its <c>phase</c> from the set point in rad, the <c>detuning</c> from the RF in Hz, and the means
    /// <c>power_reflected</c> (into the load) and <c>power_wall</c> in W. At turn 0 it shows the state before tracking.
    /// </summary>
    public static Probe Cavities { get; } = new CavitiesProbe();

    /// <summary>
    /// A row per cell of the turn just tracked, for one cavity: the cell's start <c>dt</c> in s, <c>voltage</c> in V
    /// with its <c>phase</c> from the set point in rad, the forward <c>power</c> in W, and the currents
    /// <c>generator_i</c>, <c>generator_q</c>, <c>beam_i</c> and <c>beam_q</c> in A.
    /// </summary>
    /// <param name="system">Counts the ring's RF systems that have a controller, from 0.</param>
    /// <param name="group">Counts that controller's groups, from 0.</param>
    public static Probe CavitySignals(int system = 0, int group = 0) => new CavitySignalsProbe(system, group);
}
