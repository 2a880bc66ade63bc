namespace Blond;

/// <summary>K of H = K(w) + U(Δt), in eV: the integral of the drift over w, the distance in ΔE from a stable energy.</summary>
/// <remarks>
/// With a linear drift K is the parabola A w². The higher orders of the slip factor make it lopsided, and give it a maximum
/// where the drift changes its sign. No orbit about this stable energy passes such a maximum.
/// </remarks>
internal sealed class KineticTerm
{
    // The skew is the share of a bucket's height by which the higher orders move its rim.
    // Up to NegligibleSkew, K is the parabola, which has closed forms. From there to FullSkew
    // the higher orders fade in, so that nothing jumps along a ramp or in a search.
    private const double NegligibleSkew = 0.0035;
    private const double FullSkew = 0.005;

    /// <summary>The share of the kinetic energy, on each side, over which the drift is fitted and orbits are followed.</summary>
    private const double Span = 0.5;

    /// <summary>The coefficients of K/w², lowest power of w first.</summary>
    private readonly double[] powers;

    /// <summary>The coefficients of K′/w, in the same order.</summary>
    private readonly double[] slopePowers;

    // The ends of the range of w in which K rises away from 0, in eV.
    private readonly double lowEnd = double.NegativeInfinity;
    private readonly double highEnd = double.PositiveInfinity;

    /// <summary>The |w| in eV up to which the coefficients hold.</summary>
    private readonly double span;

    /// <summary>The ends of the range of w that orbits stay in, in eV.</summary>
    /// <remarks>They are <see cref="lowEnd"/> and <see cref="highEnd"/>, except in an <see cref="Enclosing"/> term.</remarks>
    private (double Low, double High) rims = (double.NegativeInfinity, double.PositiveInfinity);

    private KineticTerm(int sign, double[] powers, double span)
    {
        this.span = span;
        Sign = sign;
        this.powers = powers;
        slopePowers = [.. powers.Select((power, order) => (order + 2) * power)];
        if (IsParabola)
        {
            return;
        }

        OtherStableEnergies = [.. Reversals(-span), .. Reversals(span)];
        lowEnd = OtherStableEnergies.Where(energy => energy < 0).DefaultIfEmpty(-span).Max();
        highEnd = OtherStableEnergies.Where(energy => energy > 0).DefaultIfEmpty(span).Min();
        rims = (lowEnd, highEnd);
    }

    /// <summary>The sign of the slip factor at the stable energy.</summary>
    public int Sign { get; }

    /// <summary>A = |η|/(2β²E) at the stable energy, in 1/eV.</summary>
    public double Coefficient => powers[0];

    public bool IsParabola => powers.Length == 1;

    /// <summary>The highest K in eV that an orbit can reach.</summary>
    public double Limit => IsParabola ? double.PositiveInfinity : Math.Min(Polynomial(rims.Low), Polynomial(rims.High));

    /// <summary>Each w in eV at which the drift is the same as at 0, so that buckets lie there too.</summary>
    public double[] OtherStableEnergies { get; } = [];

    /// <summary>The term of a linear drift.</summary>
    public static KineticTerm Parabola(in RingState state) =>
        new(Math.Sign(state.SlipFactor), [Math.Abs(state.SlipFactor) / (2 * state.Beta * state.Momentum)], span: 0);

    /// <summary>The term of the exact drift, about the energy that keeps pace with the RF.</summary>
    /// <param name="state">The design particle.</param>
    /// <param name="centre">That ΔE, in eV.</param>
    /// <param name="depth">The most that U can rise within a bucket, in eV.</param>
    public static KineticTerm Of(in RingState state, double centre, double depth)
    {
        var parabola = Parabola(state);
        var height = Math.Sqrt(depth / parabola.Coefficient);
        if (!(height > 0 && double.IsFinite(height + centre)))
        {
            return parabola;
        }

        var arc = WholeTurn(state);
        var reach = Math.Min(height, Span * (state.Energy + centre - state.Mass));
        double SkewAt(double offset)
        {
            // Simpson's rule, which is exact for α0, α1 and α2.
            var drift = 4 * arc.ExactDrift(centre + offset / 2) + arc.ExactDrift(centre + offset) - 5 * arc.ExactDrift(centre);
            var exact = parabola.Sign * drift * offset / (6 * arc.Duration);
            return Math.Abs(exact / parabola.At(offset) - 1) / 2;
        }

        var skew = Math.Max(SkewAt(-reach), SkewAt(reach));
        if (skew <= NegligibleSkew)
        {
            return parabola;
        }

        var (sign, exactPowers, span) = Fit(state, centre);
        var share = Math.Min(1, (skew - NegligibleSkew) / (FullSkew - NegligibleSkew));
        double[] faded = [.. exactPowers.Select(power => share * power)];
        faded[0] += (1 - share) * parabola.Coefficient;
        return new KineticTerm(sign, faded, span);
    }

    /// <summary>The term of the exact drift about any ΔE in eV, however small its higher orders are.</summary>
    public static KineticTerm About(in RingState state, double centre)
    {
        var (sign, powers, span) = Fit(state, centre);
        return new KineticTerm(sign, powers, span);
    }

