using FftFlat;

namespace Blond;

/// <summary>
/// Z at the revolution harmonics alone: tap k is (1/T) Σ Z(p/T) e^{2πjpkd/T} over |p| &lt; T/2d, with d the width of a bin.
/// </summary>
internal sealed class PeriodicTapSource(IReadOnlyList<IImpedance> sources) : SpectralTapSource(sources)
{
    /// <summary>How far back a wake of unknown length is taken to matter, when judging whether the period has changed.</summary>
    private const double AssumedTurns = 10;

    private double binsPerTurn;

    // The two factors of Bluestein's convolution.
    private Complex[] weighted = [];
    private Complex[] chirp = [];
    private FastFourierTransform? transform;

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

    /// <summary>
    /// A turn need not be a whole number of bins, so the sum is Bluestein's convolution, from pk = (p² + k² − (k − p)²)/2.
    /// </summary>
    protected override double[] Make(in Passage passage, double[] spare)
    {
        var span = passage.Grid.Layout.Span;
        var period = binsPerTurn * passage.Grid.Width;
        var harmonics = (long)Math.Ceiling(binsPerTurn / 2 - 1e-6);
        var lags = 2 * span - 1;
        if (harmonics + lags > Tiling.LongestTransform)
        {
            throw new InputException(
                $"Solver.Periodic would need {Format.Count(harmonics, "revolution harmonic")} for bins this fine. " +
                "Use wider bins, or the default solver.");
        }

        var length = (int)BitOperations.RoundUpToPowerOf2((uint)(harmonics + lags));
        if (transform is null || weighted.Length != length)
        {
            weighted = new Complex[length];
            chirp = new Complex[length];
            transform = new FastFourierTransform(length);
        }

        Array.Clear(weighted);
        Array.Clear(chirp);
        Sample(1 / period, passage, weighted.AsSpan(0, (int)harmonics));
        for (var p = 0L; p < harmonics; p++)
        {
            // Each positive harmonic stands for its negative one too.
            weighted[p] *= Chirp(p) * ((p == 0 ? 1 : 2) / period);
        }

        for (var i = 1 - harmonics; i < lags; i++)
        {
            chirp[i < 0 ? i + length : i] = Complex.Conjugate(Chirp(i + 1 - span));
        }

        transform.Forward(weighted);
        transform.Forward(chirp);
        for (var i = 0; i < length; i++)
        {
            weighted[i] *= chirp[i];
        }

        transform.Inverse(weighted);
        var taps = spare.Length == lags ? spare : new double[lags];
        for (var lag = 1 - span; lag < span; lag++)
        {
            taps[lag < 0 ? lag + lags : lag] = (weighted[lag + span - 1] * Chirp(lag)).Real;
        }

        return taps;
    }

    /// <summary>exp(jπ index² d/T). The exponent is reduced by whole periods first, to keep its digits.</summary>
    private Complex Chirp(long index)
    {
        var (sin, cos) = double.SinCosPi((double)(index * index) % (2 * binsPerTurn) / binsPerTurn);
        return new Complex(cos, sin);
    }
}
