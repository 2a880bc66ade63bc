namespace Blond;

/// <summary>The rim of one bucket as it stands before the first station, sheared like a matched bunch.</summary>
/// <remarks>
/// It both says which particles are inside and draws itself, so the separatrix of a plot is the one that loses particles.
/// </remarks>
internal sealed class Separatrix
{
    private readonly Well well;
    private readonly Shear shear;
    private readonly double centreEnergy;
    private OrbitTable? orbits;

    private Separatrix(Well well, BinnedVoltage[] voltages)
    {
        this.well = well;
        shear = new Shear(well, voltages);
        centreEnergy = well.CentreEnergy;
    }

    public Well Well => well;

    /// <summary>Δt in s from which x counts.</summary>
    public double Centre => well.Center;

    /// <summary>The separatrices of the buckets whose centres lie in a place, with these induced voltages.</summary>
    public static IEnumerable<Separatrix> InPlace(FrozenTurn turn, long place, BinnedVoltage[] voltages) =>
        WellSearch.InPlace(turn, place, voltages).Select(well => new Separatrix(well, voltages));

    /// <summary>Whether a particle is inside, given its x in s and its ΔE in eV.</summary>
    public bool Holds(double x, double deltaE) => LevelOf(x, deltaE) < well.Depth;

    /// <summary>The orbit of a particle at x in s and ΔE in eV; null if it is outside.</summary>
    public Orbit? OrbitOf(double x, double deltaE)
    {
        var level = LevelOf(x, deltaE);
        if (!(level < well.Depth))
        {
            return null;
        }

        // Several threads may ask at once. At worst each makes the same table.
        orbits ??= new OrbitTable(well);
        return orbits.Through(x, level);
    }

    /// <summary>An orbit as a closed loop, in s and eV: along the top to its late end, and back along the bottom.</summary>
    /// <param name="level">Its H in eV. For the rim itself that is the depth of the well.</param>
    /// <param name="ends">Its turning points, as x in s.</param>
    /// <param name="steps">The steps in each half.</param>
    public (double[] Times, double[] Energies) Loop(double level, (double From, double To) ends, int steps)
    {
        var times = new double[2 * steps + 1];
        var energies = new double[times.Length];
        for (var step = 0; step <= steps; step++)
        {
            // The points crowd at the ends, where the loop turns.
            var share = (double)step / steps;
            var x = double.Lerp(ends.From, ends.To, share / 2 + (1 - double.CosPi(share)) / 4);
            var isTurningPoint = step % steps == 0;
            var kinetic = isTurningPoint ? 0 : level - well.Potential.At(x);
            var (low, high) = well.Turn.Kinetic.Range(kinetic);
            var middle = centreEnergy + shear.At(x);
            var back = 2 * steps - step;
            times[step] = Centre + x;
            times[back] = Centre + x;
            energies[step] = middle + high;
            energies[back] = middle + low;
        }

        return (times, energies);
    }

    /// <summary>H in eV of a particle; infinite beyond the ends.</summary>
    private double LevelOf(double x, double deltaE)
    {
        if (!(x > well.Left && x < well.Right))
        {
            return double.PositiveInfinity;
        }

        var energy = deltaE - centreEnergy - shear.At(x);
        return well.Turn.Kinetic.At(energy) + well.Potential.At(x);
    }
}
