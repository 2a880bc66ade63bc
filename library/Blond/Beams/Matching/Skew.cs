using MathNet.Numerics.Interpolation;

namespace Blond;

/// <summary>What a kinetic term that is no parabola changes in the integrals of a density over ΔE.</summary>
/// <remarks>
/// In s, where K = A s², the density is that of the parabola times dΔE/ds. Each correction is a mean over the parabola's density,
/// which changes so slowly with U that a few levels give it. They are evenly spaced in √U.
/// </remarks>
internal sealed class Skew
{
    private const int Intervals = 16;
    private const int SamplerCells = 256;

    /// <summary>s as a share of its largest value, and the weight of each.</summary>
    private static readonly (double X, double Weight)[] Nodes =
        [.. Enumerable.Range(0, Quadrature.Order64.Nodes.Length).Select(index => Well.Node((-1, 1), index))];

    private static readonly double[] Positions = [.. Enumerable.Range(0, Intervals + 1).Select(index => (double)index)];

    private readonly KineticTerm kinetic;
    private readonly double top;
    private readonly CubicSpline lineFactors, meanEnergies, squaresFactors;

    public Skew(LevelDensity density, KineticTerm kinetic)
    {
        this.kinetic = kinetic;
        top = density.Occupied;
        var means = Array.ConvertAll(Positions, position => MeansAt(density, PotentialAt(position)));
        lineFactors = Spline(means.Select(mean => mean.LineFactor));
        meanEnergies = Spline(means.Select(mean => mean.Energy));
        squaresFactors = Spline(means.Select(mean => mean.SquaresFactor));
    }

    /// <summary>λ where the potential is U in eV, as a multiple of the parabola's.</summary>
    public double LineFactor(double potential) => lineFactors.Interpolate(PositionOf(potential));

    /// <summary>The mean ΔE there, in eV.</summary>
    public double MeanEnergy(double potential) => meanEnergies.Interpolate(PositionOf(potential));

    /// <summary>λ times the mean of ΔE² there, as a multiple of the parabola's.</summary>
    public double SquaresFactor(double potential) => squaresFactors.Interpolate(PositionOf(potential));

    /// <summary>Turns the function that gives s from U and a uniform number into one that gives ΔE.</summary>
    /// <remarks>The uniform number is first bent by dΔE/ds, so the tails and edges stay as exact as they are for the parabola.</remarks>
    public Func<double, double, double> Sampler(Func<double, double, double> parabolic)
    {
        InverseCumulative BendAt(double potential) =>
            InverseCumulative.Of(uniform => kinetic.Map(parabolic(potential, uniform)).Stretch, [(0, 1)], SamplerCells);
        var bends = Array.ConvertAll(Positions, position => BendAt(PotentialAt(position)));
        return (potential, uniform) =>
        {
            var position = PositionOf(potential);
            var level = Math.Min((int)position, Intervals - 1);
            var bent = double.Lerp(bends[level].At(uniform), bends[level + 1].At(uniform), position - level);
            return kinetic.Offset(parabolic(potential, Math.Min(bent, Math.BitDecrement(1.0))));
        };
    }

    private static CubicSpline Spline(IEnumerable<double> values) => CubicSpline.InterpolateBoundariesSorted(
        Positions, [.. values], SplineBoundaryCondition.ParabolicallyTerminated, 0, SplineBoundaryCondition.ParabolicallyTerminated, 0);

    private double PotentialAt(double position) => top * Math.Pow(position / Intervals, 2);

    private double PositionOf(double potential) => Intervals * Math.Sqrt(Math.Clamp(potential / top, 0, 1));

    private (double LineFactor, double Energy, double SquaresFactor) MeansAt(LevelDensity density, double potential)
    {
        var gap = top - potential;
        var reach = Math.Sqrt(gap / kinetic.Coefficient);
        double parabolicMass = 0, parabolicSquares = 0, mass = 0, energies = 0, squares = 0;
        foreach (var (x, weight) in gap > 0 ? Nodes : [])
        {
            // A density with a pole at its edge must not be read there.
            var share = weight * density.At(potential + gap * Math.Min(x * x, 1 - 1e-12));
            var (energy, stretch) = kinetic.Map(reach * x);
            parabolicMass += share;
            parabolicSquares += share * reach * x * reach * x;
            mass += share * stretch;
            energies += share * stretch * energy;
            squares += share * stretch * energy * energy;
        }

        return parabolicMass > 0 ? (mass / parabolicMass, energies / mass, squares / parabolicSquares) : (1, 0, 1);
    }
}
