namespace Blond;

/// <summary>Scales every phase noise in the ring by a factor X, so that a blow-up ends at a target: X ← m X + g (target − τ), kept from 0 to 1. X starts at 0.</summary>
/// <remarks>
/// τ is the scaled FWHM, FWHM · √(2/ln 2), which is 4σ for a Gaussian, averaged over the filled buckets. An update takes the newest τ that is
/// at least <see cref="BeamLoop.Delay"/> turns old. Measurements and updates count from <see cref="BeamLoop.StartTurn"/>.
/// </remarks>
public sealed record BunchLengthLoop : BeamLoop
{
    /// <summary>Makes the loop from its target, a scaled FWHM in s.</summary>
    public BunchLengthLoop(Curve target) => Target = target;

    /// <summary>The scaled FWHM that it aims at, in s.</summary>
    public Curve Target { get; init; }

    /// <summary>g in 1/s; 10⁸ by default.</summary>
    public double Gain { get; init; } = 1e8;

    /// <summary>m, the share of X that an update keeps, from 0 to 1; 0.93 by default.</summary>
    public double Memory { get; init; } = 0.93;

    /// <summary>Whether the gain grows as 1/f_s0² through a ramp; true by default.</summary>
    public bool ScaleGain { get; init; } = true;

    /// <summary>The turns between updates; by default, those in one second.</summary>
    public int? UpdateTurns { get; init; }

    /// <summary>The turns between measurements; by default, as many as between updates.</summary>
    public int? MeasureTurns { get; init; }

    internal override string Word => "bunch-length";

    private protected override IEnumerable<Curve> OwnCurves => [Target];

    /// <summary>Always 0: this part acts on the noise, not on the frequency.</summary>
    public override double Update(BeamSignals beam, Span<double> state) => 0;

    /// <inheritdoc/>
    public override string ToString() => Describe(
        "Bunch-length loop",
        $"target {Target.Describe("s")}",
        $"gain {Format.Plain(Gain, "/s")}" + (ScaleGain ? " (scaled)" : ""),
        $"memory {Format.Plain(Memory)}",
        $"updated every {(UpdateTurns is { } update ? Format.Count(update, "turn") : "second")}",
        MeasureTurns is { } measure ? $"measured every {Format.Count(measure, "turn")}" : null);

    internal override void Validate()
    {
        base.Validate();
        Require.NotNegative(Gain, "The gain of the bunch-length loop", "/s");
        Require.Positive(Target.IsConstant ? Target.At(0) : 1, "The target of the bunch-length loop", "s");
        Require.Positive(UpdateTurns ?? 1, "The number of turns between updates of the bunch-length loop");
        Require.Positive(MeasureTurns ?? 1, "The number of turns between measurements of the bunch-length loop");
        if (Memory is not (>= 0 and <= 1))
        {
            throw new InputException($"The memory of the bunch-length loop is {Format.Plain(Memory)}, but it is the share of the noise factor that an update keeps. Give a value from 0 to 1.");
        }

        if (SamplingPeriod is { } period)
        {
            throw new InputException($"The bunch-length loop has a SamplingPeriod of {Format.Quantity(period, "s")}, but it counts in turns. Use UpdateTurns and MeasureTurns.");
        }
    }
}
