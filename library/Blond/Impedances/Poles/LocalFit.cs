namespace Blond;

/// <summary>Fits a few poles and a parabola to a stretch of an impedance, by vector fitting (Gustavsen and Semlyen, 1999).</summary>
/// <param name="frequencies">Rising, in Hz.</param>
/// <param name="values">Z in Ω.</param>
/// <param name="leastHalfWidth">The narrowest pole, in Hz, that the table can show at a frequency.</param>
internal sealed class LocalFit(double[] frequencies, Complex[] values, Func<double, double> leastHalfWidth)
{
    private const int Relocations = 5;
    private const int RootIterations = 30;

    /// <summary>The norm in Ω of what these poles and the best parabola leave.</summary>
    public double Misfit(Pole[] poles)
    {
        var left = Column(i => values[i]);
        foreach (var pole in poles)
        {
            pole.Mode.Subtract(frequencies, left);
        }

        return LeastSquares.Solve([.. Parabola()], left).Misfit;
    }

    /// <summary>As many poles, moved to where they fit best. They are not finite if the fit has broken down.</summary>
    public Pole[] Improve(Pole[] poles)
    {
        for (var round = 0; round < Relocations; round++)
        {
            // The mirror images are far away, so those of the round before will do.
            Complex[] target = [.. values];
            foreach (var pole in poles)
            {
                for (var i = 0; i < target.Length; i++)
                {
                    target[i] -= pole.Mirror(frequencies[i]);
                }
            }

            var places = Relocate(Array.ConvertAll(poles, pole => pole.Place), target);
            if (!places.All(Complex.IsFinite))
            {
                return Array.ConvertAll(places, place => new Pole(place, Complex.NaN));
            }

            places = Array.ConvertAll(places, Decaying);
            var residues = LeastSquares.Solve([.. places.Select(Fraction), .. Parabola()], target).Factors;
            poles = [.. places.Select((place, k) => new Pole(place, residues[k]))];
        }

        return poles;
    }

    /// <summary>The zeros of 1 + Σ weight/(f − place), by the iteration of Weierstrass.</summary>
    private static Complex[] Zeros(Complex[] places, Complex[] weights)
    {
        // Each zero is kept as its shift from a place, since a narrow pole moves by far less than its frequency.
        var shifts = Array.ConvertAll(weights, weight => -weight);
        for (var iteration = 0; iteration < RootIterations; iteration++)
        {
            for (var k = 0; k < places.Length; k++)
            {
                var value = shifts[k] + weights[k];
                var scale = Complex.One;
                for (var other = 0; other < places.Length; other++)
                {
                    if (other != k)
                    {
                        var distance = places[k] - places[other] + shifts[k];
                        value += shifts[k] * weights[other] / distance;
                        scale *= distance / (distance - shifts[other]);
                    }
                }

                shifts[k] -= value * scale;
            }
        }

        return [.. places.Zip(shifts, Complex.Add)];
    }

    /// <summary>Finds σ = 1 + Σ weight/(f − place) such that σZ has the same poles as σ. The zeros of σ are then the poles of Z.</summary>
    private Complex[] Relocate(Complex[] places, Complex[] target)
    {
        var fractions = Array.ConvertAll(places, Fraction);
        var ofWeights = Array.ConvertAll(fractions, fraction => Column(i => -target[i] * fraction[i]));
        var factors = LeastSquares.Solve([.. fractions, .. Parabola(), .. ofWeights], [.. target]).Factors;
        return Zeros(places, factors[^places.Length..]);
    }

    private Complex Decaying(Complex place) => new(place.Real, Math.Max(Math.Abs(place.Imaginary), leastHalfWidth(place.Real)));

    private Complex[] Fraction(Complex place) => Column(i => 1 / (frequencies[i] - place));

    private IEnumerable<Complex[]> Parabola()
    {
        var middle = frequencies[frequencies.Length / 2];
        yield return Column(_ => 1);
        yield return Column(i => frequencies[i] - middle);
        yield return Column(i => (frequencies[i] - middle) * (frequencies[i] - middle));
    }

    private Complex[] Column(Func<int, Complex> entry)
    {
        var column = new Complex[frequencies.Length];
        for (var i = 0; i < column.Length; i++)
        {
            column[i] = entry(i);
        }

        return column;
    }
}
