using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The rim of one bucket as it stands before the first station, sheared like a matched bunch.</summary>
/// <remarks>
/// It both says which particles are inside and draws itself, so the separatrix of a plot is the one that loses particles.
/// </remarks>
internal sealed class Separatrix
{
    private const int Cells = 64;

    private readonly Well well;
    private readonly Shear shear;
    private readonly double left;
    private readonly double cellsPerSecond;
    private readonly double centreEnergy;

    /// <summary>For each cell of x, a range of ΔE that is inside all along the cell.</summary>
    /// <remarks>It decides for most particles without evaluating the potential.</remarks>
    private readonly (double Low, double High)[] surelyInside;

    private Separatrix(Well well, BinnedVoltage[] voltages)
    {
        this.well = well;
        shear = new Shear(well, voltages);
        left = well.Left;
        cellsPerSecond = Cells / (well.Right - well.Left);
        centreEnergy = well.CentreEnergy;
        surelyInside = FindSureRanges();
    }

    public Well Well => well;

    /// <summary>Δt in s from which x counts.</summary>
    public double Centre => well.Center;

    /// <summary>The separatrices of the buckets whose centres lie in a place, with these induced voltages.</summary>
    public static IEnumerable<Separatrix> InPlace(FrozenTurn turn, long place, BinnedVoltage[] voltages) =>
        WellSearch.InPlace(turn, place, voltages).Select(well => new Separatrix(well, voltages));

    /// <summary>True only for particles that are inside; false says nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool SurelyHolds(double x, double deltaE)
    {
        var position = (x - left) * cellsPerSecond;
        if (!(position >= 0 && position < Cells))
        {
            return false;
        }

        var (low, high) = surelyInside[double.ConvertToIntegerNative<int>(position)];
        return deltaE > low && deltaE < high;
    }

    public bool Holds(double x, double deltaE)
    {
        if (!(x > well.Left && x < well.Right))
        {
            return false;
        }

        var energy = deltaE - centreEnergy - shear.At(x);
        return well.Turn.Kinetic.At(energy) + well.Potential.At(x) < well.Depth;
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

    private (double Low, double High)[] FindSureRanges()
    {
        double[] nodes = [.. Enumerable.Range(0, Cells + 1).Select(node => left + node / cellsPerSecond)];
        var potentials = Array.ConvertAll(nodes, well.Potential.At);
        var shears = Array.ConvertAll(nodes, shear.At);

        // U is monotonic between its extrema, so its highest value in a cell is at an end or at an extremum.
        double[] highest = [.. potentials.Zip(potentials.Skip(1), Math.Max)];
        foreach (var point in well.InnerExtrema)
        {
            var cell = Math.Min(Cells - 1, (int)((point.X - left) * cellsPerSecond));
            highest[cell] = Math.Max(highest[cell], point.Level);
        }

        // The shear is not monotonic, but cannot stray far within a cell.
        var margin = shear.LargestStray(1 / cellsPerSecond);
        var ranges = new (double Low, double High)[Cells];
        for (var cell = 0; cell < Cells; cell++)
        {
            var (low, high) = well.Turn.Kinetic.Range(well.Depth - highest[cell]);
            ranges[cell].Low = centreEnergy + Math.Max(shears[cell], shears[cell + 1]) + low + margin;
            ranges[cell].High = centreEnergy + Math.Min(shears[cell], shears[cell + 1]) + high - margin;
        }

        return ranges;
    }
}
