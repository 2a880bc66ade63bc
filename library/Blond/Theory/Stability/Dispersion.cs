namespace Blond;

/// <summary>A mode that grows.</summary>
/// <param name="Mode">Its μ.</param>
/// <param name="Rate">s in 1/s, whose imaginary part is not negative. That part is NaN if the root was counted but not located.</param>
/// <param name="DipoleShare">|a_1|²/|a|².</param>
internal readonly record struct GrowingRoot(int Mode, Complex Rate, double DipoleShare);

/// <summary>A function D(s) whose roots are modes. It has no poles where Re s &gt; 0, and tends to 1 far from the origin.</summary>
/// <param name="coupling">The fill and its wakes.</param>
/// <param name="grid">The frequencies that resolve the bunches.</param>
internal abstract class Dispersion(FillCoupling coupling, FrequencyGrid grid)
{
    protected FillCoupling Coupling => coupling;

    protected FrequencyGrid Grid => grid;

    /// <summary>Whether D(s*) = D(s)*, so that half of the plane says all.</summary>
    public abstract bool IsReal { get; }

    /// <summary>ln D, with a phase that is right up to whole turns.</summary>
    public abstract Complex Logarithm(Complex rate);

    /// <summary>Rising frequencies in rad/s that resolve D along a line Re s = const in 1/s. If it is real, none is negative.</summary>
    public abstract double[] Frequencies(double line);

    /// <summary>The modes that a root stands for. If D is real, it is given only the roots with Im s ≥ 0.</summary>
    public abstract IEnumerable<GrowingRoot> ModesOf(Complex root);

    /// <summary>The roots of this function that stand for some of these modes, which are listed by μ.</summary>
    public abstract IEnumerable<Complex> RootsAmong(ILookup<int, GrowingRoot> modes);

    /// <summary>The μ under which a root is listed that could not be located.</summary>
    public abstract int Label { get; }

    /// <summary>|a_1|²/|a|² of columns a.</summary>
    protected static double DipoleShare(params ComplexMatrix[] shapes) =>
        shapes.Sum(shape => shape[0, 0].Square()) / shapes.Sum(shape => shape.Norm * shape.Norm);
}
