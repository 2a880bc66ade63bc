namespace Blond;

/// <summary>How a bunch answers a potential that goes as exp(st): a = χ(s) u, in its <see cref="BunchBasis"/>.</summary>
/// <remarks>χ has no poles where Re s &gt; 0. It may be asked for from several threads at once.</remarks>
internal interface IBunchResponse
{
    /// <summary>Angular frequencies in rad/s at which χ must be looked at, each with the width of its features there.</summary>
    IEnumerable<(double Frequency, double Width)> Features { get; }

    /// <summary>χ, for s in 1/s.</summary>
    ComplexMatrix At(Complex rate);

    /// <summary>The response that suits a bunch.</summary>
    /// <param name="basis">The bunch and its functions.</param>
    /// <param name="orbits">The size of the mesh.</param>
    /// <param name="dampingRate">α in 1/s.</param>
    /// <remarks>Orbits fail under strong damping, which mixes them, and moments converge too slowly under weak damping.</remarks>
    static IBunchResponse Of(BunchBasis basis, int orbits, double dampingRate)
    {
        var isRelaxed = basis.Bunch.Matched.Density is GaussianDensity && dampingRate > 0.005 * basis.Bunch.MeanFrequency;
        return isRelaxed ? new MomentResponse(basis, orbits / 3, dampingRate) : new OrbitResponse(basis, orbits, dampingRate);
    }
}
