namespace Blond;

/// <summary>
/// The resistive wall of a thick, round pipe, for β ≈ 1: Z = (l Z_s/2πb)/(1 + jωε0 b Z_s/2), with Z_s = √(jωμ0/σ).
/// </summary>
/// <remarks>Far below its terahertz resonance Z goes as √(jω), and the wake as −t^(−3/2).</remarks>
public sealed record ResistiveWall : ISmoothedWake, IIntegrableWake, IValidated
{
    private const double Permeability = Constants.VacuumImpedance / Constants.SpeedOfLight;
    private const double Permittivity = 1 / (Constants.VacuumImpedance * Constants.SpeedOfLight);
    private const double FarLag = 100;

    /// <summary>Makes a pipe from its radius and length in m, and its conductivity in S/m.</summary>
    public ResistiveWall(double radius, double length, double conductivity)
    {
        (Radius, Length, Conductivity) = (radius, length, conductivity);
        Validate();
    }

    /// <summary>The inner radius b in m.</summary>
    public double Radius { get; init; }

    /// <summary>The length l in m.</summary>
    public double Length { get; init; }

    /// <summary>σ in S/m, not the resistivity.</summary>
    public double Conductivity { get; init; }

    /// <inheritdoc/>
    public Solver? Solver { get; init; }

    (double Start, double End) ISmoothedWake.Extent => (0, double.PositiveInfinity);

    /// <summary>The wake as a sum of exponentials.</summary>
    internal ResonantMode[] Modes => WallPoles.Of(Peak, TimeScale);

    /// <summary>w(0⁺) in V/C.</summary>
    private double Peak => Constants.VacuumImpedance * Constants.SpeedOfLight * Length / (Math.PI * Radius * Radius);

    /// <summary>The unit of time of <see cref="WallWake"/> in s: half of the characteristic distance (2b²/Z0σ)^(1/3), over c.</summary>
    private double TimeScale => Math.Cbrt(2 * Radius * Radius / (Constants.VacuumImpedance * Conductivity)) / (2 * Constants.SpeedOfLight);

    /// <summary>Z in Ω at <paramref name="frequency"/> in Hz, of either sign.</summary>
    public Complex Impedance(double frequency)
    {
        Validate();
        var omega = Math.Tau * Math.Abs(frequency);
        var surfaceResistance = Math.Sqrt(omega * Permeability / (2 * Conductivity));
        var shunting = omega * Permittivity * Radius * surfaceResistance / 2;
        var real = Length * surfaceResistance / (Math.Tau * Radius * (1 - 2 * shunting * (1 - shunting)));
        return new Complex(real, (frequency < 0 ? -real : real) * (1 - 2 * shunting));
    }

    /// <inheritdoc/>
    public double Wake(double time)
    {
        Validate();
        return time < 0 ? 0 : Peak * WallWake.At(time / TimeScale) * (time == 0 ? 0.5 : 1);
    }

    /// <inheritdoc/>
    public override string ToString() =>
        $"Resistive wall: radius {Format.Quantity(Radius, "m")}, length {Format.Quantity(Length, "m")}, conductivity {Format.Quantity(Conductivity, "S/m")}";

    void ISmoothedWake.AddTaps(double firstLag, double width, Span<double> taps)
    {
        var (peak, scaledWidth) = (Peak, width / TimeScale);
        var far = (int)Math.Clamp(Math.Ceiling(Math.Max(FarLag, WallWake.PowerLawFrom / scaledWidth) - firstLag), 0, taps.Length);
        WakeTaps.AddFromMoments(((IIntegrableWake)this).Moments, (0, double.PositiveInfinity), firstLag, width, taps[..far]);
        for (var i = far; i < taps.Length; i++)
        {
            // The spline's second and fourth moments, ¼ and 13/80, acting on t^(−3/2).
            var lag = firstLag + i;
            var inverseSquare = 1 / (lag * lag);
            taps[i] += peak * WallWake.At(lag * scaledWidth) * (1 + inverseSquare * (15.0 / 32 + inverseSquare * (819.0 / 2048)));
        }
    }

    WakeMoments IIntegrableWake.Moments(double from, double to)
    {
        var (peak, scale) = (Peak, TimeScale);
        var (zeroth, first, second) = WallWake.Moments(from / scale, to / scale);
        return new(peak * zeroth, peak * first, peak * second);
    }

    void IValidated.Validate() => Validate();

    private void Validate()
    {
        Require.Positive(Radius, "The radius of a resistive wall", "m");
        Require.NotNegative(Length, "The length of a resistive wall", "m");
        Require.Positive(Conductivity, "The conductivity of a resistive wall", "S/m");
    }
}
