namespace Blond;

/// <summary>Shares each charge between two cells, so that the cavities and their loops feel the time at which it arrives.</summary>
/// <remarks>
/// They take a cell's current as if it came at the cell's middle. So a charge that comes d cells after a middle hands the share d
/// to the next cell, and an early one to the cell before. Coupled-bunch growth depends on that, besides the charge's phase.
/// Nothing is handed to another turn: there the share goes with the opposite sign to the other neighbour, for the same mean time.
/// </remarks>
/// <param name="cells">N.</param>
/// <param name="repeats">Whether the cells are one of several equal parts of a turn, so that their two ends are neighbours.</param>
internal sealed class SharedCharges(int cells, bool repeats)
{
    // At the start of each cell and the end of the last: the current in A that is moved across, from the earlier cell to the later.
    // The charges that make it lie before that edge, or after it.
    private readonly Complex[] ofChargesBefore = new Complex[cells + 1];
    private readonly Complex[] ofChargesAfter = new Complex[cells + 1];

    /// <summary>In a turn of one cell, which has no neighbour: I_b in A with each charge times its delay in cells. Otherwise 0.</summary>
    public Complex UnsharedMoment { get; private set; }

    /// <summary>Finds the shares of the charges that two maps have measured.</summary>
    public void Find(CellMap windows, CellMap? strays)
    {
        windows.LateMoment.CopyTo(ofChargesBefore, 1);
        windows.EarlyMoment.CopyTo(ofChargesAfter, 0);
        for (var cell = 0; strays is not null && cell < cells; cell++)
        {
            ofChargesBefore[cell + 1] += strays.LateMoment[cell];
            ofChargesAfter[cell] += strays.EarlyMoment[cell];
        }

        if (repeats)
        {
            ofChargesBefore[0] = ofChargesBefore[cells];
            ofChargesAfter[cells] = ofChargesAfter[0];
            return;
        }

        UnsharedMoment = cells == 1 ? ofChargesAfter[0] + ofChargesBefore[1] : Complex.Zero;
        ofChargesBefore[1] += ofChargesAfter[0];
        ofChargesAfter[cells - 1] += ofChargesBefore[cells];
        ofChargesAfter[0] = Complex.Zero;
        ofChargesBefore[cells] = Complex.Zero;
    }

    /// <summary>From the current in A of the charge within each cell, to that of the shares which each cell gets.</summary>
    public void Share(ReadOnlySpan<Complex> within, Span<Complex> shared)
    {
        var gained = ofChargesBefore[0] + ofChargesAfter[0];
        for (var cell = 0; cell < cells; cell++)
        {
            var lost = ofChargesBefore[cell + 1] + ofChargesAfter[cell + 1];
            shared[cell] = within[cell] + gained - lost;
            gained = lost;
        }
    }

    /// <summary>Turns the voltages in V that the shares make at the edges of the cells into those of the whole charges.</summary>
    /// <remarks>A charge makes its whole step as it passes. Beyond the edge between its two shares, they give its field already.</remarks>
    public void MakeWhole(Span<Complex> voltages, WakeStart wake, double period)
    {
        var perCurrentBefore = period * (wake.LossFactor - wake.Slope / 2);
        var perCurrentAfter = period * (wake.LossFactor + wake.Slope / 2);
        for (var edge = 0; edge <= cells; edge++)
        {
            voltages[edge] -= perCurrentBefore * ofChargesBefore[edge] + perCurrentAfter * ofChargesAfter[edge];
        }
    }
}
