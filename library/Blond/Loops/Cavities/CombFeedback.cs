namespace Blond;

/// <summary>The one-turn-delay feedback of a travelling-wave cavity. At the revolution harmonics within the cavity's band it divides beam loading by about 1 + G.</summary>
/// <remarks>
/// A comb filter adds (1 − a) G times the error to a times its own output of the turn before. That is delayed by a turn less the filling time, shifted to the cavity's
/// centre frequency, averaged over the filling time, and shifted back. It is stable for G &lt; (1 + a)/(1 − a).
/// </remarks>
public sealed record CombFeedback : CavityLoop
{
    // The head of the state; the comb's past follows.
    private const int Sum = 0, Turn = 1, WholeTurn = 2, Factor = 3, Past = 4;

    /// <summary>Makes the loop from G and a.</summary>
    public CombFeedback(double gain = 10, double memory = 63.0 / 64) => (Gain, Memory) = (gain, memory);

    /// <summary>G, the loop gain at a revolution harmonic in the middle of the cavity's band.</summary>
    public double Gain { get; init; }

    /// <summary>a, the share of its output that the comb keeps from turn to turn.</summary>
    public double Memory { get; init; }

    internal override double CombMemory => Memory;

    /// <inheritdoc/>
    public override int StateSize(CavityGrid grid) => Averaged(grid) is var count && count >= 1 && count <= grid.Cells ? Past + DelayLine.SizeFor(grid.Cells)
        : throw new InputException($"A CombFeedback needs a filling time from one cell to one turn, but it is {Format.Quantity(Mode(grid).FillingTime, "s", 4)} and the turn has {grid}. " +
            (count < 1 ? "Lower BucketsPerSample." : "Check the cavity's length and group velocity."));

    /// <inheritdoc/>
    public override Complex Update(in CavitySample sample, Span<Complex> state)
    {
        var (grid, count) = (sample.Grid, Averaged(sample.Grid));
        var comb = new DelayLine(state[Past..], sample.Index);
        var lastTurn = comb[grid.Cells];
        comb[0] = Memory * lastTurn + (1 - Memory) * Gain * sample.Error;
        if (sample.Cell == 0)
        {
            // The two shifts of frequency amount to turning each older sample a little further.
            var step = grid.Detuning * grid.Period;
            (state[Turn], state[WholeTurn], state[Factor]) = (Transfer.Phasor(step), Transfer.Phasor(step * count), OutputFactor(grid));
            state[Sum] = comb.TurnedSums(state[Turn], grid.Cells - count, count).Plain;
        }
        else
        {
            state[Sum] = state[Turn] * state[Sum] + (comb[grid.Cells - count] - state[WholeTurn] * lastTurn);
        }

        return state[Factor] * state[Sum];
    }

    /// <inheritdoc/>
    public override string ToString() => WithSwitch($"One-turn-delay feedback: gain {Format.Plain(Gain)}, memory {Format.Plain(Memory)}");

    internal override void Validate(Cavity cavity)
    {
        RequireKind<TravellingWaveMode>(cavity, "travelling-wave", "Use a DirectFeedback with a OneTurnFeedback there.");
        Require.Finite(Gain, "The gain of a CombFeedback");
        RequireMemory(Memory, "a CombFeedback");
    }

    internal override Func<Complex, LoopResponse> Response(CavityGrid grid)
    {
        var (count, factor) = (Averaged(grid), Gain * OutputFactor(grid));
        return angle => new(factor * Transfer.Comb(angle, grid.Cells, Memory) * Transfer.Phasor(count * angle) * Transfer.Window(angle - grid.Detuning * grid.Period, count), 0);
    }

    /// <summary>The comb passes a signal that repeats each turn with the gain G.</summary>
    internal override void StartLoaded(CavityGrid grid, SteadySignals signals, Span<Complex> state) =>
        new DelayLine(state[Past..], 0).FillWithPast(Array.ConvertAll(signals.Errors, error => Gain * error));

    private static TravellingWaveMode Mode(CavityGrid grid) => (TravellingWaveMode)grid.Cavity;

    private static int Averaged(CavityGrid grid) => (int)grid.InCells(Mode(grid).FillingTime);

    /// <summary>Its phase undoes those of the average and of the cavity, so that the loop gain is real.</summary>
    private static Complex OutputFactor(CavityGrid grid) => Transfer.Phasor(-grid.Detuning * Mode(grid).FillingTime) / (Averaged(grid) * Mode(grid).GeneratorResistance);
}
