namespace Blond;

/// <summary>How one cavity with its closed loops answers at one frequency: V = Z_g I_g − Z_b I_b and I_g = drive + C ε + F I_b.</summary>
/// <remarks>The loop gain L = Z_g C is kept as a fraction, so that an integrator divides nothing by zero.</remarks>
internal readonly struct LineResponse
{
    private readonly CavityModel model;
    private readonly Complex angle;
    private readonly Complex generator;
    private readonly LoopResponse loops;

    /// <param name="model">The cavity.</param>
    /// <param name="angle">The phase advance per cell in rad.</param>
    /// <param name="loops">All loops together, with the transmitter's gain.</param>
    public LineResponse(CavityModel model, Complex angle, LoopResponse loops)
    {
        this.model = model;
        this.angle = angle;
        this.loops = loops;
        generator = model.GeneratorImpedance(angle);
        Denominator = loops.Integral == 0 ? Complex.One : Transfer.Difference(angle);
    }

    /// <summary>That of L and of C: z − 1 with an integrator, and 1 without.</summary>
    public Complex Denominator { get; }

    /// <summary>That of L.</summary>
    public Complex Numerator => generator * Feedback;

    /// <summary>What the loops leave to the beam, in Ω: (Z_b − Z_g F)/(1 + L).</summary>
    public Complex Impedance => (model.BeamImpedance(angle) - generator * loops.Feedforward) * Denominator / (Denominator + Numerator);

    /// <summary><see cref="Impedance"/> as a share of Z_b.</summary>
    public Complex ShareLeft
    {
        get
        {
            var cancelled = loops.Feedforward == 0 ? 0 : generator * loops.Feedforward / model.BeamImpedance(angle);
            return (1 - cancelled) * Denominator / (Denominator + Numerator);
        }
    }

    /// <summary>The numerator of C, in A/V.</summary>
    private Complex Feedback => loops.Feedback * Denominator + loops.Integral;

    /// <summary>The steady answer to a set point in V, and to the drive and the beam current in A.</summary>
    /// <returns>
    /// The voltage in V and the generator current in A. <c>ErrorSum</c> is ε/(z − 1) in V with an integrator, which stays finite at
    /// the carrier, and 0 without.
    /// </returns>
    public (Complex Voltage, Complex Current, Complex ErrorSum) Answer(Complex setPoint, Complex drive, Complex beam)
    {
        var withoutFeedback = drive + loops.Feedforward * beam;
        var openError = setPoint - generator * withoutFeedback + model.BeamImpedance(angle) * beam;
        var errorOverDenominator = openError / (Denominator + Numerator);
        return (
            Voltage: setPoint - Denominator * errorOverDenominator,
            Current: withoutFeedback + Feedback * errorOverDenominator,
            ErrorSum: loops.Integral == 0 ? Complex.Zero : errorOverDenominator);
    }
}
