namespace Blond;

/// <summary>Something that looks at a simulation between turns. Implement it to make your own; it must change nothing.</summary>
public interface IProbe
{
    /// <summary>
    /// The rows for this turn, with the same columns every time. <c>turn</c> and <c>time</c> are added in front of them.
    /// </summary>
    Table Measure(Simulation simulation);
}

/// <summary>The built-in probes. Every table starts with the columns <c>turn</c> and <c>time</c> (s).</summary>
public abstract partial class Probe : IProbe
{
    private protected Probe(string description) => Description = description;

    /// <summary>
    /// A row per bunch: <c>bunch</c>, <c>intensity</c> (real particles alive), <c>mean_dt</c> and <c>sigma_dt</c> in s,
    /// <c>mean_dE</c> and <c>sigma_dE</c> in eV, <c>emittance_rms</c> in eV s.
    /// </summary>
    public static Probe Statistics { get; } = new StatisticsProbe();

    /// <summary>
    /// A row per <c>bunch</c>: its rms geometric <c>emittance_x</c> and <c>emittance_y</c> in m, which are NaN if it has no
    /// <see cref="Bunch.Transverse"/>.
    /// </summary>
    public static Probe Transverse { get; } = new TransverseProbe();

    /// <summary>
    /// A row per bunch, measured on its own profile as in <see cref="ProfileShape"/>: <c>position</c>, <c>fwhm</c>,
    /// <c>rms</c>, <c>gaussian_position</c>, <c>gaussian_sigma</c>, <c>binomial_position</c>, <c>full_length</c> and
    /// <c>effective_length</c> in s, and <c>exponent</c>. A measure that is undefined reads NaN.
    /// </summary>
    public static Probe Shape { get; } = new ShapeProbe();

    /// <summary>
    /// A row per bin: <c>dt</c> in s and <c>density</c> in 1/s, whose integral is the share of the injected beam that
    /// is on the grid.
    /// </summary>
    public static StationProbe Profile { get; } = new ProfileProbe(0);

    /// <summary>A row per bin: <c>dt</c> in s and <c>voltage</c> in V.</summary>
    public static StationProbe InducedVoltage { get; } = new VoltageProbe(0);

    /// <summary>
    /// A row per frequency: <c>frequency</c> in Hz and <c>amplitude</c>, the modulus of the profile's transform, which
    /// is 1 at 0 Hz for the whole beam.
    /// </summary>
    public static StationProbe Spectrum { get; } = new SpectrumProbe(0);

    /// <summary>
    /// A row per impedance, in the station's order: <c>source</c>, and the <c>power</c> in W that it takes from the
    /// beam in the coming turn, earlier turns' fields included.
    /// That power is the beam-induced heating.
    /// </summary>
    public static StationProbe Power { get; } = new PowerProbe(0);

    /// <summary>
    /// A row per bunch, in real particles: <c>lost</c> so far, split into <c>lost_time</c>, <c>lost_energy</c>,
    /// <c>lost_separatrix</c> and <c>lost_element</c>; and <c>outside_bucket</c>, alive but in no bucket.
    /// A species with a lifetime adds <c>lost_decay</c>, which is part of <c>lost</c>.
    /// </summary>
    public static Probe Losses { get; } = new LossProbe();

    /// <summary>
    /// A row per RF system, numbered through the ring: <c>station</c>, <c>system</c>, <c>harmonic</c>, <c>voltage</c>
    /// in V, <c>phase</c> in rad and <c>frequency</c> in Hz.
    /// </summary>
    public static Probe Rf { get; } = new RfProbe();

    /// <summary>
    /// One row: <c>momentum</c>, <c>energy</c>, <c>beta</c>, <c>gamma</c>, <c>revolution_period</c>,
    /// <c>slip_factor</c>, <c>energy_gain</c>, <c>radiation_loss</c>, and of the RF alone <c>synchrotron_frequency</c>,
    /// <c>synchronous_phase</c>, <c>bucket_area</c> and <c>bucket_height</c>, in eV, s, Hz and rad.
    /// </summary>
    public static Probe Ring { get; } = new RingProbe();

    /// <summary>
    /// A row per point of the separatrices where particles are, with the induced voltage: <c>group</c> of RF systems
    /// that keep pace, <c>loop</c>, <c>dt</c> in s, <c>dE</c> in eV, and the <c>period</c> in s around which a periodic
    /// ring wraps (NaN in any other).
    /// </summary>
    public static Probe Separatrix { get; } = new SeparatrixProbe();

    /// <remarks><see cref="ValueWalk"/> leaves this text out of fingerprints, so that a rewording refuses no checkpoint.</remarks>
    internal string Description { get; }

    /// <summary>
    /// The columns of <see cref="Statistics"/> with a row for each <c>bucket</c> that holds particles now, whichever
    /// bunch they came from. They are weighted by charge.
    /// </summary>
    /// <remarks>
    /// A bucket is the RF period around a stable point of that harmonic alone, with its present phase and slip. Without
    /// voltage, the phase of its first system counts as if the voltage were positive; without a system, the phase is 0.
    /// In a periodic ring the buckets wrap, and run from 0 to the harmonic less one.
    /// </remarks>
    public static Probe Buckets(int harmonic) => new BucketsProbe(harmonic);

