namespace Blond;

/// <summary>U = −(sgn η/T) ∫ (qV − G) dΔt in eV, as a function of x = Δt − Origin, with U(0) = 0.</summary>
/// <remarks>Counting from an origin inside the bucket keeps the digits of a short bunch far down the ring.</remarks>
internal sealed class Potential
{
    private readonly (double Amplitude, double Frequency, double Sin, double Cos)[] terms;
    private readonly SampledKick[] induced;
    private readonly double inducedAtOrigin;

    public Potential(FrozenTurn turn, double origin, SampledKick[] induced)
    {
        Turn = turn;
        Origin = origin;
        this.induced = induced;
        Scale = -turn.Kinetic.Sign / turn.State.RevolutionPeriod;
        terms = Array.ConvertAll(turn.Rf, term =>
        {
            var (sin, cos) = Math.SinCos(Math.FusedMultiplyAdd(term.AngularFrequency, origin, term.Phase));
            return (term.Amplitude, term.AngularFrequency, sin, cos);
        });
        inducedAtOrigin = induced.Sum(kick => kick.Integral(origin, 0));
    }

    public FrozenTurn Turn { get; }

    /// <summary>The Δt in s at which x = 0.</summary>
    public double Origin { get; }

    /// <summary>−sgn η/T in 1/s, which turns the integral of a kick into U.</summary>
    public double Scale { get; }

    /// <summary>d²U/dx² in eV/s² if all RF systems were to focus at their steepest.</summary>
    public double MostCurvature => Math.Abs(Scale) * terms.Sum(term => Math.Abs(term.Amplitude) * term.Frequency);

    /// <summary>The same potential about another origin.</summary>
    public Potential About(double origin) => new(Turn, origin, induced);

    public double At(double x)
    {
        var integral = -Turn.EnergyNeeded * x - inducedAtOrigin;
        foreach (var term in terms)
        {
            // cos θ − cos(θ + ωx) as a product, which does not cancel near the origin.
            var (sin, cos) = Math.SinCos(term.Frequency * x / 2);
            integral += 2 * term.Amplitude / term.Frequency * sin * (term.Sin * cos + term.Cos * sin);
        }

        foreach (var kick in induced)
        {
            integral += kick.Integral(Origin, x);
        }

        return Scale * integral;
    }

    /// <summary>dU/dx in eV/s.</summary>
    public double Slope(double x)
    {
        var net = -Turn.EnergyNeeded;
        foreach (var term in terms)
        {
            var (sin, cos) = Math.SinCos(term.Frequency * x);
            net += term.Amplitude * (term.Sin * cos + term.Cos * sin);
        }

        foreach (var kick in induced)
        {
            net += kick.At(Origin, x);
        }

        return Scale * net;
    }

    /// <summary>d²U/dx² at the origin, in eV/s².</summary>
    /// <remarks>The induced voltage enters by a central difference over one bin each way.</remarks>
    public double Curvature()
    {
        var rfSlope = terms.Sum(term => term.Amplitude * term.Frequency * term.Cos);
        var inducedSlope = induced.Sum(InducedSlope);
        return Scale * (rfSlope + inducedSlope);
    }

    /// <summary>Every minimum and maximum between two values of x, in order.</summary>
    public List<Extremum> Extrema(double from, double to)
    {
        var nodes = SearchNodes(from, to);
        List<Extremum> extrema = [];
        var rising = Slope(from) > 0;
        for (var i = 1; i < nodes.Count; i++)
        {
            var risesAtNode = Slope(nodes[i]) > 0;
            if (risesAtNode != rising)
            {
                // A slope that is not a number gives a level that is none either, which the search for wells refuses.
                var x = Roots.Nearest(Slope, nodes[i - 1], nodes[i]);
                extrema.Add(new Extremum(x, At(x), IsMaximum: rising));
                rising = risesAtNode;
            }
        }

        return extrema;
    }

    private double InducedSlope(SampledKick kick) =>
        (kick.At(Origin, kick.Width) - kick.At(Origin, -kick.Width)) / (2 * kick.Width);

    /// <summary>Rising values of x: an even grid that resolves the highest harmonic, and the induced kicks' samples.</summary>
    private List<double> SearchNodes(double from, double to)
    {
        const int samplesPerPeriod = 64;
        const int mostMultiple = 1_000_000;
        var highestFrequency = terms.Max(term => term.Frequency);
        Require.AtMost(
            (long)(highestFrequency / Turn.Main.AngularFrequency),
            mostMultiple,
            "The highest RF frequency over the lowest",
            "Give each system its harmonic number, not its frequency.");

        var steps = (int)Math.Ceiling(samplesPerPeriod * (to - from) * highestFrequency / Math.Tau);
        List<double> nodes = [.. Enumerable.Range(0, steps + 1).Select(step => double.Lerp(from, to, (double)step / steps))];
        var inducedNodes = induced.SelectMany(kick => kick.Nodes(Origin));
        nodes.AddRange(inducedNodes.Where(x => x > from && x < to));
        nodes.Sort();
        return nodes;
    }
}

/// <summary>A turning point of the potential: x in s and U in eV.</summary>
internal readonly record struct Extremum(double X, double Level, bool IsMaximum);
