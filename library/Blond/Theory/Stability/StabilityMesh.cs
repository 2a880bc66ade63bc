namespace Blond;

/// <summary>The resolution of the stability solver.</summary>
/// <param name="Size">K, the number of functions in a bunch's basis.</param>
/// <param name="Orbits">The number of orbits, or three times the degree of the moments.</param>
internal readonly record struct StabilityMesh(int Size, int Orbits)
{
    public const int MostSize = 32;

    /// <summary>K functions resolve a ripple with ωσ up to K less this.</summary>
    public const int SizeOverRipple = 4;

    private const int MostOrbits = 243;

    /// <summary>The mesh that the options ask to start from.</summary>
    public static StabilityMesh Of(ModeOptions options) => new StabilityMesh(2, 0).AtLeast(options.Azimuthal, options.Orbits);

    /// <summary>The size whose first refinement resolves a ripple of this ωσ.</summary>
    public static int SizeBefore(double ripple) => (int)Math.Ceiling(Math.Min(ripple + SizeOverRipple, MostSize) / 1.5);

    /// <summary>This mesh or a finer one, as far as that leaves room for one refinement of each kind.</summary>
    public StabilityMesh AtLeast(int size, int orbits = 0) =>
        new(Math.Clamp(size, Size, 2 * MostSize / 3), Math.Clamp(orbits, Orbits, 2 * MostOrbits / 3));

    /// <summary>The change of a growth rate in 1/s that is too small to matter.</summary>
    public static double NegligibleRate(SteadyFill fill) => Math.Max(10 * fill.SlowestRate, 0.02 * fill.DampingRate);

    /// <summary>Raises the size by half until a result settles, and then the orbits likewise. Only true growth survives that.</summary>
    /// <param name="solve">Gives the result on a mesh. It is shown the last result, if there is one.</param>
    /// <param name="agree">Whether two results are the same within the tolerance.</param>
    public Refined<T> Refine<T>(Func<StabilityMesh, T?, T> solve, Func<T, T, bool> agree)
        where T : class
    {
        var (mesh, result) = (this, solve(this, null));
        (T Coarse, T Fine) RefineBy(Func<StabilityMesh, StabilityMesh> finer)
        {
            T coarse;
            do
            {
                (mesh, coarse) = (finer(mesh), result);
                result = solve(mesh, coarse);
            }
            while (!agree(coarse, result) && finer(mesh) != mesh);
            return (coarse, result);
        }

        var bySize = RefineBy(old => old with { Size = Math.Min(MostSize, (3 * old.Size + 1) / 2) });
        var byOrbits = RefineBy(old => old with { Orbits = Math.Min(MostOrbits, 3 * old.Orbits / 2) });
        var hasSettled = agree(bySize.Coarse, bySize.Fine) && agree(byOrbits.Coarse, byOrbits.Fine);
        return new Refined<T>(mesh, result, [bySize, byOrbits], hasSettled);
    }

    public override string ToString() => Invariant($"{Size} functions and {Orbits} orbits");
}

/// <summary>A result on the last mesh.</summary>
/// <param name="Mesh">That mesh.</param>
/// <param name="Result">The result.</param>
/// <param name="LastSteps">The results before and after the last refinement of each kind.</param>
/// <param name="HasSettled">Whether both of those steps were within the tolerance.</param>
internal sealed record Refined<T>(StabilityMesh Mesh, T Result, (T Coarse, T Fine)[] LastSteps, bool HasSettled);
