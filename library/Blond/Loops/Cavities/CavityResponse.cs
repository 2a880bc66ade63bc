namespace Blond;

/// <summary>
/// The linear response of one cavity with its loops, against the offset from the RF frequency.
/// It leaves out the power limit, the tuner and the beam's own motion.
/// </summary>
public sealed class CavityResponse
{
    private readonly Func<Complex, LoopResponse>[] responses;

    /// <param name="grid">The cells and the cavity.</param>
    /// <param name="closed">Loops whose response is known.</param>
    /// <param name="transmitter">The transmitter's gain.</param>
    internal CavityResponse(CavityGrid grid, CavityLoop[] closed, double transmitter)
    {
        Grid = grid;
        Model = CavityModel.Of(grid);
        Loops = closed;
        Transmitter = transmitter;

        // This refuses a loop that does not fit on the cells.
        Array.ForEach(closed, loop => loop.StateSize(grid));
        responses = Array.ConvertAll(closed, loop => loop.Response(grid) ?? throw new InputException(
            $"The response of a {loop.GetType().Name} is not known, since it is a loop of your own. " +
            "Ask for that of a ring without it, or track it."));
    }

    /// <summary>Whether the closed loop is stable, by Nyquist's criterion.</summary>
    public bool IsStable
    {
        get
        {
            var combMemory = Loops.Select(loop => loop.CombMemory).DefaultIfEmpty().Max();
            return Nyquist.IsStable(GainWithoutIntegrator(), Grid.Cells, combMemory, resonance: Grid.Detuning * Grid.Period);
        }
    }

    internal CavityGrid Grid { get; }

    internal CavityModel Model { get; }

    /// <summary>The loops that are closed.</summary>
    internal CavityLoop[] Loops { get; }

    /// <summary>The transmitter's gain.</summary>
    internal double Transmitter { get; }

    /// <summary>The response of a group's cavity, with the loops that are closed at that turn.</summary>
    /// <param name="ring">The ring.</param>
    /// <param name="system">Counts the ring's RF systems that have a controller, from 0.</param>
    /// <param name="group">Counts that controller's groups, from 0.</param>
    /// <param name="turn">The turn whose RF frequency and detuning are taken.</param>
    public static CavityResponse Of(Ring ring, int system = 0, int group = 0, long turn = 0)
    {
        Require.Given(ring, "The ring").Validate();
        var (station, index) = ring.FindControlled(system, group);
        var controlled = new ControlledSystem(ring, system, Carrier.WithoutNoise(Cycle.At(ring, turn), station, index));
        return Of(controlled, group);
    }

    /// <summary>The gain L around the open loop, at an offset in Hz of either sign. Closing the loop divides errors by 1 + L.</summary>
    /// <remarks>That of an integrator is infinite at the offset 0.</remarks>
    public Complex LoopGain(double offset)
    {
        var line = At(Angle(offset));
        return line.Denominator == 0 ? double.PositiveInfinity : line.Numerator / line.Denominator;
    }

    /// <summary>The impedance in Ω that the loops leave to the beam, at an offset in Hz of either sign.</summary>
    public Complex Impedance(double offset) => At(Angle(offset)).Impedance;

    /// <inheritdoc/>
    public override string ToString() =>
        $"Cavity response at {Format.Quantity(Grid.CarrierFrequency, "Hz", 9)}: " +
        $"loop gain {Format.Plain(LoopGain(0).Magnitude, digits: 4)}, impedance {Format.Quantity(Impedance(0).Magnitude, "Ω", 4)} " +
        $"of {Format.Quantity(Model.BeamImpedance(0).Magnitude, "Ω", 4)} without loops; {(IsStable ? "stable" : "unstable")}";

    /// <exception cref="InputException">A loop that is closed is the user's own.</exception>
    internal static CavityResponse Of(ControlledSystem system, int group) =>
        new(system.GridOf(group), system.ClosedLoopsOf(group), system.Controller.Groups[group].TransmitterGain);

    /// <summary>The response at a phase advance per cell in rad.</summary>
    internal LineResponse At(Complex angle)
    {
        Complex feedback = 0, feedforward = 0, integral = 0;
        foreach (var response in responses)
        {
            var part = response(angle);
            feedback += Transmitter * part.Feedback;
            feedforward += Transmitter * part.Feedforward;
            integral += Transmitter * part.Integral;
        }

        return new LineResponse(Model, angle, new LoopResponse(feedback, feedforward, integral));
    }

    private double Angle(double offset)
    {
        Require.Finite(offset, "The offset from the RF frequency", "Hz");
        if (Math.Abs(offset) * Grid.Period > 0.5 + 1e-9)
        {
            throw new InputException(
                $"The offset is {Format.Quantity(offset, "Hz")}, but {Grid} resolve only " +
                $"±{Format.Quantity(0.5 / Grid.Period, "Hz", 4)}. Give the distance from the RF frequency.");
        }

        return Math.Tau * offset * Grid.Period;
    }

    /// <summary>A loop gain with the stability of L, and without the pole that an integrator has on the unit circle.</summary>
    /// <remarks>1 + L is multiplied by (z − 1)/(z − 1 + shift), which moves that pole into the circle and keeps every zero.</remarks>
    private Func<double, Complex> GainWithoutIntegrator()
    {
        var atCarrier = At(0);
        var shift = atCarrier.Denominator == 0 ? Math.Min(1, atCarrier.Numerator.Magnitude) : 0;
        return angle =>
        {
            var line = At(angle);
            return (line.Numerator - shift) / (line.Denominator + shift);
        };
    }
}
