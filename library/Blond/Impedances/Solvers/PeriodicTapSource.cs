namespace Blond;

/// <summary>
/// Z at the revolution harmonics alone: tap k is (1/T) Σ Z(p/T) e^{2πjpkd/T} over |p| &lt; T/2d, with d the width of a bin.
/// </summary>
internal sealed class PeriodicTapSource(IReadOnlyList<IImpedance> sources) : SpectralTapSource(sources)
{
    /// <summary>How far back a wake of unknown length is taken to matter, when judging whether the period has changed.</summary>
    private const double AssumedTurns = 10;

    private readonly HarmonicSum sum = new();
    private double binsPerTurn;

    /// <summary>Only the present turn acts, since the taps hold all the other turns already.</summary>
    public override bool Acts(int turn, bool closed) => turn == 0;

    public override (double First, double Last) Reach(BinGrid grid) => (1 - grid.Layout.Span, grid.Layout.Span - 1);

    public override TapSource Only(IImpedance source) => new PeriodicTapSource([source]);

    public override long Edition(in Passage passage)
    {
        // The taps hold until the oldest turn that matters has moved by a hundredth of a bin, and by more than rounding.
        var now = passage.Ring.RevolutionPeriod / passage.Grid.Width;
        var turnsThatMatter = Math.Max(AssumedTurns, DecayTime / passage.Ring.RevolutionPeriod);
        var tolerance = Math.Max(0.01 / turnsThatMatter, 1e-14 * now);
        if (Math.Abs(now - binsPerTurn) > tolerance)
        {
            binsPerTurn = now;
            Discard();
        }

        return base.Edition(passage);
    }

    public override double FoldedLag(BinGrid grid) => Math.Max(AssumedTurns * binsPerTurn, DecayTime / grid.Width);

    public override void Keep(StateStream state)
    {
        base.Keep(state);
        state.Keep(ref binsPerTurn);
    }

    protected override double[] Make(in Passage passage, double[] spare)
    {
        var span = passage.Grid.Layout.Span;
        var period = binsPerTurn * passage.Grid.Width;
        var harmonics = HarmonicSum.Harmonics(binsPerTurn);
        var lags = 2 * span - 1;
        if (harmonics + lags > Tiling.LongestTransform)
        {
            throw new InputException(
                $"Solver.Periodic would need {Format.Count(harmonics, "revolution harmonic")} for bins this fine. " +
                "Use wider bins, or the default solver.");
        }

        var taps = spare.Length == lags ? spare : new double[lags];
        Sample(1 / period, passage, sum.Begin(binsPerTurn, lags));
        sum.Finish(period, firstLag: 1 - span, taps);

        // Reversing both parts and then the whole moves the negative lags to the end.
        taps.AsSpan(0, (int)span - 1).Reverse();
        taps.AsSpan((int)span - 1).Reverse();
        taps.AsSpan().Reverse();
        return taps;
    }
}
