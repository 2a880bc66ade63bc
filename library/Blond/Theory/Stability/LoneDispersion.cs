namespace Blond;

/// <summary>D(s) = det(1 − χW⁰) of a bunch that nothing couples to its later passages.</summary>
/// <param name="coupling">The fill and its wakes.</param>
/// <param name="bunch">The bunch.</param>
/// <param name="labels">The modes μ under which its roots are listed.</param>
internal sealed class LoneDispersion(FillCoupling coupling, LoadedBunch bunch, int[] labels)
    : Dispersion(coupling, new FrequencyGrid(coupling, [bunch.Response]))
{
    public override bool IsReal => true;

    public override int Label => labels[0];

    public override Complex Logarithm(Complex rate) => Loop(rate).Eliminate();

    public override double[] Frequencies(double line) => Grid.Along(line, modes: [], period: 0, offset: 0, isReal: true);

    public override IEnumerable<GrowingRoot> ModesOf(Complex root)
    {
        var share = DipoleShare(Loop(root).NullVector());
        return labels.Select(label => new GrowingRoot(label, root, share));
    }

    public override IEnumerable<Complex> RootsAmong(ILookup<int, GrowingRoot> modes) => modes[Label].Select(root => root.Rate);

    private ComplexMatrix Loop(Complex rate) => bunch.Open(rate, Coupling.DamperSlope(rate)).Loop;
}
