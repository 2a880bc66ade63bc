using System.Runtime.CompilerServices;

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

    /// <summary>The same for a bunch that loses so many eV more in a turn.</summary>
    public Potential WithLoss(double loss) => new(Turn.WithLoss(loss), Origin, induced);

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
    /// <remarks>The slope is looked at on an even grid, and at the samples of the induced kicks, except where it is far from zero.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<Extremum> Extrema(double from, double to)
    {
        var steps = SearchSteps(from, to);
        double GridNode(int step) => double.Lerp(from, to, (double)step / steps);

        // The slope changes by no more than these: through the RF in one step, and through the induced kicks in any distance.
        var mostPerStep = MostCurvature * (to - from) / steps;
        var swing = Math.Abs(Scale) * induced.Sum(kick => kick.Highest - kick.Lowest);

        List<Extremum> extrema = [];
        List<double> nodes = [];
        var previous = from;
        var slope = Slope(from);
        for (var step = 0; step < steps;)
        {
            var stepsOfOneSign = (0.99 * Math.Abs(slope) - swing) / mostPerStep;
            var keepsSign = stepsOfOneSign >= 1;
            step += keepsSign ? (int)Math.Min(stepsOfOneSign, steps - step) : 1;
            nodes.Clear();
            for (var i = 0; i < induced.Length && !keepsSign; i++)
            {
                induced[i].AddNodes(Origin, previous, GridNode(step), nodes);
            }

            // The samples of one kick are in order already.
            if (induced.Length > 1)
            {
                nodes.Sort();
            }

            nodes.Add(GridNode(step));
            foreach (var node in nodes)
            {
                var wasRising = slope > 0;
                slope = Slope(node);
                if (slope > 0 != wasRising)
                {
                    // A slope that is not a number gives a level that is none either, which the search for wells refuses.
                    var x = Roots.Nearest(Slope, previous, node);
                    extrema.Add(new Extremum(x, At(x), IsMaximum: wasRising));
                }

                previous = node;
            }
        }

        return extrema;
    }

    private double InducedSlope(SampledKick kick) =>
        (kick.At(Origin, kick.Width) - kick.At(Origin, -kick.Width)) / (2 * kick.Width);

    /// <summary>The steps of an even grid between two values of x that resolves the highest harmonic.</summary>
    private int SearchSteps(double from, double to)
    {
        const int samplesPerPeriod = 64;
        const int mostMultiple = 1_000_000;
        var highestFrequency = terms.Max(term => term.Frequency);
        Require.AtMost(
            (long)(highestFrequency / Turn.Main.AngularFrequency),
            mostMultiple,
            "The highest RF frequency over the lowest",
            "Give each system its harmonic number, not its frequency.");

        return (int)Math.Ceiling(samplesPerPeriod * (to - from) * highestFrequency / Math.Tau);
    }
}

/// <summary>A turning point of the potential: x in s and U in eV.</summary>
internal readonly record struct Extremum(double X, double Level, bool IsMaximum);