    /// <summary>The term of the orbits that go round several stable energies; null if there are none.</summary>
    /// <remarks>
    /// There are such orbits if K rises again beyond a maximum, as α2 can make it. The term says which particles are held.
    /// Its <see cref="Range"/> is still that around this stable energy, whose K must be the lowest of them.
    /// </remarks>
    public KineticTerm? Enclosing()
    {
        if (OtherStableEnergies.Length < 2)
        {
            return null;
        }

        var outer = (KineticTerm)MemberwiseClone();
        outer.rims.Low = OtherStableEnergies.Where(energy => energy < 0).Append(-span).MaxBy(Polynomial);
        outer.rims.High = OtherStableEnergies.Where(energy => energy > 0).Append(span).MaxBy(Polynomial);
        var isLowest = OtherStableEnergies.All(energy => outer.At(energy) > -1e-3 * Limit);
        return isLowest && outer.Limit > Limit ? outer : null;
    }

    /// <summary>K in eV at w in eV; infinite beyond a maximum, where the orbits belong to other buckets.</summary>
    public double At(double offset)
    {
        if (IsParabola)
        {
            return Coefficient * offset * offset;
        }

        return offset >= rims.Low && offset <= rims.High ? Polynomial(offset) : double.PositiveInfinity;
    }

    /// <summary>The two w in eV at which K has a value in eV. A negative value counts as 0.</summary>
    public (double Low, double High) Range(double value)
    {
        var reach = Math.Sqrt(Math.Max(0, value) / Coefficient);
        return (Offset(-reach), Offset(reach));
    }

    /// <summary>The distance in eV between the ends of <see cref="Range"/>.</summary>
    public double Width(double value)
    {
        var (low, high) = Range(value);
        return high - low;
    }

    /// <summary>How slowly an orbit passes a Δt at which K has this value in eV.</summary>
    /// <returns>The time that it takes there, both ways together, as a multiple of the time in the parabola.</returns>
    public double Slowness(double value)
    {
        var reach = Math.Sqrt(value / Coefficient);
        return (Map(-reach).Stretch + Map(reach).Stretch) / 2;
    }

    /// <summary>The w in eV at which K is A s², on the side of s.</summary>
    public double Offset(double parabolic) => Map(parabolic).Offset;

    /// <summary>From s in eV, in which K is the parabola A s², to w in eV and dw/ds.</summary>
    public (double Offset, double Stretch) Map(double parabolic)
    {
        const int mostSteps = 60;
        if (IsParabola || parabolic == 0)
        {
            return (parabolic, 1);
        }

        // Newton's method on s(w), which rises all the way to the end. A step that leaves the bracket halves it instead.
        var (low, high) = parabolic < 0 ? (lowEnd, 0.0) : (0.0, highEnd);
        var offset = parabolic > low && parabolic < high ? parabolic : (low + high) / 2;
        var stretch = 1.0;
        for (var step = 0; step < mostSteps; step++)
        {
            var ratio = Math.Sqrt(ChebyshevFit.Evaluate(powers, offset) / Coefficient);
            var miss = offset * ratio - parabolic;
            stretch = 2 * Coefficient * ratio / ChebyshevFit.Evaluate(slopePowers, offset);
            if (miss < 0)
            {
                low = offset;
            }
            else
            {
                high = offset;
            }

            var next = offset - miss * stretch;
            var isInside = next >= low && next <= high;
            if (Math.Abs(miss) <= 1e-9 * Math.Abs(parabolic))
            {
                return (isInside ? next : offset, stretch);
            }

            offset = isInside ? next : (low + high) / 2;
        }

        return (offset, stretch);
    }

    private static Arc WholeTurn(in RingState state) =>
        new(state.RevolutionPeriod, state.Energy, state.Momentum, state.Mass, state.Alpha0, state.Alpha1, state.Alpha2);

    /// <summary>The sign of the slip factor, the coefficients of K/w², and the |w| in eV up to which they hold.</summary>
    private static (int Sign, double[] Powers, double Span) Fit(in RingState state, double centre)
    {
        var arc = WholeTurn(state);
        var span = Span * (state.Energy + centre - state.Mass);
        var driftAtCentre = arc.ExactDrift(centre);
        var step = 1e-5 * span;
        var slope = centre == 0
            ? arc.DriftPerEnergy
            : (arc.ExactDrift(centre + step) - arc.ExactDrift(centre - step)) / (2 * step);

        // The slope is kept out of the fit, since near transition it is smaller than the fit's error.
        double Bend(double offset) => ((arc.ExactDrift(centre + offset) - driftAtCentre) / offset - slope) / offset;
        double[] driftPowers = [slope, .. ChebyshevFit.Of(Bend, -span, span, ChebyshevFit.MostTerms)];
        var sign = Math.Sign(slope);
        return (sign, [.. driftPowers.Select((power, order) => sign * power / ((order + 2) * arc.Duration))], span);
    }

    private double Polynomial(double offset) => offset * offset * ChebyshevFit.Evaluate(powers, offset);

    /// <summary>The zeros of K′ between 0 and an end in eV.</summary>
    /// <remarks>They are looked for in steps of a fixed ratio, since they may lie at any scale.</remarks>
    private IEnumerable<double> Reversals(double end)
    {
        const int steps = 96;
        const double ratio = 1.12;
        double Slope(double offset) => ChebyshevFit.Evaluate(slopePowers, offset);
        var inner = 0.0;
        var outer = end / Math.Pow(ratio, steps);
        for (var step = 0; step <= steps; step++)
        {
            var risesAtInner = Slope(inner) > 0;
            var risesAtOuter = Slope(outer) > 0;
            if (risesAtInner != risesAtOuter)
            {
                yield return Roots.Between(Slope, inner, outer);
            }

            inner = outer;
            outer *= ratio;
        }
    }
}
