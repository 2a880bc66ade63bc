using MathNet.Numerics;

namespace Blond;

/// <summary>A stationary density F(H), integrated over ΔE. Levels and potentials are in eV, and densities in any unit.</summary>
/// <param name="top">The highest level that is occupied.</param>
/// <param name="kinetic">K, of H = K + U.</param>
/// <remarks>Each kind gives its integrals for the parabola K = A ΔE², and <see cref="Skew"/> corrects them for any other K.</remarks>
internal abstract class LevelDensity(double top, KineticTerm kinetic)
{
    public double Top => top;

    /// <summary>The level above which nothing that matters is left.</summary>
    public virtual double Occupied => top;

    /// <summary>How many panels its quadratures need.</summary>
    public virtual int Panels => 1;

    /// <summary>A in 1/eV.</summary>
    protected double Coefficient { get; } = kinetic.Coefficient;

    private Skew? Skew => kinetic.IsParabola ? null : field ??= new Skew(this, kinetic);

    /// <summary>F at a level below <see cref="Top"/>.</summary>
    public abstract double At(double level);

    /// <summary>λ where the potential is U.</summary>
    public double Line(double potential) => ParabolicLine(potential) * LineFactor(potential);

    /// <summary>λ there, as a multiple of what the parabola gives.</summary>
    public double LineFactor(double potential) => Skew?.LineFactor(potential) ?? 1;

    /// <summary>λ times the mean of ΔE there.</summary>
    public double Energies(double potential) => Skew is { } skew ? Line(potential) * skew.MeanEnergy(potential) : 0;

    /// <summary>λ times the mean of ΔE² there.</summary>
    public double EnergySquares(double potential) => ParabolicSquares(potential) * (Skew?.SquaresFactor(potential) ?? 1);

    /// <summary>Builds the function that gives ΔE in eV from U and a uniform number.</summary>
    public Func<double, double, double> EnergySampler() => Skew is { } skew ? skew.Sampler(ParabolicSampler()) : ParabolicSampler();

    protected abstract double ParabolicLine(double potential);

    protected abstract double ParabolicSquares(double potential);

    protected abstract Func<double, double, double> ParabolicSampler();

    /// <summary>The largest ΔE in eV of the parabola where the potential is U.</summary>
    protected double Reach(double potential) => Math.Sqrt(Math.Max(0, top - potential) / Coefficient);
}

/// <summary>F = (1 − H/H0)^μ.</summary>
internal sealed class BinomialDensity(double exponent, double top, KineticTerm kinetic) : LevelDensity(top, kinetic)
{
    /// <summary>The shape in ΔE depends on the exponent alone, and a train asks for the same one again and again.</summary>
    private static Tuple<double, InverseCumulative>? latestShape;

    public override double Occupied => Top * End(exponent);

    /// <summary>The X/X0 beyond which nothing matters. With a large exponent the bunch is a Gaussian far inside its last orbit, and quadrature must not be spread over the rest.</summary>
    public static double End(double exponent) => exponent > 8 ? 1 - Math.Exp(-2 * GaussianDensity.LevelsThatMatter / exponent) : 1;

    public override double At(double level) => Math.Pow(1 - level / Top, exponent);

    protected override double ParabolicLine(double potential) => potential < Top ? Power(1 - potential / Top, exponent + 0.5) : 0;

    protected override double ParabolicSquares(double potential) =>
        ParabolicLine(potential) * (Top - potential) / (Coefficient * (2 * exponent + 3));

    protected override Func<double, double, double> ParabolicSampler()
    {
        var (_, shape) = latestShape is { } known && known.Item1 == exponent ? known : latestShape = Tuple.Create(exponent, Shape());
        return (potential, uniform) => Reach(potential) * shape.At(uniform);
    }

    // The usual exponents are whole or half, and those need no logarithm.
    private static double Power(double x, double power) => power switch
    {
        1 => x,
        1.5 => x * Math.Sqrt(x),
        2 => x * x,
        2.5 => x * x * Math.Sqrt(x),
        _ => Math.Pow(x, power),
    };

    /// <summary>Of ΔE/ΔE_max. Near a pole no rule of quadrature gives a cell's mass, but the incomplete beta function does.</summary>
    private InverseCumulative Shape()
    {
        const int cells = 4096;
        if (exponent >= 0)
        {
            var end = Math.Sqrt(Occupied / Top);
            return InverseCumulative.Of(x => Math.Pow((1 - x) * (1 + x), exponent), [(-end, end)], cells);
        }

        double[] edges = [.. Enumerable.Range(0, cells + 1).Select(i => -double.CosPi((double)i / cells))];
        var below = Array.ConvertAll(edges, x => SpecialFunctions.BetaRegularized(exponent + 1, exponent + 1, (1 + x) / 2));
        return new(edges, [.. below.Skip(1).Zip(below, (upper, lower) => upper - lower)]);
    }
}

