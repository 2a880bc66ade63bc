namespace Blond;

/// <summary>The rates in 1/s at which intra-beam scattering makes the amplitudes of a bunch grow, in one ring.</summary>
internal sealed class ScatteringRates(Ring ring)
{
    private readonly RingAverage average = RingAverage.Of(ring);

    public OpticsNodes Nodes => average.Nodes;

    /// <summary>Quickly, and within about 0.05% of <see cref="Exact"/>.</summary>
    public Planes At(in RingState state, in ScatteredBunch bunch) =>
        Factor(state, bunch) * average.Interpolated(bunch.Emittances, bunch.SpreadIn(state), state.Gamma);

    public Planes Exact(in RingState state, in ScatteredBunch bunch) =>
        Factor(state, bunch) * average.Exact(bunch.Emittances, bunch.SpreadIn(state), state.Gamma);

    /// <summary>N r²/(ε_x ε_y σ_δ ℓ) in 1/s, to which the rates and the Touschek loss are proportional.</summary>
    public double Density(in RingState state, in ScatteredBunch bunch)
    {
        var radius = ring.Species.ClassicalRadius;
        return bunch.Intensity * radius * radius / (bunch.Emittances.X * bunch.Emittances.Y * bunch.SpreadIn(state) * bunch.Length);
    }

    /// <summary>Λ: the user's, or the logarithm of the largest impact parameter over the smallest.</summary>
    public double CoulombLog(in RingState state, in ScatteredBunch bunch)
    {
        if (ring.Scattering?.CoulombLog is { } given)
        {
            return given;
        }

        var (mass, spread) = (ring.Species.Mass, bunch.SpreadIn(state));
        var sigmaX = Size(Nodes.MeanX, bunch.Emittances.X, spread);
        var sigmaY = Size(Nodes.MeanY, bunch.Emittances.Y, spread);
        var sigmaZ = state.Beta * Constants.SpeedOfLight * bunch.Length;
        var density = bunch.Intensity / (8 * Math.PI * Math.Sqrt(Math.PI) * sigmaX * sigmaY * sigmaZ);
        var temperature = state.Momentum * state.Momentum / mass * bunch.Emittances.X / Nodes.MeanX.Beta;
        var coupling = ring.Species.ClassicalRadius * mass;

        var debyeLength = Math.Sqrt(temperature / (4 * Math.PI * density * coupling));
        var closestApproach = coupling / temperature;
        var wavelength = Constants.HbarC / (2 * Math.Sqrt(temperature * mass));
        var logarithm = Math.Log(Math.Min(sigmaX, debyeLength) / Math.Max(closestApproach, wavelength));
        return logarithm > 0 ? logarithm : throw TooCold(logarithm, bunch.Emittances, state);
    }

    private static double Size((double Beta, double Dispersion) mean, double emittance, double spread) =>
        Math.Sqrt(emittance * mean.Beta + mean.Dispersion * mean.Dispersion * spread * spread);

    private static InputException TooCold(double logarithm, Emittances emittances, in RingState state) => new(
        $"At {state.Instant} the Coulomb logarithm is {Format.Plain(logarithm, digits: 3)}, so the bunch is too cold and dense for the " +
        $"theory of scattering. Check its emittances of {Format.Quantity(emittances.X, "m", 3)} and {Format.Quantity(emittances.Y, "m", 3)}, " +
        "or give the scattering a CoulombLog.");

    private double Factor(in RingState state, in ScatteredBunch bunch)
    {
        var betaGamma = state.Beta * state.Gamma;
        var square = betaGamma * betaGamma;
        return Density(state, bunch) * CoulombLog(state, bunch) / (24 * Math.PI * square * square);
    }
}
