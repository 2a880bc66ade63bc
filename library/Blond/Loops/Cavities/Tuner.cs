namespace Blond;

/// <summary>Moves the resonance of a standing-wave cavity after each turn, until the generator's reactive current swings equally to both sides.</summary>
/// <remarks>That is half detuning when the ring has a gap, and the detuning of least power when it is full.</remarks>
public sealed record Tuner : CavityLoop
{
    private const int Averaged = 8;

    /// <summary>Makes a tuner from its time constant in s.</summary>
    public Tuner(double timeConstant) => TimeConstant = timeConstant;

    /// <summary>The time in s in which it settles by 1/e. The LHC's is 40 s; some tens of turns find the final state quickly.</summary>
    public double TimeConstant { get; init; }

    /// <inheritdoc/>
    public override int StateSize(CavityGrid grid) => 2 * Averaged;

    /// <summary>It adds no current.</summary>
    public override Complex Update(in CavitySample sample, Span<Complex> state) => Complex.Zero;

    /// <inheritdoc/>
    public override string ToString() => WithSwitch($"Tuner: time constant {Format.Quantity(TimeConstant, "s")}");

    /// <summary>The step of the resonance in rad/s after a turn with these signals, whose first cell has the given index.</summary>
    internal double Step(CavityGrid grid, long first, Complex setPoint, ReadOnlySpan<Complex> voltages, ReadOnlySpan<Complex> currents, Span<Complex> state)
    {
        if (setPoint == 0)
        {
            return 0;
        }

        var (least, greatest, scale) = (double.PositiveInfinity, double.NegativeInfinity, 1 / setPoint.Square());
        for (var j = 0; j < currents.Length; j++)
        {
            var reactive = scale * (currents[j] * Complex.Conjugate(voltages[j])).Imaginary;
            var smooth = Average(Average(reactive, first + j, state[..Averaged]), first + j, state[Averaged..]);
            (least, greatest) = (Math.Min(least, smooth), Math.Max(greatest, smooth));
        }

        return grid.Cells * grid.Period / TimeConstant * grid.AngularFrequency * ((StandingWaveMode)grid.Cavity).ROverQ * (least + greatest) / 2;
    }

    internal override void Validate(Cavity cavity)
    {
        RequireKind<StandingWaveMode>(cavity, "standing-wave", "Leave it out.");
        Require.Positive(TimeConstant, "The time constant of a Tuner", "s");
    }

    internal override Func<Complex, LoopResponse> Response(CavityGrid grid) => _ => default;

    private static double Average(double value, long index, Span<Complex> recent)
    {
        new DelayLine(recent, index)[0] = value;
        var sum = 0.0;
        foreach (var earlier in recent)
        {
            sum += earlier.Real;
        }

        return sum / Averaged;
    }
}
