namespace Blond;

/// <summary>Couples the cells of a controller to the whole beam: to the bins of the windows, and to those of any halo.</summary>
/// <param name="map">The cells, for the bins of the windows.</param>
/// <param name="shares">Of the same cells. Null takes all charge at the middle of its cell.</param>
internal sealed class CellCoupling(CellMap map, SharedCharges? shares)
{
    private readonly Complex[] timedCurrent = new Complex[map.BeamCurrent.Length];
    private Complex[] envelope = [];

    // For the strays: the cells of the halo's bins, the current of the whole beam, and its charge and envelope on those bins.
    private CellMap? haloMap;
    private Complex[] wholeCurrent = [];
    private double[] haloCharge = [];
    private Complex[] haloEnvelope = [];

    /// <summary>Its <see cref="CellMap.BeamCurrent"/> is that of the whole beam, once <see cref="Spread"/> has run.</summary>
    public CellMap Map => map;

    /// <summary>The system's voltage minus its set point in V, on the bins of the latest <see cref="Spread"/>.</summary>
    public Complex[] Envelope => envelope;

    /// <summary>I_b in A as the cavities and their loops get it: that of the <see cref="SharedCharges"/>.</summary>
    public Complex[] TimedCurrent => timedCurrent;

    /// <inheritdoc cref="SharedCharges.UnsharedMoment"/>
    public Complex UnsharedMoment => shares?.UnsharedMoment ?? Complex.Zero;

    /// <summary>Finds the <see cref="TimedCurrent"/>, from the charges of the windows in C and from the strays.</summary>
    public Complex[] Measure(in Carrier carrier, BinGrid grid, ReadOnlySpan<double> charge, HaloFields? halo)
    {
        map.Measure(carrier, grid, charge);
        var current = halo is null ? map.BeamCurrent : AddStrays(carrier, halo);
        if (shares is null)
        {
            current.CopyTo(timedCurrent, 0);
        }
        else
        {
            shares.Find(map, halo is null ? null : haloMap);
            shares.Share(current, timedCurrent);
        }

        return timedCurrent;
    }

    /// <summary>Adds the real voltage minus the ideal one for the beam that was measured last.</summary>
    /// <param name="carrier">The turn.</param>
    /// <param name="errors">
    /// The voltage minus the set point at the start of each cell, and at the end of the last, in V, under the
    /// <see cref="TimedCurrent"/>. It is overwritten.
    /// </param>
    /// <param name="wake">Of all cavities together.</param>
    /// <param name="charge">Of the windows, in C.</param>
    /// <param name="voltage">Of the windows, in V.</param>
    /// <param name="halo">Gets the voltage of the strays.</param>
    public void Spread(
        in Carrier carrier, Complex[] errors, WakeStart wake, ReadOnlySpan<double> charge, Span<double> voltage, HaloFields? halo)
    {
        wake = shares is null ? wake with { Slope = 0 } : wake;
        shares?.MakeWhole(errors, wake, map.Period);
        Array.Resize(ref envelope, charge.Length);
        map.Spread(errors, wake, charge, envelope, voltage);
        if (halo is null)
        {
            return;
        }

        // The strays feel the steps that the whole beam makes in the voltage.
        wholeCurrent.CopyTo(map.BeamCurrent, 0);
        Array.Resize(ref haloCharge, halo.Strays.Length);
        Array.Resize(ref haloEnvelope, halo.Strays.Length);
        for (var bin = 0; bin < haloCharge.Length; bin++)
        {
            haloCharge[bin] = halo.Cores[bin] + halo.Strays[bin];
        }

        haloMap!.Measure(carrier, halo.Grid, haloCharge);
        haloMap.Spread(errors, wake, haloCharge, haloEnvelope, halo.Induced);
    }

    public void Keep(StateStream state)
    {
        map.Keep(state);
        if (haloMap?.Origin != map.Origin)
        {
            haloMap = null;
        }
    }

    /// <summary>Gives I_b in A of the whole beam.</summary>
    private Complex[] AddStrays(in Carrier carrier, HaloFields halo)
    {
        haloMap ??= map.Twin();
        haloMap.Measure(carrier, halo.Grid, halo.Strays);
        Array.Resize(ref wholeCurrent, map.BeamCurrent.Length);
        for (var cell = 0; cell < wholeCurrent.Length; cell++)
        {
            wholeCurrent[cell] = map.BeamCurrent[cell] + haloMap.BeamCurrent[cell];
        }

        return wholeCurrent;
    }
}
