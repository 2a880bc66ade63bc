namespace Blond;

/// <summary>Feedback around a standing-wave cavity, with a fast analog branch and a slow digital one. The defaults are the LHC's.</summary>
/// <remarks>The beam then sees about 1/(2G_a) in parallel with the cavity. It is unstable from about three times the default gain.</remarks>
public sealed record DirectFeedback : CavityLoop
{
    // The head of the state; the past errors follow, and then the state of the one-turn feedback.
    private const int Analog = 0, Digital = 2, DigitalTurn = 3, Errors = 4;

    /// <summary>Makes the loop from its delay in s.</summary>
    public DirectFeedback(double delay) => Delay = delay;

    /// <summary>The delay around the loop in s. It is rounded to whole cells.</summary>
    public double Delay { get; init; }

    /// <summary>G_a in A/V. The default, 1/(2ω(R/Q)·delay), gives a nearly flat response.</summary>
    public double? AnalogGain { get; init; }

    /// <summary>The time constant in s of the analog branch's AC coupling.</summary>
    public double AnalogTime { get; init; } = 170e-6;

    /// <summary>The gain of the digital branch, as a multiple of G_a; 0 opens it.</summary>
    public double DigitalGain { get; init; } = 10;

    /// <summary>The time constant in s of the digital branch's low-pass.</summary>
    public double DigitalTime { get; init; } = 400e-6;

    /// <summary>The phase in rad of the digital branch against the analog one.</summary>
    public double DigitalPhase { get; init; }

    /// <summary>What raises the analog gain at the revolution harmonics; none by default.</summary>
    public OneTurnFeedback? OneTurn { get; init; }

    internal override double CombMemory => OneTurn?.Memory ?? 0;

    /// <inheritdoc/>
    public override int StateSize(CavityGrid grid)
    {
        if (grid.InCells(Delay) > grid.Cells)
        {
            throw new InputException($"The delay of a DirectFeedback is {Format.Quantity(Delay, "s")}, which is more than the turn of {grid}. Give it in s, as in 650.ns.");
        }

        AcCoupling.RequireResolved(AnalogTime, grid, "The analog time of a DirectFeedback");
        AcCoupling.RequireResolved(DigitalTime, grid, "The digital time of a DirectFeedback");
        return Errors + DelayLine.SizeFor(Lag(grid) + 1) + (OneTurn?.StateSize(grid) ?? 0);
    }

    /// <inheritdoc/>
    public override Complex Update(in CavitySample sample, Span<Complex> state)
    {
        var (grid, lag) = (sample.Grid, Lag(sample.Grid));
        if (sample.Cell == 0)
        {
            state[DigitalTurn] = DigitalGain * Transfer.Phasor(DigitalPhase);
        }

        var errors = new DelayLine(state.Slice(Errors, DelayLine.SizeFor(lag + 1)), sample.Index);
        errors[0] = sample.Error;
        var raised = errors[lag] + (OneTurn?.Update(sample, errors[lag], state[(Errors + DelayLine.SizeFor(lag + 1))..]) ?? Complex.Zero);
        state[Digital] += grid.Period / DigitalTime * (GainOn(grid) * state[DigitalTurn] * errors[lag + 1] - state[Digital]);
        return GainOn(grid) * AcCoupling.Step(raised, grid.Period / AnalogTime, state[Analog..]) + state[Digital];
    }

    /// <inheritdoc/>
    public override string ToString() => Format.Tree(
        WithSwitch($"Direct feedback: delay {Format.Quantity(Delay, "s")}; analog gain {(AnalogGain is { } gain ? Format.Quantity(gain, "A/V") : "for a flat response")}, " +
            $"{Format.Quantity(AnalogTime, "s")}; digital gain {Format.Plain(DigitalGain)}, {Format.Quantity(DigitalTime, "s")}, {Format.Plain(DigitalPhase, "rad")}"),
        OneTurn is null ? [] : [OneTurn.ToString()]);

    /// <summary>G_a in A/V.</summary>
    internal double GainOn(CavityGrid grid) => AnalogGain ?? 1 / (2 * grid.AngularFrequency * ((StandingWaveMode)grid.Cavity).ROverQ * Delay);

    internal override void Validate(Cavity cavity)
    {
        RequireKind<StandingWaveMode>(cavity, "standing-wave", "Use a CombFeedback there.");
        Require.Positive(Delay, "The delay of a DirectFeedback", "s");
        Require.Finite(AnalogGain ?? 0, "The analog gain of a DirectFeedback", "A/V");
        Require.Positive(AnalogTime, "The analog time of a DirectFeedback", "s");
        Require.Finite(DigitalGain, "The digital gain of a DirectFeedback");
        Require.Positive(DigitalTime, "The digital time of a DirectFeedback", "s");
        Require.Finite(DigitalPhase, "The digital phase of a DirectFeedback", "rad");
        OneTurn?.Validate();
        RequireMemory(CombMemory, "a OneTurnFeedback");
    }

    internal override Func<Complex, LoopResponse> Response(CavityGrid grid)
    {
        var (oneTurn, digital) = (OneTurn?.Response(grid), grid.Period / DigitalTime);
        return angle =>
        {
            var analog = AcCoupling.Response(angle, grid.Period / AnalogTime) * (1 + (oneTurn?.Invoke(angle) ?? 0));
            return new(GainOn(grid) * Transfer.Phasor(-Lag(grid) * angle) * (analog + DigitalGain * digital * Transfer.Phasor(DigitalPhase) / (Transfer.Difference(angle) + digital)), 0);
        };
    }

    internal override void StartLoaded(CavityGrid grid, SteadySignals signals, Span<Complex> state)
    {
        var lag = Lag(grid);
        var endOfErrors = Errors + DelayLine.SizeFor(lag + 1);
        new DelayLine(state[Errors..endOfErrors], 0).FillWithPast(signals.Errors);

        var delayed = Repeating.Delayed(signals.Errors, lag);
        var added = OneTurn?.StartLoaded(grid, delayed, state[endOfErrors..]) ?? new Complex[delayed.Length];
        AcCoupling.StartLoaded([.. delayed.Zip(added, Complex.Add)], grid.Period / AnalogTime, state[Analog..]);

        var rate = grid.Period / DigitalTime;
        var digitalGain = GainOn(grid) * DigitalGain * Transfer.Phasor(DigitalPhase);
        state[Digital] = rate * digitalGain * Repeating.Leaked(Repeating.Delayed(delayed, 1), rate)[^1];
    }

    private int Lag(CavityGrid grid) => (int)Math.Round(grid.InCells(Delay));
}