/// <summary>F = exp(−2H/H0), cut at the separatrix.</summary>
internal sealed class GaussianDensity(double scale, Well well) : LevelDensity(Math.Min(well.Depth, LevelsThatMatter * scale), well.Turn.Kinetic)
{
    /// <summary>Beyond this many times H0 a Gaussian is below the rounding of its peak.</summary>
    public const double LevelsThatMatter = 18;

    /// <summary>Says so if the separatrix, at so many times X0, takes over 1% of a Gaussian.</summary>
    public static void WarnIfCut(double separatrix, string what, string remedy, ICollection<Warning> warnings)
    {
        if (Math.Exp(-2 * separatrix) is > 0.01 and var cut)
        {
            warnings.Add(new(WarningCode.GaussianCut, $"The separatrix cuts off about {Format.Percent(cut)} of {what}, so it fills its bucket to the edge. {remedy}"));
        }
    }

    public override double At(double level) => Math.Exp(-2 * level / scale);

    protected override double ParabolicLine(double potential) => Math.Exp(-2 * potential / scale) * SpecialFunctions.Erf(Cut(potential));

    protected override double ParabolicSquares(double potential) =>
        scale / (4 * Coefficient) * (ParabolicLine(potential) - 2 * Cut(potential) * Math.Exp(-2 * Top / scale) / Math.Sqrt(Math.PI));

    protected override Func<double, double, double> ParabolicSampler() => (potential, uniform) =>
    {
        // The inverse of the cumulative distribution of a Gaussian that ends at the top level.
        var width = Math.Sqrt(scale / (2 * Coefficient));
        var keptShare = SpecialFunctions.Erf(Cut(potential));
        return width * SpecialFunctions.ErfInv((2 * uniform - 1) * keptShare);
    };

    private double Cut(double potential) => Math.Sqrt(2 * Math.Max(0, Top - potential) / scale);
}

/// <summary>Any F(H), by quadrature in θ, where ΔE = ΔE_max sin θ.</summary>
internal sealed class GeneralDensity(Func<double, double> density, double top, KineticTerm kinetic, int panels = 1) : LevelDensity(top, kinetic)
{
    private const int MostPanels = 16;

    private static readonly (double Square, double Weight)[][] Rules =
    [
        .. Enumerable.Range(0, int.Log2(MostPanels) + 2).Select(power => Enumerable.Range(32 << power, 32 << power)
            .Select(i => Well.Node((-1, 1), i, 1 << power)).Select(node => (node.X * node.X, node.Weight)).ToArray()),
    ];

    private readonly (double Square, double Weight)[] nodes = Rules[int.Log2(panels)];
    private readonly int tableLevels = 128 * Math.Min(panels, 4), tableCells = 256 * Math.Min(panels, 8);

    public override int Panels => panels;

    /// <summary>The fewest panels that resolve a shape of X/X0, and the relative error that is left with them.</summary>
    public static (int Panels, double Error) PanelsFor(Func<double, double> shape)
    {
        double Integral(int power, int moment) => Rules[power].Sum(node => node.Weight * shape(node.Square) * Math.Pow(node.Square, moment));
        double Error(int power) => Enumerable.Range(0, 3).Max(moment => Math.Abs(Integral(power, moment) / Integral(Rules.Length - 1, moment) - 1));
        var enough = Enumerable.Range(0, Rules.Length - 1).FirstOrDefault(power => Error(power) < 1e-5, Rules.Length - 2);
        return (1 << enough, Error(enough));
    }

    public override double At(double level) => density(level);

    protected override double ParabolicLine(double potential) => Integrate(potential, power: 0);

    protected override double ParabolicSquares(double potential) => Integrate(potential, power: 1);

    protected override Func<double, double, double> ParabolicSampler()
    {
        // The shape in ΔE/ΔE_max changes slowly with U, so it is tabulated at levels that crowd at the bottom, where most particles are.
        InverseCumulative[] shapes =
        [
            .. Enumerable.Range(0, tableLevels + 1).Select(i => Top * Math.Pow(Math.Min(i, tableLevels - 0.01) / tableLevels, 2))
                .Select(potential => InverseCumulative.Of(x => density(potential + (Top - potential) * x * x), [(-1, 1)], tableCells)),
        ];
        return (potential, uniform) =>
        {
            var position = tableLevels * Math.Sqrt(Math.Clamp(potential / Top, 0, 1));
            var level = Math.Min((int)position, tableLevels - 1);
            return Reach(potential) * double.Lerp(shapes[level].At(uniform), shapes[level + 1].At(uniform), position - level);
        };
    }

    private double Integrate(double potential, int power)
    {
        var (reach, sum) = (Reach(potential), 0.0);
        for (var i = 0; reach > 0 && i < nodes.Length; i++)
        {
            sum += nodes[i].Weight * density(potential + (Top - potential) * nodes[i].Square) * (power == 0 ? 1 : nodes[i].Square * reach * reach);
        }

        return sum * reach;
    }
}
