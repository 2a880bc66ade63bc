namespace Blond;

/// <summary>A comb filter that raises the analog gain of a <see cref="DirectFeedback"/> at the revolution harmonics, by 1 + G. The defaults are the LHC's.</summary>
public sealed record OneTurnFeedback
{
    // The head of the state; the taps follow, and then the comb's past.
    private const int Input = 0, Output = 2, LowPass = 4;

    /// <summary>Makes the filter from the delay in s that it makes up for.</summary>
    public OneTurnFeedback(double delay) => Delay = delay;

    /// <summary>By how much less than a turn it delays, in s, apart from its low-pass. About twice the direct loop's delay is right.</summary>
    public double Delay { get; init; }

    /// <summary>G.</summary>
    public double Gain { get; init; } = 10;

    /// <summary>The share of its output that the comb keeps from turn to turn.</summary>
    public double Memory { get; init; } = 15.0 / 16;

    /// <summary>The time constant in s of the AC couplings at its input and its output.</summary>
    public double CouplingTime { get; init; } = 110e-6;

    /// <summary>The edge of its low-pass in Hz.</summary>
    public double Bandwidth { get; init; } = 1e6;

    /// <summary>The number of taps of the low-pass, which must be odd.</summary>
    public int Taps { get; init; } = 63;

    /// <inheritdoc/>
    public override string ToString() =>
        $"One-turn feedback: delay {Format.Quantity(Delay, "s")}, gain {Format.Plain(Gain)}, memory {Format.Plain(Memory)}, coupling {Format.Quantity(CouplingTime, "s")}, " +
        $"{Format.Count(Taps, "tap")} for {Format.Quantity(Bandwidth, "Hz")}";

    internal int StateSize(CavityGrid grid)
    {
        AcCoupling.RequireResolved(CouplingTime, grid, "The coupling time of a OneTurnFeedback");
        return Math.Round(grid.InCells(Delay)) + Taps / 2 < grid.Cells ? LowPass + Taps + DelayLine.SizeFor(grid.Cells + Taps)
            : throw new InputException($"A OneTurnFeedback must make up for {Format.Quantity(Delay, "s")} and half of its {Format.Count(Taps, "tap")}, which is more than the turn of {grid}. " +
                "Shorten the delay, or give fewer Taps.");
    }

    /// <summary>What it adds to the delayed error, in V.</summary>
    internal Complex Update(in CavitySample sample, Complex error, Span<Complex> state)
    {
        var (grid, rate) = (sample.Grid, sample.Grid.Period / CouplingTime);
        var taps = state.Slice(LowPass, Taps);
        if (sample.Cell == 0)
        {
            WriteLowPass(grid, taps);
        }

        // The comb and the delay commute, so one line serves both.
        var comb = new DelayLine(state[(LowPass + Taps)..], sample.Index);
        comb[0] = Memory * comb[grid.Cells] + (1 - Memory) * Gain * AcCoupling.Step(error, rate, state[Input..]);
        return AcCoupling.Step(comb.Filter(taps, grid.Cells - Advance(grid), 1), rate, state[Output..]);
    }

    /// <summary>Takes the state for a delayed error in V that has always repeated, and gives what it adds to that in each cell.</summary>
    internal Complex[] StartLoaded(CavityGrid grid, Complex[] errors, Span<Complex> state)
    {
        var rate = grid.Period / CouplingTime;
        var taps = state.Slice(LowPass, Taps);
        WriteLowPass(grid, taps);

        // The comb passes a signal that repeats each turn with the gain G.
        var combed = Array.ConvertAll(AcCoupling.StartLoaded(errors, rate, state[Input..]), value => Gain * value);
        new DelayLine(state[(LowPass + Taps)..], 0).FillWithPast(combed);

        var filtered = new Complex[combed.Length];
        var advance = Advance(grid);
        for (var cell = 0; cell < filtered.Length; cell++)
        {
            for (var tap = 0; tap < taps.Length; tap++)
            {
                filtered[cell] += taps[tap].Real * Repeating.Before(combed, tap - advance - cell);
            }
        }

        return AcCoupling.StartLoaded(filtered, rate, state[Output..]);
    }

    /// <summary>The least-squares low-pass: a cut sinc, scaled to sum to 1.</summary>
    internal void WriteLowPass(CavityGrid grid, Span<Complex> taps)
    {
        var sum = 0.0;
        for (var r = 0; r < taps.Length; r++)
        {
            var x = 2 * Bandwidth * grid.Period * (r - Taps / 2);
            taps[r] = x == 0 ? 1 : double.SinPi(x) / (Math.PI * x);
            sum += taps[r].Real;
        }

        foreach (ref var tap in taps)
        {
            tap /= sum;
        }
    }

    internal Func<Complex, Complex> Response(CavityGrid grid)
    {
        var lowPass = new Complex[Taps];
        WriteLowPass(grid, lowPass);
        var taps = Array.ConvertAll(lowPass, tap => tap.Real);
        return angle =>
        {
            var coupling = AcCoupling.Response(angle, grid.Period / CouplingTime);
            return Gain * Transfer.Comb(angle, grid.Cells, Memory) * Transfer.Phasor(Advance(grid) * angle) * coupling * coupling * Transfer.Taps(angle, taps);
        };
    }

    internal void Validate()
    {
        Require.NotNegative(Delay, "The delay of a OneTurnFeedback", "s");
        Require.Finite(Gain, "The gain of a OneTurnFeedback");
        Require.Positive(CouplingTime, "The coupling time of a OneTurnFeedback", "s");
        Require.Positive(Bandwidth, "The bandwidth of a OneTurnFeedback", "Hz");
        if (Taps % 2 != 1)
        {
            throw new InputException(Invariant($"A OneTurnFeedback has {Taps} taps, but its low-pass needs one in the middle. Give a positive, odd number."));
        }
    }

    private int Advance(CavityGrid grid) => (int)Math.Round(grid.InCells(Delay)) + Taps / 2;
}
