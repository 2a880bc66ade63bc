using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>Nearly all of the inside of a bucket with induced voltage, found without a search for its <see cref="Separatrix"/>.</summary>
/// <remarks>
/// If U reaches a level on both sides of a particle, and its H is below that level, then the particle is in a bucket. So the highest
/// sample of U on each side gives a level at or just under the rim. Three tests of rising cost hold ever more of what lies below it:
/// a lens that suits vectors, a range of ΔE for each cell, and H itself. A particle that fails all three may still be inside.
/// </remarks>
internal sealed class SureInterior
{
    private const int Cells = BucketCells.Count;

    /// <summary>The share of the depth by which the level stays under the rim, so that rounding cannot lift it above.</summary>
    private const double Clearance = 1e-6;

    /// <summary>The share of the interior's length that the lens spans. A longer lens would have to be flatter.</summary>
    private const double LensLength = 0.87;

    /// <summary>How many particles, at least, are tested by their cells after one was outside the lens.</summary>
    private const int RunByCells = 8;

    /// <summary>What the induced voltages add to U at the start of each cell, in eV.</summary>
    private readonly double[] induced = new double[Cells + 1];

    /// <summary>For each cell, a range of ΔE in eV that is inside all along the cell. An empty range stands before the first.</summary>
    private readonly (double Middle, double Reach)[] ranges = new (double, double)[Cells + 1];

    /// <summary>The induced kick of each station, and its factor in the shear.</summary>
    private readonly List<(SampledKick Kick, double Lever)> kicks = [];

    private int kickCount;
    private BucketCells bare = null!;

    /// <summary>Δt in s from which x counts.</summary>
    private double centre;

    /// <summary>The cells at whose starts U is highest, on the early side and on the late one.</summary>
    private (int Early, int Late) walls;

    /// <summary>H in eV below which a particle between the walls is inside.</summary>
    private double level;

    /// <summary>Bounds in eV on the ΔE of the stable point.</summary>
    private (double Low, double High) centreEnergy;

    /// <summary>The points with |ΔE − Energy| + Bend (x − X)² below Height, in s and eV.</summary>
    private (double X, double Energy, double Bend, double Height) lens;

    /// <summary>Becomes the interior of another bucket. After the first few times that allocates nothing.</summary>
    /// <param name="bare">The bucket of the RF alone.</param>
    /// <param name="shift">The time in s by which to move it: whole periods of the RF.</param>
    /// <param name="voltages">The induced voltages.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(BucketCells bare, double shift, ReadOnlySpan<BinnedVoltage> voltages)
    {
        this.bare = bare;
        centre = bare.Well.Center + shift;
        var (stray, shear) = SampleInduced(voltages);
        var bottom = FindLevel(stray);
        BoundCentreEnergy(depth: level - PotentialAt(bottom));

        // An empty range holds nothing.
        ranges.AsSpan().Clear();
        for (var cell = walls.Early; cell < walls.Late; cell++)
        {
            var room = level - bare.PotentialRanges[cell].High - double.MaxNative(induced[cell], induced[cell + 1]) - stray;
            if (room > 0)
            {
                var (low, high) = bare.HeightsBelow(room);
                low += centreEnergy.High + bare.ShearRanges[cell].High + shear.High;
                high += centreEnergy.Low + bare.ShearRanges[cell].Low + shear.Low;
                ranges[cell + 1] = ((low + high) / 2, (high - low) / 2);
            }
        }

        FitLens(bottom);
    }

    /// <summary>The first live particle from an index on that the two quick tests do not hold, or else the number of particles.</summary>
    /// <param name="times">Δt in s.</param>
    /// <param name="energies">ΔE in eV.</param>
    /// <param name="from">The index.</param>
    /// <param name="shift">The time in s by which this bucket is taken to be moved.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public int NextInDoubt(ReadOnlySpan<double> times, ReadOnlySpan<double> energies, int from, double shift)
    {
        var start = centre + shift + bare.StartOf(-1);
        var cellsPerSecond = 1 / bare.Width;
        var cells = ranges;
        var run = RunByCells;
        var i = from;
        while (i < times.Length)
        {
            // Where the lens keeps failing, as in a full bucket, it is tried ever less often.
            var afterLens = SkipLens(times, energies, i, shift);
            run = afterLens - i < RunByCells ? Math.Min(4 * run, times.Length) : RunByCells;
            i = afterLens;
            for (var end = Math.Min(times.Length, i + run); i < end; i++)
            {
                if (!CellHolds(cells, (times[i] - start) * cellsPerSecond, energies[i]) && !double.IsNaN(times[i]))
                {
                    return i;
                }
            }
        }

        return i;
    }

