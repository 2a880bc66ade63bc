namespace Blond;

/// <summary>Proportional and integral (PI) feedback around a standing-wave cavity.</summary>
/// <remarks>
/// Its current is (G_p e + k ∫e dt)/(2R), for the delayed error e and R = (R/Q) Q_L. The integral holds the mean voltage at the
/// set point. A slow one alone, as in <c>PiFeedback(0, 10)</c>, does that and leaves the beam the cavity's whole impedance.
/// </remarks>
public sealed record PiFeedback : CavityLoop
{
    // The head of the state; the past errors follow.
    private const int Integral = 0, Errors = 1;

    private const int MostTurnsOfDelay = 100;

    /// <summary>Makes the loop from G_p, k in 1/s, and the delay in s.</summary>
    public PiFeedback(double gain, double integralRate, double delay = 0)
    {
        Gain = gain;
        IntegralRate = integralRate;
        Delay = delay;
    }

    /// <summary>G_p, the proportional gain around a cavity on tune. It divides the impedance at the resonance by 1 + G_p.</summary>
    public double Gain { get; init; }

    /// <summary>k in 1/s. On tune, a slow integral takes an error away at the rate k/(1 + G_p).</summary>
    public double IntegralRate { get; init; }

    /// <summary>The delay around the loop in s. It is rounded to whole cells.</summary>
    public double Delay { get; init; }

    /// <inheritdoc/>
    public override int StateSize(CavityGrid grid)
    {
        if (grid.InCells(Delay) > (double)MostTurnsOfDelay * grid.Cells)
        {
            throw new InputException(
                Invariant($"The delay of a PiFeedback is {Format.Quantity(Delay, "s")}, which is more than {MostTurnsOfDelay} ") +
                $"turns of {grid}. Give it in s, as in 650.ns.");
        }

        return Errors + DelayLine.SizeFor(Lag(grid));
    }

    /// <inheritdoc/>
    public override Complex Update(in CavitySample sample, Span<Complex> state)
    {
        var grid = sample.Grid;
        var errors = new DelayLine(state[Errors..], sample.Index);
        errors[0] = sample.Error;
        var error = errors[Lag(grid)];
        state[Integral] += IntegralStep(grid) * error;
        return ProportionalGain(grid) * error + state[Integral];
    }

    /// <inheritdoc/>
    public override string ToString() => WithSwitch(
        $"PI feedback: gain {Format.Plain(Gain)}, integral rate {Format.Plain(IntegralRate, "/s")}, delay {Format.Quantity(Delay, "s")}");

    /// <summary>The delay in whole cells.</summary>
    internal int Lag(CavityGrid grid) => (int)Math.Round(grid.InCells(Delay));

    internal override void Validate(Cavity cavity)
    {
        RequireKind<StandingWaveMode>(cavity, "standing-wave", "Use a CombFeedback there.");
        Require.Finite(Gain, "The gain of a PiFeedback");
        Require.NotNegative(IntegralRate, "The integral rate of a PiFeedback", "/s");
        Require.NotNegative(Delay, "The delay of a PiFeedback", "s");
    }

    internal override Func<Complex, LoopResponse> Response(CavityGrid grid) => angle =>
    {
        // The sum includes the present error, which makes it z/(z − 1).
        var delay = Transfer.Phasor(-Lag(grid) * angle);
        return new LoopResponse(ProportionalGain(grid) * delay, Feedforward: 0, IntegralStep(grid) * delay * Transfer.Phasor(angle));
    };

    internal override void StartLoaded(CavityGrid grid, SteadySignals signals, Span<Complex> state)
    {
        new DelayLine(state[Errors..], 0).FillWithPast(signals.Errors);

        // The integral swings about its mean by the sum of the delayed errors since the turn began.
        var sum = Complex.Zero;
        var meanSum = Complex.Zero;
        foreach (var error in Repeating.Delayed(signals.Errors, Lag(grid)))
        {
            sum += error;
            meanSum += sum / grid.Cells;
        }

        state[Integral] = IntegralStep(grid) * (signals.ErrorIntegral / grid.Period - meanSum);
    }

    /// <summary>In A/V.</summary>
    private double ProportionalGain(CavityGrid grid) => Gain / (2 * grid.Cavity.BeamResistance);

    /// <summary>What one cell adds to the integral, in A/V.</summary>
    private double IntegralStep(CavityGrid grid) => IntegralRate * grid.Period / (2 * grid.Cavity.BeamResistance);
}
