namespace Blond;

/// <summary>
/// The accelerating mode of one cavity, which both a generator and the beam drive. Give it to a <see cref="CavityGroup"/>.
/// </summary>
public abstract record Cavity
{
    private protected Cavity()
    {
    }

    /// <summary>Z_P in Ω, of the forward power P = ½ Z_P |I_g|².</summary>
    internal abstract double PowerImpedance { get; }

    /// <summary>The impedance in Ω that the beam sees at the resonance.</summary>
    internal abstract double BeamResistance { get; }

    internal virtual IEnumerable<Curve> Curves => [];

    /// <summary>A resonator whose walls take no power, such as a superconducting one. The beam sees R = (R/Q) Q_L.</summary>
    /// <param name="rOverQ">R/Q in Ω, circuit definition (half the linac value).</param>
    /// <param name="loadedQuality">Q_L.</param>
    /// <param name="detuning">Its resonance minus the design RF frequency, in Hz; zero by default.</param>
    public static Cavity StandingWave(double rOverQ, double loadedQuality, Curve? detuning = null) =>
        new StandingWaveMode(rOverQ, loadedQuality, detuning ?? 0);

    /// <summary>
    /// A resonator whose walls take power, such as one of copper. It has Q_L = Q0/(1 + β) and R/Q = R_s/Q0,
    /// and the beam sees R = R_s/(1 + β).
    /// </summary>
    /// <param name="shuntImpedance">R_s in Ω, circuit definition (half the linac value): the walls take V²/(2R_s).</param>
    /// <param name="unloadedQuality">Q0.</param>
    /// <param name="coupling">β, the coupling factor of the power coupler.</param>
    /// <param name="detuning">Its resonance minus the design RF frequency, in Hz; zero by default.</param>
    public static Cavity NormalConducting(double shuntImpedance, double unloadedQuality, double coupling, Curve? detuning = null)
    {
        Require.Positive(shuntImpedance, "The shunt impedance of a cavity", "Ω");
        Require.Positive(unloadedQuality, "The unloaded Q of a cavity");
        Require.Positive(coupling, "The coupling factor of a cavity");
        return new NormalConductingMode(shuntImpedance, unloadedQuality, coupling, detuning ?? 0);
    }

    /// <summary>
    /// A structure with a backward wave, after Dôme. It fills in τ = l(1 + v_g)/(v_g c), and the beam sees R = ρl²/8.
    /// </summary>
    /// <param name="length">l in m.</param>
    /// <param name="seriesImpedance">ρ in Ω/m².</param>
    /// <param name="groupVelocity">v_g as a share of the speed of light.</param>
    /// <param name="frequency">The centre frequency in Hz.</param>
    public static Cavity TravellingWave(double length, double seriesImpedance, double groupVelocity, double frequency) =>
        new TravellingWaveMode(length, seriesImpedance, groupVelocity, frequency);

    /// <summary>A 200 MHz travelling-wave cavity of the SPS, of 3, 4 or 5 sections.</summary>
    public static Cavity Sps(int sections)
    {
        var frequency = sections switch
        {
            3 => 200.03766667e6,
            4 => 199.9945e6,
            5 => 200.1e6,
            _ => throw new InputException(
                Invariant($"An SPS cavity has 3, 4 or 5 sections, not {sections}. Describe any other with Cavity.TravellingWave.")),
        };
        return TravellingWave(length: 0.374 * (11 * sections - 1), seriesImpedance: 27.1e3, groupVelocity: 0.0946, frequency);
    }

    /// <summary>ω_r in rad/s, without a tuner, for a design RF frequency in rad/s.</summary>
    internal abstract double Resonance(double design, in Instant instant);

    /// <summary>The forward power in W for a generator current in A.</summary>
    internal double ForwardPower(Complex generator) =>
        PowerImpedance / 2 * (generator.Real * generator.Real + generator.Imaginary * generator.Imaginary);

    /// <summary>The power in W that leaves for the load, from the envelopes of the voltage in V and of the currents in A.</summary>
    internal abstract double ReflectedPower(Complex voltage, Complex generator, Complex beam);

    /// <summary>The power in W that the walls take at a voltage in V.</summary>
    internal virtual double WallPower(double voltage) => 0;
}