    /// <summary>True only for a particle that is inside, given its Δt in s and ΔE in eV; false says nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Holds(double deltaT, double deltaE)
    {
        var x = deltaT - centre;
        if (!(x > bare.StartOf(walls.Early) && x < bare.StartOf(walls.Late)))
        {
            return false;
        }

        if (CellHolds(ranges, (x - bare.StartOf(-1)) / bare.Width, deltaE))
        {
            return true;
        }

        var potential = bare.Well.Potential.At(x);
        var shear = bare.Shear.At(x);
        for (var station = 0; station < kickCount; station++)
        {
            var (kick, lever) = kicks[station];
            potential += bare.Well.Potential.Scale * kick.Integral(centre, x);
            shear += lever * kick.At(centre, x);
        }

        var kinetic = bare.Well.Turn.Kinetic;
        return Math.Max(kinetic.At(deltaE - shear - centreEnergy.Low), kinetic.At(deltaE - shear - centreEnergy.High)) + potential < level;
    }

    /// <summary>Whether ΔE in eV lies in the range at a position, which counts in cells from the start of <see cref="ranges"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool CellHolds((double Middle, double Reach)[] ranges, double position, double deltaE)
    {
        // NaN, and a position beyond the whole numbers, give 0 or an entry outside the table on every processor.
        var entry = double.ConvertToIntegerNative<int>(position);
        return (uint)entry < (uint)ranges.Length && Math.Abs(deltaE - ranges[entry].Middle) < ranges[entry].Reach;
    }

    /// <summary>Passes over the vectors of particles that are all lost or in the lens, and gives the index after them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SkipLens(ReadOnlySpan<double> times, ReadOnlySpan<double> energies, int from, double shift)
    {
        var middleTime = new Vector<double>(centre + shift + lens.X);
        var middleEnergy = new Vector<double>(lens.Energy);
        var bend = new Vector<double>(lens.Bend);
        var height = new Vector<double>(lens.Height);
        var timeVectors = MemoryMarshal.Cast<double, Vector<double>>(times[from..]);
        var energyVectors = MemoryMarshal.Cast<double, Vector<double>>(energies[from..])[..timeVectors.Length];
        var passed = 0;
        for (; passed < timeVectors.Length; passed++)
        {
            var x = timeVectors[passed] - middleTime;
            var distance = Vector.MultiplyAddEstimate(bend * x, x, Vector.Abs(energyVectors[passed] - middleEnergy));
            if (!Vector.AllWhereAllBitsSet(Vector.LessThan<double>(distance, height) | Vector.IsNaN(x)))
            {
                break;
            }
        }

        return from + passed * Vector<double>.Count;
    }

    /// <summary>Fills <see cref="induced"/>.</summary>
    /// <returns>How far it can stray within a cell from the line between the cell's ends, and the range of the induced shear; in eV.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Stray, (double Low, double High) Shear) SampleInduced(ReadOnlySpan<BinnedVoltage> voltages)
    {
        var ring = bare.Well.Turn.Ring;
        var scale = bare.Well.Potential.Scale;
        var stray = 0.0;
        var shear = (Low: 0.0, High: 0.0);
        induced.AsSpan().Clear();
        kickCount = voltages.Length;
        for (var station = 0; station < voltages.Length; station++)
        {
            if (station == kicks.Count)
            {
                kicks.Add((new SampledKick(), Shear.Lever(ring, voltages[station].Station)));
            }

            var (kick, lever) = kicks[station];
            kick.Load(voltages[station], ring.Species.Charge, centre + bare.Start, centre + bare.StartOf(Cells));
            for (var node = 0; node < induced.Length; node++)
            {
                induced[node] += scale * kick.Integral(centre, bare.StartOf(node));
            }

            // The integral strays the most if the kick is at its highest in one half of the cell, and at its lowest in the other.
            stray += Math.Abs(scale) * (kick.Highest - kick.Lowest) * bare.Width / 4;
            shear.Low += Math.Min(lever * kick.Lowest, lever * kick.Highest);
            shear.High += Math.Max(lever * kick.Lowest, lever * kick.Highest);
        }

        return (stray, shear);
    }

