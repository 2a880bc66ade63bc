using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The RF component of a profile, B = Σ W(c) y exp(i(ωc + Φ)), over the bin centres c.</summary>
/// <param name="Sum">B.</param>
/// <param name="Weighted">Σ W y, which |B| would be for point bunches in phase.</param>
/// <param name="Charge">Σ y inside the window.</param>
internal readonly record struct BeamPhasor(Complex Sum, double Weighted, double Charge)
{
    /// <summary>The wave is computed anew for each batch of so many bins, and within a batch it is turned by a table.</summary>
    private const int Batch = 64;

    /// <summary>|B|/Σ W y, from 0 for a coasting beam to 1.</summary>
    public double FormFactor => Weighted > 0 ? Sum.Magnitude / Weighted : 0;

    /// <param name="grid">The bins.</param>
    /// <param name="weights">The profile on them.</param>
    /// <param name="rf">ω and Φ.</param>
    /// <param name="window">W, or null for 1 everywhere.</param>
    /// <param name="shifts">What a cavity controller adds to the RF phase at each bin, as exp(i · shift); empty without one.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static BeamPhasor Of(BinGrid grid, ReadOnlySpan<double> weights, RfTerm rf, PhaseWindow? window, ReadOnlySpan<Complex> shifts)
    {
        // What the wave turns by over 0, 1, 2 … bins.
        Span<double> cosines = stackalloc double[Batch];
        Span<double> sines = stackalloc double[Batch];
        var step = Complex.FromPolarCoordinates(1, rf.AngularFrequency * grid.Width);
        var turned = Complex.One;
        for (var i = 0; i < Batch; i++, turned *= step)
        {
            cosines[i] = turned.Real;
            sines[i] = turned.Imaginary;
        }

        Span<double> scaled = stackalloc double[Batch];
        var rate = window?.Rate ?? 0;
        var heaviest = rate == 0 ? 0 : HeaviestCentre(grid, weights, window!);
        var sum = Complex.Zero;
        var weighted = 0.0;
        var charge = 0.0;
        foreach (var bins in grid.Layout.Windows)
        {
            var (first, end) = Seen(grid, bins, window);
            for (var start = first; start < end; start += Batch)
            {
                var time = grid.Centre(bins.Start + start);
                scoped var own = weights.Slice(bins.Offset + start, Math.Min(Batch, end - start));
                charge += Spans.Sum(own);
                if (rate != 0)
                {
                    Weigh(own, rate * (time - heaviest), rate * grid.Width, scaled);
                    own = scaled[..own.Length];
                }

                var inBatch = shifts.IsEmpty
                    ? new Complex(Spans.Dot(own, cosines), Spans.Dot(own, sines))
                    : ShiftedSum(own, cosines, sines, shifts[(bins.Offset + start)..]);
                sum += inBatch * Complex.FromPolarCoordinates(1, rf.AngularFrequency * time + rf.Phase);
                weighted += Spans.Sum(own);
            }
        }

        return new BeamPhasor(sum, weighted, charge);
    }

    /// <summary>How late the beam is against a synchronous phase, in rad from −π to π; 0 without a signal.</summary>
    public double PhaseFrom(double synchronousPhase) => Sum == Complex.Zero ? 0 : Math.IEEERemainder(Sum.Phase - synchronousPhase, Math.Tau);

    /// <summary>Writes each weight times exp(first + i · step). An empty bin stays empty, even where that overflows.</summary>
    private static void Weigh(ReadOnlySpan<double> weights, double first, double step, Span<double> scaled)
    {
        for (var i = 0; i < weights.Length; i++)
        {
            scaled[i] = weights[i] == 0 ? 0 : weights[i] * Math.Exp(first + i * step);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex ShiftedSum(
        ReadOnlySpan<double> weights, ReadOnlySpan<double> cosines, ReadOnlySpan<double> sines, ReadOnlySpan<Complex> shifts)
    {
        var real = 0.0;
        var imaginary = 0.0;
        for (var i = 0; i < weights.Length; i++)
        {
            real += weights[i] * (cosines[i] * shifts[i].Real - sines[i] * shifts[i].Imaginary);
            imaginary += weights[i] * (sines[i] * shifts[i].Real + cosines[i] * shifts[i].Imaginary);
        }

        return new Complex(real, imaginary);
    }

    /// <summary>The bins of a run whose centres lie in the window.</summary>
    private static (int First, int End) Seen(BinGrid grid, Window run, PhaseWindow? window) => window is null ? (0, run.Bins) : (
        (int)Math.Clamp(Math.Ceiling((window.Start - grid.Centre(run.Start)) / grid.Width), 0, run.Bins),
        (int)Math.Clamp(Math.Floor((window.End - grid.Centre(run.Start)) / grid.Width) + 1, 0, run.Bins));

    /// <summary>The centre in s of the filled bin of the greatest W. Counted from there, W can neither overflow nor vanish everywhere.</summary>
    private static double HeaviestCentre(BinGrid grid, ReadOnlySpan<double> weights, PhaseWindow window)
    {
        var windows = grid.Layout.Windows;
        for (var w = 0; w < windows.Length; w++)
        {
            var run = windows[window.Rate < 0 ? w : ^(w + 1)];
            var (first, end) = Seen(grid, run, window);
            var seen = weights.Slice(run.Offset + first, Math.Max(0, end - first));
            if ((window.Rate < 0 ? seen.IndexOfAnyExcept(0) : seen.LastIndexOfAnyExcept(0)) is >= 0 and var filled)
            {
                return grid.Centre(run.Start + first + filled);
            }
        }

        return 0;
    }
}
