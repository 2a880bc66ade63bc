using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>A separatrix as it stands before the first station, sheared like a matched bunch. A table settles most particles without the potential.</summary>
internal sealed class BucketOutline
{
    private const int Cells = 64;

    private readonly Well well;
    private readonly Shear shear;
    private readonly double left, cellsPerSecond, centreEnergy;

    /// <summary>For each cell of x, a range of ΔE that is inside all along it.</summary>
    private readonly (double Low, double High)[] sure = new (double, double)[Cells];

    public BucketOutline(Well well, BinnedVoltage[] voltages)
    {
        (this.well, shear, left, cellsPerSecond) = (well, new(well, voltages), well.Left, Cells / (well.Right - well.Left));
        centreEnergy = well.CentreEnergy;
        double[] nodes = [.. Enumerable.Range(0, Cells + 1).Select(i => left + i / cellsPerSecond)];
        double[] potentials = Array.ConvertAll(nodes, well.Potential.At), middles = Array.ConvertAll(nodes, shear.At);
        var highest = Array.ConvertAll(nodes, _ => double.NegativeInfinity);
        foreach (var point in well.InnerExtrema)
        {
            ref var level = ref highest[Math.Min(Cells - 1, (int)((point.X - left) * cellsPerSecond))];
            level = Math.Max(level, point.Level);
        }

        // U is monotonic between its extrema. The shear is not, but cannot stray within a cell by more than the largest kick it is made of.
        var margin = shear.LargestStray(1 / cellsPerSecond);
        for (var i = 0; i < Cells; i++)
        {
            var (low, high) = well.Turn.Kinetic.Range(well.Depth - Math.Max(highest[i], Math.Max(potentials[i], potentials[i + 1])));
            sure[i] = (centreEnergy + Math.Max(middles[i], middles[i + 1]) + low + margin, centreEnergy + Math.Min(middles[i], middles[i + 1]) + high - margin);
        }
    }

    /// <summary>Δt in s from which x counts.</summary>
    public double Centre => well.Center;

    /// <summary>True only for particles that are inside; false says nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool SurelyHolds(double x, double deltaE)
    {
        var position = (x - left) * cellsPerSecond;
        if (!(position >= 0 && position < Cells))
        {
            return false;
        }

        var (low, high) = sure[double.ConvertToIntegerNative<int>(position)];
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
}