    /// <summary>Sets <see cref="walls"/> and <see cref="level"/>, and gives the cell at whose start U is lowest between the walls.</summary>
    /// <param name="stray">As from <see cref="SampleInduced"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindLevel(double stray)
    {
        walls = (HighestNode(0, bare.CentreCell), HighestNode(bare.CentreCell + 1, Cells));
        var bottom = walls.Early;
        var leastPossible = double.PositiveInfinity;
        for (var cell = walls.Early; cell < walls.Late; cell++)
        {
            bottom = PotentialAt(cell) < PotentialAt(bottom) ? cell : bottom;
            var leastInCell = bare.PotentialRanges[cell].Low + double.MinNative(induced[cell], induced[cell + 1]) - stray;
            leastPossible = double.MinNative(leastPossible, leastInCell);
        }

        // A maximum of K can set the rim before the walls do.
        var lowerWall = Math.Min(PotentialAt(walls.Early), PotentialAt(walls.Late));
        level = Math.Min(lowerWall, leastPossible + bare.Well.Turn.Kinetic.Limit) - Clearance * bare.Well.Depth;
        return bottom;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double PotentialAt(int node) => bare.Potentials[node] + induced[node];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int HighestNode(int first, int last)
    {
        var highest = first;
        for (var node = first + 1; node <= last; node++)
        {
            highest = PotentialAt(node) > PotentialAt(highest) ? node : highest;
        }

        return highest;
    }

    /// <summary>Bounds <see cref="Well.CentreEnergy"/> for a centre anywhere between the walls, and a bucket at least so deep, in eV.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BoundCentreEnergy(double depth)
    {
        var turn = bare.Well.Turn;
        var leastLimit = depth > 0 ? Well.MostRampShare * bare.HeightsBelow(depth).High : 0;
        var early = turn.RampEnergyAt(centre + bare.StartOf(walls.Early));
        var late = turn.RampEnergyAt(centre + bare.StartOf(walls.Late));
        centreEnergy.Low = turn.CentreEnergy + Math.Min(Math.Min(early, late), leastLimit);
        centreEnergy.High = turn.CentreEnergy + Math.Max(Math.Max(early, late), -leastLimit);
    }

    /// <summary>Fits the highest lens into the run of cells around one, as far as their ranges hold that cell's middle energy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FitLens(int bottom)
    {
        var energy = ranges[bottom + 1].Middle;
        var first = bottom;
        while (first > 0 && RoomAbout(energy, first - 1) > 0)
        {
            first--;
        }

        var end = bottom + 1;
        while (end < Cells && RoomAbout(energy, end) > 0)
        {
            end++;
        }

        // These lengths count in cells.
        var middle = (first + end) / 2.0;
        var halfLength = LensLength * (end - first) / 2;
        var height = double.PositiveInfinity;
        for (var cell = first; cell < end; cell++)
        {
            var nearest = double.MaxNative(0, Math.Abs(cell + 0.5 - middle) - 0.5) / halfLength;
            if (nearest < 1)
            {
                height = double.MinNative(height, RoomAbout(energy, cell) / (1 - nearest * nearest));
            }
        }

        height = height > 0 ? height : 0;
        var halfTime = halfLength * bare.Width;
        lens = (bare.Start + middle * bare.Width, energy, height / (halfTime * halfTime), height);
    }

    /// <summary>The distance in eV from an energy to the nearer end of a cell's range; not positive if it lies outside.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double RoomAbout(double energy, int cell) => ranges[cell + 1].Reach - Math.Abs(energy - ranges[cell + 1].Middle);
}
