namespace Blond;

/// <summary>The shear from the smooth motion to the map.</summary>
/// <remarks>
/// H describes the motion half-way through each kick, but a state is taken just before the first station.
/// The shear is ΔE −= Σ (½ − x_k) W_k(Δt), with x_k the position of station k and W_k the net energy change there.
/// Without it σ_t would beat by about ±πQ_s/2.
/// </remarks>
internal sealed class Shear
{
    private readonly RfTerm[] terms;
    private readonly SampledKick[] induced;
    private readonly double centre;
    private readonly double constant;

    public Shear(Well well, IEnumerable<BinnedVoltage> voltages)
    {
        var turn = well.Turn;
        var ring = turn.Ring;
        centre = well.Center;

        IEnumerable<RfTerm> LeveredRf(RfTerm[] rf, int station) =>
            rf.Select(term => term with { Amplitude = Lever(ring, station) * term.Amplitude });

        SampledKick LeveredKick(BinnedVoltage voltage) =>
            new(voltage, Lever(ring, voltage.Station) * ring.Species.Charge, centre + well.Left, centre + well.Right);

        terms = [.. turn.StationRf.SelectMany(LeveredRf).Where(term => term.Amplitude != 0)];
        induced = [.. voltages.Select(LeveredKick)];
        constant = -Enumerable.Range(0, ring.Stations.Count).Sum(station => Lever(ring, station) * turn.EnergyNeededIn(station));
    }

    /// <summary>x_k − ½: the factor with which the kicks of a station enter.</summary>
    public static double Lever(Ring ring, int station) => ring.PositionOf(station) - 0.5;

    /// <summary>How much later than the well's centre the closed orbit starts the turn, in s.</summary>
    /// <remarks>
    /// The orbit's energy sawtooth makes it drift between the stations, and the centre is where it meets their RF.
    /// The delay is 0 if all RF is at the first station, or at stations that are alike and evenly spaced.
    /// </remarks>
    public static double DelayOf(Well well)
    {
        var turn = well.Turn;
        var driftPerEnergy = turn.State.DriftPerEnergy;

        // Follow the orbit round the ring, and average the times at which it meets the stations.
        var time = 0.0;
        var energy = new Shear(well, []).At(0);
        var weightedTime = 0.0;
        var totalWeight = 0.0;
        foreach (var (station, rf) in turn.StationRf.Index())
        {
            // A station counts by its focusing. In a flat well that cancels, so it counts by the most that it could give.
            var weight = well.IsFlat
                ? rf.Sum(term => Math.Abs(term.Amplitude) * term.AngularFrequency)
                : RfTerm.Slope(rf, well.Center);
            weightedTime += weight * time;
            totalWeight += weight;
            energy = energy + RfTerm.Kick(rf, well.Center) - turn.EnergyNeededIn(station);
            time += driftPerEnergy * turn.ShareOfArc(station) * energy;
        }

        var isAboveRounding = Math.Abs(weightedTime) > 1e-9 * turn.RfPeriod * Math.Abs(totalWeight);
        return isAboveRounding ? -weightedTime / totalWeight : 0;
    }

    /// <summary>The most, in eV, by which the RF's shear can leave the range of its values at the ends of an interval.</summary>
    /// <param name="length">The length of the interval, in s.</param>
    public double LargestStrayOfRf(double length) =>
        terms.Sum(term => Math.Abs(term.Amplitude) * Math.Min(2, Math.Pow(term.AngularFrequency * length, 2) / 8));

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
