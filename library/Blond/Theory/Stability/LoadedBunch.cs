namespace Blond;

/// <summary>One bunch on one mesh, with its own wake and the dampers closed around it.</summary>
internal sealed class LoadedBunch(BunchCoupling coupling, IBunchResponse response)
{
    public BunchCoupling Coupling => coupling;

    public IBunchResponse Response => response;

    /// <summary>χ(s), and 1 − χW⁰ with the dampers in W⁰.</summary>
    /// <param name="rate">s in 1/s.</param>
    /// <param name="damperSlope">From <see cref="FillCoupling.DamperSlope"/>.</param>
    public (ComplexMatrix Response, ComplexMatrix Loop) Open(Complex rate, Complex damperSlope)
    {
        // A damper reads the centroid and gives an even kick, and both belong to the first function alone.
        var own = coupling.Own.Copy();
        own[0, 0] += damperSlope * coupling.Basis.Centroid * coupling.Basis.Centroid;
        var free = response.At(rate);
        return (free, free.Times(own).SubtractFromOne());
    }

    /// <summary>ln det(1 − χW⁰), and the answer (1 − χW⁰)⁻¹χ to a potential that comes from other passages.</summary>
    public (Complex Logarithm, ComplexMatrix Answer) Closed(Complex rate, Complex damperSlope)
    {
        var (answer, loop) = Open(rate, damperSlope);
        var logarithm = loop.Eliminate(answer);
        return (logarithm, answer);
    }
}