internal record StandingWaveMode : Cavity
{
    public StandingWaveMode(double rOverQ, double loadedQuality, Curve detuning)
    {
        Require.Positive(rOverQ, "The R/Q of a cavity", "Ω");
        Require.Positive(loadedQuality, "The loaded Q of a cavity");
        ROverQ = rOverQ;
        LoadedQuality = loadedQuality;
        Detuning = detuning;
    }

    public double ROverQ { get; }

    public double LoadedQuality { get; }

    public Curve Detuning { get; }

    internal override double PowerImpedance => ROverQ * LoadedQuality;

    internal override double BeamResistance => ROverQ * LoadedQuality;

    internal override IEnumerable<Curve> Curves => [Detuning];

    public override string ToString() =>
        $"Standing-wave cavity: R/Q = {Format.Quantity(ROverQ, "Ω")}, Q_L = {Format.Plain(LoadedQuality)}, " +
        $"detuning {Detuning.Describe("Hz")}";

    internal override double Resonance(double design, in Instant instant) =>
        design + Math.Tau * Detuning.FiniteAt(instant, "The detuning of a cavity");

    internal override double ReflectedPower(Complex voltage, Complex generator, Complex beam) =>
        ForwardPower(voltage / PowerImpedance - generator);
}

/// <summary>It rings like any standing wave, and only its powers differ.</summary>
internal sealed record NormalConductingMode : StandingWaveMode
{
    public NormalConductingMode(double shuntImpedance, double unloadedQuality, double coupling, Curve detuning)
        : base(shuntImpedance / unloadedQuality, unloadedQuality / (1 + coupling), detuning)
    {
        Coupling = coupling;
    }

    /// <summary>β.</summary>
    public double Coupling { get; }

    internal override double PowerImpedance => ShuntImpedance / Coupling;

    private double ShuntImpedance => BeamResistance * (1 + Coupling);

    public override string ToString() =>
        $"Normal-conducting cavity: R_s = {Format.Quantity(ShuntImpedance, "Ω")}, Q0 = {Format.Plain(ShuntImpedance / ROverQ)}, " +
        $"β = {Format.Plain(Coupling)}, detuning {Detuning.Describe("Hz")}";

    internal override double WallPower(double voltage) => voltage * voltage / (2 * ShuntImpedance);
}

internal sealed record TravellingWaveMode : Cavity
{
    private const double LineImpedance = 50;

    public TravellingWaveMode(double length, double seriesImpedance, double groupVelocity, double frequency)
    {
        Require.Positive(length, "The length of a cavity", "m");
        Require.Positive(seriesImpedance, "The series impedance of a cavity", "Ω/m²");
        Require.Positive(groupVelocity, "The group velocity of a cavity");
        Require.Positive(frequency, "The centre frequency of a cavity", "Hz");
        if (groupVelocity > 1)
        {
            throw new InputException(
                $"The group velocity of a cavity is {Format.Plain(groupVelocity)}, which is above 1. " +
                "Give it as a share of the speed of light.");
        }

        FillingTime = length * (1 + groupVelocity) / (groupVelocity * Constants.SpeedOfLight);
        Frequency = frequency;
        GeneratorResistance = length * Math.Sqrt(seriesImpedance * LineImpedance / 2);
        BeamResistance = seriesImpedance * length * length / 8;
    }

    /// <summary>τ in s.</summary>
    public double FillingTime { get; }

    public double Frequency { get; }

    /// <summary>R_g in Ω: the voltage per generator current at the centre frequency.</summary>
    public double GeneratorResistance { get; }

    internal override double PowerImpedance => LineImpedance;

    internal override double BeamResistance { get; }

    public override string ToString() =>
        $"Travelling-wave cavity: f_r = {Format.Quantity(Frequency, "Hz", 9)}, " +
        $"filling time {Format.Quantity(FillingTime, "s", 5)}, R = {Format.Quantity(BeamResistance, "Ω", 5)}";

    internal override double Resonance(double design, in Instant instant) => Math.Tau * Frequency;

    /// <summary>The structure has no losses, so its load gets what the beam leaves. That holds for the mean over a turn.</summary>
    internal override double ReflectedPower(Complex voltage, Complex generator, Complex beam) =>
        ForwardPower(generator) - (voltage * Complex.Conjugate(beam)).Real / 2;
}