    /// <summary>
    /// A row per dipole <c>mode</c> μ, in which bunch b moves as exp j(Ωt + 2πμb/count): its <c>amplitude</c> in s and
    /// its <c>phase</c> in rad.
    /// </summary>
    /// <param name="count">The number of evenly spaced places; an empty one counts as at rest.</param>
    /// <param name="frequency">The bunches' frequency in Hz; by default f_s0. A flat well needs it.</param>
    public static Probe CoupledBunch(int count, double? frequency = null) => new CoupledBunchProbe(count, frequency);

    /// <summary>
    /// One row: the <c>real</c> and <c>imaginary</c> part of the mean of exp(−jnω_rev Δt) over the injected beam, taken from the
    /// particles and not from bins. <see cref="Analysis.Schottky"/> gives its spectrum.
    /// </summary>
    /// <param name="harmonic">n, the multiple of the revolution frequency.</param>
    public static Probe Harmonic(int harmonic) => new HarmonicProbe(harmonic);

    /// <summary>
    /// A row per macroparticle: <c>id</c>, <c>bunch</c>, <c>dt</c> in s and <c>dE</c> in eV. It takes the same ones
    /// every time, evenly through the beam.
    /// </summary>
    /// <param name="count">How many; all by default.</param>
    public static Probe Particles(long? count = null) => new ParticlesProbe(count);

    /// <summary>The rows of <see cref="Particles"/> for chosen particles, by their index in the whole beam.</summary>
    public static Probe Trajectories(params IEnumerable<long> ids) => new ParticlesProbe(new ValueList<long>(ids));

    /// <inheritdoc cref="Trajectories(IEnumerable{long})"/>
    public static Probe Trajectories(IEnumerable<int> ids)
    {
        Require.Given(ids, "The list of particles");
        return Trajectories(ids.Select(id => (long)id));
    }

    /// <summary>
    /// The rows of <see cref="Particles"/> with each particle's orbit in the present potential, induced voltage included:
    /// the <c>emittance</c> inside it and the <c>action</c>, which is that area over 2π, in eV s, and the
    /// <c>synchrotron_frequency</c> in Hz. They read NaN for a particle that is in no bucket.
    /// </summary>
    /// <param name="count">How many; all by default.</param>
    public static Probe Actions(long? count = null) => new ActionsProbe(count);

    /// <summary>
    /// The distribution of the emittances of <see cref="Actions"/>, with a row for each <c>bunch</c> and <c>share</c>:
    /// the <c>emittance</c> in eV s of the orbit that holds this share of the live particles. It is NaN if no bucket holds so many.
    /// </summary>
    /// <param name="shares">Above 0 and up to 1, such as 0.95. By default 0.01, 0.02 and so on to 1.</param>
    public static Probe Emittance(params IEnumerable<double> shares) => new EmittanceProbe(new ValueList<double>(shares), harmonic: null);

    /// <summary>One row of your own columns, as in <c>Probe.Of(s => new { peak = s.Profile["density"].Max() })</c>.</summary>
    public static IProbe Of<T>(Func<Simulation, T> row) => new FunctionProbe<T>(Require.Given(row, "The function of a probe"));

    /// <summary>
    /// This probe with a row for each <c>bucket</c> of a harmonic that holds particles now, and its <c>intensity</c>, in place of
    /// each bunch. It is for <see cref="Statistics"/>, <see cref="Shape"/>, <see cref="Losses"/> and <see cref="Emittance"/>.
    /// </summary>
    /// <remarks>
    /// The buckets are those of <see cref="Buckets"/>. The parts of a split bunch share what it has lost,
    /// in proportion to their survivors.
    /// </remarks>
    public Probe ByBucket(int harmonic)
    {
        Require.Positive(harmonic, "The harmonic number of ByBucket");
        return InBuckets(harmonic) ?? throw new InputException("ByBucket regroups the rows of bunches, which this probe does not give. " +
            "Call it once, on Probe.Statistics, Probe.Shape, Probe.Losses or Probe.Emittance().");
    }

    /// <inheritdoc/>
    public Table Measure(Simulation simulation) => Require.Given(simulation, "The simulation").Measure(this);

    /// <inheritdoc/>
    public override string ToString() => $"Probe: {Description}";

    /// <summary>Makes empty columns, and the action that appends the rows of the present turn to them.</summary>
    internal abstract (Column[] Columns, Action Append) Open(IBeamView view);

    /// <summary>Null for a probe that cannot count by bucket.</summary>
    private protected virtual Probe? InBuckets(int harmonic) => null;

    private sealed class FunctionProbe<T>(Func<Simulation, T> row) : IProbe
    {
        public Table Measure(Simulation simulation) => Table.From([row(simulation)]);
    }
}
