namespace Blond;

/// <summary>The shear from the smooth motion to the map. H describes the motion half-way through each kick, but a state is taken just before the first station.</summary>
/// <remarks>It is ΔE −= Σ (½ − x_k) W_k(Δt), with W_k the net energy change at station k. Without it σ_t would beat by about ±πQ_s/2.</remarks>
internal sealed class Shear
{
    private readonly RfTerm[] terms;
    private readonly SampledKick[] induced;
    private readonly double centre, constant;

    public Shear(Well well, IEnumerable<BinnedVoltage> voltages)
    {
        var (turn, ring) = (well.Turn, well.Turn.Ring);
        double Lever(int station) => ring.PositionOf(station) - 0.5;
        centre = well.Center;
        terms = [.. turn.StationRf.SelectMany((rf, k) => rf.Select(term => term with { Amplitude = Lever(k) * term.Amplitude })).Where(term => term.Amplitude != 0)];
        induced = [.. voltages.Select(voltage => new SampledKick(voltage, Lever(voltage.Station) * ring.Species.Charge, centre + well.Left, centre + well.Right))];
        constant = -Enumerable.Range(0, ring.Stations.Count).Sum(k => Lever(k) * turn.EnergyNeededIn(k));
    }

    /// <summary>How much later than the well's centre the closed orbit starts the turn, in s. Its energy sawtooth makes it drift between the stations, and the centre is where it meets their RF.</summary>
    /// <remarks>It is 0 if all RF is at the first station, or at stations that are alike and evenly spaced.</remarks>
    public static double DelayOf(Well well)
    {
        var (turn, ring) = (well.Turn, well.Turn.Ring);
        var driftPerEnergy = turn.State.DriftPerEnergy;
        var (time, energy, weighted, weights) = (0.0, new Shear(well, []).At(0), 0.0, 0.0);
        foreach (var (k, rf) in turn.StationRf.Index())
        {
            // A station counts by its focusing, and in a flat well, where that cancels, by what it could give.
            var weight = well.IsFlat ? rf.Sum(term => Math.Abs(term.Amplitude) * term.AngularFrequency) : RfTerm.Slope(rf, well.Center);
            (weighted, weights, energy) = (weighted + weight * time, weights + weight, energy + RfTerm.Kick(rf, well.Center) - turn.EnergyNeededIn(k));
            time += driftPerEnergy * (ring.PositionOf(k + 1) - ring.PositionOf(k)) * energy;
        }

        return Math.Abs(weighted) > 1e-9 * turn.RfPeriod * Math.Abs(weights) ? -weighted / weights : 0;
    }

    /// <summary>The most, in eV, by which the shear can leave the range of its values at the ends of an interval of this length in s.</summary>
    public double LargestStray(double length) =>
        terms.Sum(term => Math.Abs(term.Amplitude) * Math.Min(2, Math.Pow(term.AngularFrequency * length, 2) / 8)) + induced.Sum(kick => kick.Swing);

    /// <summary>What is added to ΔE, in eV, at x from the centre.</summary>
    public double At(double x)
    {
        var shift = constant + RfTerm.Kick(terms, centre + x);
        foreach (var kick in induced)
        {
            shift += kick.At(centre, x);
        }

        return shift;
    }
}
