namespace Blond;

/// <summary>Particles from several minima of another ring's potential, as after a splitting. No one centre stands for them, so the buckets that receive them decide where they go.</summary>
/// <remarks>Their times count from their mean.</remarks>
internal sealed record UncentredParticles : GivenParticles
{
    /// <summary>Below this form factor at the new RF's frequency, the particles have no phase of their own.</summary>
    private const double LeastFormFactor = 0.2;

    public UncentredParticles(ValueList<double> deltaT, ValueList<double> deltaE) : base(deltaT, deltaE, aboutCentre: true)
    {
    }

    /// <summary>Whether times in s come in parts whose distances are no multiples of an RF period in s.</summary>
    public static bool LieBetweenBuckets(ValueList<double> times, double period)
    {
        // Short parts that lie a half, a third or a quarter of a period apart cancel at the RF's frequency, and add up at that multiple of it.
        var formFactor = Spectrum(times, period).Magnitude;
        return formFactor < 0.5 && Enumerable.Range(2, 3).Any(multiple => Spectrum(times, period / multiple).Magnitude > formFactor + 0.4);
    }

    public override void RequireFit(FrozenTurn turn, Well? well)
    {
        base.RequireFit(turn, well);
        if (LieBetweenBuckets(DeltaT, turn.RfPeriod))
        {
            throw new InputException(
                $"The bunch comes in parts whose distances are no multiples of the new ring's RF period of {Format.Quantity(turn.RfPeriod, "s", 4)}, so they cannot all lie in buckets. " +
                "Check the harmonics and the circumferences, or place the particles yourself with Distribution.Particles(deltaT, deltaE).");
        }
    }

    /// <summary>Gives the particles the phase of the bucket's centre, and puts the middle one of their parts into that bucket.</summary>
    protected override double Shift(Well well)
    {
        var period = well.Turn.RfPeriod;
        var spectrum = Spectrum(DeltaT, period);
        if (spectrum.Magnitude < LeastFormFactor)
        {
            return well.Center;
        }

        var centre = spectrum.Phase / Math.Tau * period;
        var counts = DeltaT.CountBy(time => Math.Round((time - centre) / period)).ToArray();
        var most = counts.Max(bucket => bucket.Value);
        double[] filled = [.. counts.Where(bucket => bucket.Value >= most / 2.0).Select(bucket => bucket.Key).Order()];
        return well.Center - centre - filled[(filled.Length - 1) / 2] * period;
    }

    /// <summary>The mean of exp(2πi Δt/period), for a period in s.</summary>
    private static Complex Spectrum(ValueList<double> times, double period)
    {
        var sum = Complex.Zero;
        foreach (var time in times.Span)
        {
            var (sin, cos) = double.SinCosPi(2 * time / period);
            sum += new Complex(cos, sin);
        }

        return sum / times.Count;
    }
}
