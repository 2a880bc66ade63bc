using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The drift of one arc, and a polynomial for it: Δt += ΔE · P(ΔE) for |ΔE| up to <see cref="Range"/>.</summary>
/// <remarks>Range and degree depend on the turn alone, never on the beam, or the bits would change with the number of threads.</remarks>
internal sealed class DriftMap
{
    /// <summary>The largest error of P, as a share of its largest value in the range.</summary>
    public const double Tolerance = 1e-11;

    private double wantedRange;

    public Arc Arc { get; private set; }

    /// <summary>1 for the linear drift; otherwise 4, 6 or 8.</summary>
    public int Terms { get; private set; }

    /// <summary>The coefficients of P, lowest power first.</summary>
    public double[] Powers { get; } = new double[ChebyshevFit.MostTerms];

    /// <summary>The same drift as x · Q(x), with x = ΔE · <see cref="Scale"/>: the coefficients of Q, which floats can hold, and zeros after them.</summary>
    public double[] ScaledPowers { get; } = new double[ChebyshevFit.MostTerms];

    /// <summary>In 1/eV.</summary>
    public double Scale { get; private set; }

    /// <summary>In eV. A particle beyond it needs <see cref="Remainders"/> as well.</summary>
    public double Range { get; private set; }

    /// <summary>Describes an arc. The polynomial covers <paramref name="range"/> in eV if eight terms allow it.</summary>
    /// <param name="arc">The design values.</param>
    /// <param name="drift">Which formula to follow.</param>
    /// <param name="range">The largest |ΔE| expected.</param>
    /// <param name="earlier">A map that may have the answer already, as it does at a constant energy.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(in Arc arc, Drift drift, double range, DriftMap earlier)
    {
        if (earlier.Terms != 0 && earlier.Arc == arc && earlier.wantedRange == range)
        {
            (Arc, wantedRange, Terms, Range, Scale) = (arc, range, earlier.Terms, earlier.Range, earlier.Scale);
            earlier.Powers.AsSpan().CopyTo(Powers);
            earlier.ScaledPowers.AsSpan().CopyTo(ScaledPowers);
            return;
        }

        if (drift == Drift.Linear)
        {
            (Terms, Range, Powers[0]) = (1, double.PositiveInfinity, arc.DriftPerEnergy);
        }
        else
        {
            Fit(arc, range);
        }

        var unit = Terms == 1 || Range == 0 ? 1 : Range;
        (Arc, wantedRange, Scale) = (arc, range, 1 / unit);
        for (var (i, power) = (0, unit); i < ScaledPowers.Length; i++, power *= unit)
        {
            // Terms that are mere rounding would be subnormal as floats, which is slow.
            ScaledPowers[i] = i < Terms && Math.Abs(Powers[i] * power) > 1e-14 * Math.Abs(Powers[0] * unit) ? Powers[i] * power : 0;
        }
    }

    /// <summary>The change of Δt in s by the formula itself; NaN if the particle has stopped.</summary>
    public double At(double deltaE) => Terms == 1 ? Arc.DriftPerEnergy * deltaE : Arc.ExactDrift(deltaE);

    /// <summary>For each ΔE in eV, writes what the polynomial leaves out of the exact drift, in s; NaN if the particle has stopped.</summary>
    /// <remarks>This is <see cref="Arc.ExactDrift"/> on vectors, with its divisions joined into one.</remarks>
    /// <returns>Whether any is NaN.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Remainders(ReadOnlySpan<Vector<double>> energies, Span<Vector<double>> remainders)
    {
        var arc = Arc;
        var one = Vector<double>.One;
        var designEnergy = new Vector<double>(arc.Energy);
        var mass = new Vector<double>(arc.Mass);
        var perEnergy = new Vector<double>(1 / arc.Energy);
        var perMomentumSquared = new Vector<double>(1 / (arc.Momentum * arc.Momentum));
        var perGammaSquared = mass * perEnergy * (mass * perEnergy);

        // Short loops, since one would hold more waiting operations than the processor has room for.
        for (var i = 0; i < energies.Length; i++)
        {
            // u is (1 + δ)² − 1.
            var u = energies[i] * (designEnergy + designEnergy + energies[i]) * perMomentumSquared;
            remainders[i] = Vector.SquareRoot(one + u);
        }

        for (var i = 0; i < energies.Length; i++)
        {
            var (deltaE, root) = (energies[i], remainders[i]);
            var energy = designEnergy + deltaE;
            var u = deltaE * (designEnergy + energy) * perMomentumSquared;
            var ofDelta = one + root;
            var ofSpeed = (energy * perEnergy + root) * root;
            var quotient = u / (ofDelta * ofSpeed);
            var delta = quotient * ofSpeed;
            var speed = -perGammaSquared * ofDelta * quotient;
            var path = delta * (new Vector<double>(arc.Alpha0) + delta * (new Vector<double>(arc.Alpha1) + delta * arc.Alpha2));
            var exact = arc.Duration * (path + speed + path * speed);
            remainders[i] = Vector.ConditionalSelect(Vector.GreaterThan(energy, mass), exact, new Vector<double>(double.NaN));
        }

        return SubtractPolynomial(energies, remainders);
    }

    /// <summary>Says whether any of the drifts is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool SubtractPolynomial(ReadOnlySpan<Vector<double>> energies, Span<Vector<double>> drifts)
    {
        // In pairs of terms, which halves the chain of operations that wait for each other.
        var powers = Powers.AsSpan(0, Terms);
        var sum = Vector<double>.Zero;
        for (var i = 0; i < energies.Length; i++)
        {
            var deltaE = energies[i];
            var square = deltaE * deltaE;
            var polynomial = Vector<double>.Zero;
            for (var power = powers.Length - 2; power >= 0; power -= 2)
            {
                var pair = Vector.MultiplyAddEstimate(new Vector<double>(powers[power + 1]), deltaE, new Vector<double>(powers[power]));
                polynomial = Vector.MultiplyAddEstimate(polynomial, square, pair);
            }

            var remainder = drifts[i] - deltaE * polynomial;
            drifts[i] = remainder;
            sum += remainder;
        }

        return double.IsNaN(Vector.Sum(sum));
    }

    private void Fit(in Arc arc, double range)
    {
        for (Range = range; Range > 1e-6 * range; Range /= 2)
        {
            // The error of such a fit is largest at the ends of its range.
            var (low, high) = (arc.ExactDrift(-Range) / -Range, arc.ExactDrift(Range) / Range);
            var allowed = Tolerance / 2 * Math.Max(Math.Abs(low), Math.Abs(high));
            for (Terms = 4; Terms <= ChebyshevFit.MostTerms; Terms += 2)
            {
                var powers = Powers.AsSpan(0, Terms);
                for (var i = 0; i < Terms; i++)
                {
                    var deltaE = ChebyshevFit.Node(i, Terms, -Range, Range);
                    powers[i] = arc.ExactDrift(deltaE) / deltaE;
                }

                ChebyshevFit.ToPowers(powers, -Range, Range);
                if (Math.Abs(ChebyshevFit.Evaluate(powers, -Range) - low) <= allowed && Math.Abs(ChebyshevFit.Evaluate(powers, Range) - high) <= allowed)
                {
                    return;
                }
            }
        }

        // Exactly at transition rounding can defeat every fit. Each particle then takes the formula itself.
        (Terms, Range) = (4, 0);
        Array.Clear(Powers);
    }
}
