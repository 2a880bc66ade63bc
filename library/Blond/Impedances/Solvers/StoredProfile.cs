namespace Blond;

/// <summary>The charge of one passage, on the bins that it had then.</summary>
internal sealed class StoredProfile
{
    public BinGrid Grid { get; private set; }

    public double[] Charge { get; private set; } = [];

    /// <summary>The time in s from its passage to the latest one in the history.</summary>
    public double Age { get; set; }

    /// <summary>The spectrum of its charge in each tile, one after another.</summary>
    public double[] Spectra { get; set; } = [];

    /// <summary>The plan for which <see cref="Spectra"/> is that of the unshifted profile, if any.</summary>
    public ConvolutionPlan? InPlaceFor { get; set; }

    public StoredProfile Kept(StateStream state)
    {
        var charge = Charge;
        state.KeepResizing(ref charge);
        Charge = charge;
        Grid = Grid.Kept(state);
        Age = state.Kept(Age);
        return this;
    }

    public void Take(BinGrid grid, ReadOnlySpan<double> charge)
    {
        Grid = grid;
        Age = 0;
        InPlaceFor = null;
        if (Charge.Length != charge.Length)
        {
            Charge = new double[charge.Length];
        }

        charge.CopyTo(Charge);
    }
}
