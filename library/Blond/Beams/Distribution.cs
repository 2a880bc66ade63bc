namespace Blond;

/// <summary>How a bunch fills phase space.</summary>
/// <remarks>
/// The matched families are functions of X = H, or with <c>inAction</c> of the area X = ε(H) inside the orbit. They are stationary in the
/// bucket, with the potential-well distortion by their own induced voltage when the ring has impedance.
/// </remarks>
public abstract record Distribution
{
    private protected Distribution()
    {
    }

    /// <summary>Matched: the equilibrium of a ring with radiation or diffusion, a Gaussian in H with the natural energy spread. With impedance it solves Haïssinski's equation.</summary>
    /// <remarks>The ring's scattering and beamstrahlung add to that spread.</remarks>
    public static Distribution Haissinski { get; } = new RadiationEquilibrium();

    /// <summary>Matched, with the density (1 − X/X0)^exponent. An exponent of ½ gives a parabolic line density; it must be above −1.</summary>
    public static Distribution Binomial(double exponent, BunchSize size, bool inAction = false) => new BinomialFamily(exponent, size, inAction);

    /// <summary>Matched, with the density exp(−2X/X0), cut at the separatrix.</summary>
    public static Distribution Gaussian(BunchSize size, bool inAction = false) => new GaussianFamily(size, inAction);

    /// <summary>Matched, with a constant density out to an orbit.</summary>
    public static Distribution Waterbag(BunchSize size) => new BinomialFamily(0, size, inAction: false);

    /// <summary>Matched, with your own density as a function of X/X0 from 0 to 1, in any unit. It is zero beyond, and must be pure.</summary>
    public static Distribution Of(Func<double, double> density, BunchSize size, bool inAction = false) => new UserFamily(density, size, inAction);

    /// <summary>Matched, from a measured line density in any unit at rising times in s, by Abel inversion. Its peak is moved to the centre of the well.</summary>
    /// <remarks>One half of a profile fixes the distribution; by default the results of both halves are averaged. Smooth a noisy profile first.</remarks>
    public static Distribution FromLineDensity(IEnumerable<double> times, IEnumerable<double> density, ProfileHalf half = ProfileHalf.Both) =>
        new MeasuredLineDensity(new(times), new(density), half);

    /// <summary>Matched, from one frame of measured or recorded profiles, as from a line density at its times.</summary>
    /// <param name="profiles">A table with the columns <c>turn</c>, <c>dt</c> and <c>density</c>.</param>
    /// <param name="turn">The frame's turn.</param>
    public static Distribution FromLineDensity(Table profiles, long turn)
    {
        var frame = Require.Given(profiles, "The table of profiles").Where("turn", turn);
        if (frame.RowCount == 0)
        {
            var nearest = profiles["turn"].DefaultIfEmpty(double.NaN).MinBy(other => Math.Abs(other - turn));
            throw new InputException(Invariant($"The profiles have no frame at turn {turn}. The nearest is at turn {nearest}."));
        }

        return FromLineDensity(frame["dt"], frame["density"]);
    }

    /// <summary>Not matched: independent normal distributions about the bucket's centre.</summary>
    /// <param name="sigmaT">σ_t in s.</param>
    /// <param name="sigmaE">σ_E in eV; by default that of the orbit through ±σ_t.</param>
    /// <param name="insideBucket">Whether particles outside the separatrix are drawn again, which lowers both spreads.</param>
    public static Distribution BiGaussian(double sigmaT, double? sigmaE = null, bool insideBucket = false) => new BiGaussianCloud(sigmaT, sigmaE, insideBucket);

    /// <summary>Not matched: a debunched beam, uniform in time around the ring.</summary>
    /// <param name="sigmaE">σ_E in eV, which may be 0.</param>
    /// <param name="parabolic">Whether ΔE follows a parabola, of half-width √5 σ_E, instead of a normal distribution.</param>
    /// <param name="start">The earliest Δt in s.</param>
    /// <param name="end">The latest Δt in s; by default a revolution period after the start.</param>
    public static Distribution Coasting(double sigmaE, bool parabolic = false, double start = 0, double? end = null) => new CoastingBeam(sigmaE, parabolic, start, end);

    /// <summary>Not matched: a density in phase space, such as a tomogram from tomography, uniform within each cell.</summary>
    /// <param name="times">The evenly spaced centres of the cells, as absolute Δt in s.</param>
    /// <param name="energies">Their evenly spaced centres in ΔE, in eV.</param>
    /// <param name="density">The weights, as <c>density[time, energy]</c>, in any unit. Negative ones count as zero, and are refused above 1% of the total.</param>
    public static Distribution FromDensity(IEnumerable<double> times, IEnumerable<double> energies, double[,] density) => new Tomogram(new(times), new(energies), density);

    /// <summary>Not matched: these particles, with absolute Δt in s and ΔE in eV. They set the number of macroparticles.</summary>
    public static Distribution Particles(IEnumerable<double> deltaT, IEnumerable<double> deltaE) => new GivenParticles(new(deltaT), new(deltaE), aboutCentre: false);
}

/// <summary>Which part of a measured profile is inverted.</summary>
public enum ProfileHalf
{
    /// <summary>The mean of the distributions from the two halves.</summary>
    Both,

    /// <summary>The head of the bunch, before the peak.</summary>
    Early,

    /// <summary>The tail of the bunch, after the peak.</summary>
    Late,
}
