using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>What lasting sources add to W in one mode μ of an even fill: (κ/T_b) Σ Z(ω)ΦΦ†/jω over ω = 2πn/T_b + offset + Ω.</summary>
/// <remarks>
/// Most lines are taken to first order in Ω, and shared among a few coarse lines as in <see cref="ImpedanceLines"/>.
/// A line on which Z bends within the reach of the synchrotron sidebands is sharp, and is read anew at each complex Ω.
/// </remarks>
internal sealed class SidebandSum
{
    private const long MostLines = 1 << 27;

    /// <summary>The bend of one line's part of W below which first order will do. It would change a rate by a twentieth of ε.</summary>
    private const double SharpFrom = 0.1 * SteadyFill.SlowestShare;

    private readonly ComplexMatrix level, slope;
    private readonly List<SharpLine> sharp = [];

    /// <param name="coupling">The fill and its sources.</param>
    /// <param name="coarse">The bunch and its spectra.</param>
    /// <param name="spacing">T_b in s.</param>
    /// <param name="offset">μω_0 in rad/s.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SidebandSum(FillCoupling coupling, CoarseLines coarse, double spacing, double offset)
    {
        var (basis, step) = (coarse.Basis, Math.Tau / spacing);
        var (strength, side) = (basis.Bunch.Strength / spacing, 2 * basis.Bunch.MeanFrequency);
        var (above, below) = (coarse.NewWeights(), coarse.NewWeights());
        foreach (var source in coupling.Lasting)
        {
            var highest = Math.Tau * Math.Min(coupling.HighestFor(basis), source.Highest);
            RequireFewLines(source, coupling.Fill.Period, highest / Math.Tau);
            for (var n = (long)Math.Ceiling((-highest - offset) / step); n * step + offset <= highest; n++)
            {
                var omega = n * step + offset;
                var (upper, lower) = (source.At(omega + side), source.At(omega - side));
                var bend = omega == 0 ? 0 : (upper + lower - 2 * source.At(omega)).Magnitude / Math.Abs(omega);
                var mostOfSpectra = basis.Mass * Math.Min(1, Math.Pow(omega * basis.Bunch.Matched.Line.Sigma, 2));
                if (Math.Abs(strength) * bend * mostOfSpectra > SharpFrom)
                {
                    sharp.Add(new SharpLine(source, omega, strength / new Complex(0, omega), basis.Transform(new Complex(0, omega))));
                }
                else
                {
                    coarse.Share(omega + side, strength * upper / new Complex(0, omega + side), above);
                    coarse.Share(omega - side, strength * lower / new Complex(0, omega - side), below);
                }
            }
        }

        var (atUpper, atLower) = (coarse.Matrix(above), coarse.Matrix(below));
        (level, slope) = (new ComplexMatrix(basis.Size, basis.Size), new ComplexMatrix(basis.Size, basis.Size));
        level.Add(0.5, atUpper);
        level.Add(0.5, atLower);
        slope.Add(1 / new Complex(0, 2 * side), atUpper);
        slope.Add(-1 / new Complex(0, 2 * side), atLower);
    }

    /// <exception cref="InputException">A source would be read at too many multiples of 1/period up to a frequency in Hz.</exception>
    public static void RequireFewLines(LineSource source, double period, double highest)
    {
        if (period * highest > MostLines)
        {
            throw new InputException(
                $"The {source.Name} would be read at {Format.Plain(period * highest, digits: 2)} lines up to {Format.Quantity(highest, "Hz", 3)}, " +
                $"and the limit is {Format.Plain(MostLines, digits: 2)}. Give it as resonators, with Wakefield.FitResonators, " +
                $"or set MaxFrequency in ModeOptions to at most {Format.Quantity(MostLines / period, "Hz", 2)}.");
        }
    }

    /// <summary>Its part of W, for s = jΩ in 1/s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ComplexMatrix At(Complex rate)
    {
        var sum = level.Copy();
        sum.Add(rate, slope);
        foreach (var (source, omega, factor, spectrum) in sharp)
        {
            sum.AddOuter(factor * source.At(omega - Complex.ImaginaryOne * rate), spectrum, spectrum);
        }

        return sum;
    }

    /// <summary>How far W may be off at s in 1/s, since a source on a sharp line is continued from the real axis only to first order.</summary>
    public IEnumerable<(LineSource Source, double Error)> Errors(Complex rate)
    {
        foreach (var (source, omega, factor, spectrum) in sharp.Where(line => line.Source.OffAxis is null))
        {
            var middle = omega + rate.Imaginary;
            var bend = source.At(middle + rate.Real) + source.At(middle - rate.Real) - 2 * source.At(middle);
            yield return (source, (factor * bend).Magnitude / 2 * spectrum.Sum(value => value.Square()));
        }
    }

    /// <summary>A line at ω in rad/s, whose part of W is Factor · Z · ΦΦ†.</summary>
    private sealed record SharpLine(LineSource Source, double Omega, Complex Factor, Complex[] Spectrum);
}

/// <summary>Evenly spaced lines of both signs, with the spectra of a bunch's functions on them.</summary>
internal sealed class CoarseLines
{
    private readonly double period;

    /// <summary>The lines run from −last to last.</summary>
    private readonly int last;

    private readonly ComplexMatrix spectra, mirrored;

    /// <param name="basis">The bunch and its functions.</param>
    /// <param name="highest">The highest frequency in Hz that will be shared among the lines.</param>
    public CoarseLines(BunchBasis basis, double highest)
    {
        Basis = basis;
        period = ImpedanceLines.Oversampling * basis.Bunch.Length;
        last = (int)(highest * period) + LineStencil.Size;
        spectra = basis.Spectra(period, last + 1);
        mirrored = spectra.Conjugate();
    }

    public BunchBasis Basis { get; }

    public Complex[] NewWeights() => new Complex[2 * last + 1];

    /// <summary>Shares the weight of a line at ω in rad/s among the weights of these lines.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Share(double omega, Complex weight, Complex[] weights)
    {
        Span<double> shares = stackalloc double[LineStencil.Size];
        var first = last + LineStencil.Share(omega * period / Math.Tau, shares);
        for (var i = 0; i < shares.Length; i++)
        {
            weights[first + i] += shares[i] * weight;
        }
    }

    /// <summary>Σ weight · ΦΦ†.</summary>
    public ComplexMatrix Matrix(Complex[] weights)
    {
        var sum = new ComplexMatrix(Basis.Size, Basis.Size);
        for (var line = 1; line <= last; line++)
        {
            sum.AddOuter(weights[last + line], spectra.Row(line), spectra.Row(line));
            sum.AddOuter(weights[last - line], mirrored.Row(line), mirrored.Row(line));
        }

        return sum;
    }
}
