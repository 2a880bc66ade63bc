namespace Blond;

/// <summary>A bucket of the RF alone, and its surroundings, on equal cells in x.</summary>
/// <remarks>A <see cref="SureInterior"/> adds the induced voltage to it, so one serves all places and turns that have the same RF.</remarks>
internal sealed class BucketCells
{
    public const int Count = InBucket + 2 * Beside;

    private const int InBucket = 64;

    /// <summary>The cells beyond each end, into which an induced voltage may move the bucket.</summary>
    private const int Beside = 16;

    private const int HeightSteps = 128;

    /// <summary>The <see cref="KineticTerm.Range"/> at even steps of √K.</summary>
    private readonly (double Low, double High)[] heights = new (double, double)[HeightSteps + 1];

    private readonly double stepsPerRoot;

    public BucketCells(Well well)
    {
        Well = well;
        Shear = new Shear(well, []);
        Width = (well.Right - well.Left) / InBucket;
        Start = well.Left - Beside * Width;
        CentreCell = CellOf(0);
        SamplePotential();
        SampleShear();

        // An induced voltage can deepen the bucket.
        var mostRoom = Math.Min(2 * well.Depth, well.Turn.Kinetic.Limit);
        stepsPerRoot = HeightSteps / Math.Sqrt(mostRoom);
        for (var step = 0; step <= HeightSteps; step++)
        {
            heights[step] = well.Turn.Kinetic.Range(mostRoom * step * step / (HeightSteps * HeightSteps));
        }
    }

    public Well Well { get; }

    public Shear Shear { get; }

    /// <summary>x in s at which the first cell begins.</summary>
    public double Start { get; }

    /// <summary>The length of a cell, in s.</summary>
    public double Width { get; }

    /// <summary>The cell of the lowest point.</summary>
    public int CentreCell { get; }

    /// <summary>U in eV at the start of each cell, and at the end of the last.</summary>
    public double[] Potentials { get; } = new double[Count + 1];

    /// <summary>The range of U within each cell, in eV.</summary>
    public (double Low, double High)[] PotentialRanges { get; } = new (double, double)[Count];

    /// <summary>Bounds in eV on the shear within each cell.</summary>
    public (double Low, double High)[] ShearRanges { get; } = new (double, double)[Count];

    /// <summary>x in s at which a cell begins.</summary>
    public double StartOf(int cell) => Start + cell * Width;

    /// <summary>A range of w in eV, a little less than the widest, in which K stays below a positive value in eV.</summary>
    public (double Low, double High) HeightsBelow(double value) =>
        heights[double.ConvertToIntegerNative<int>(double.MinNative(Math.Sqrt(value) * stepsPerRoot, HeightSteps))];

    private static (double Low, double High) Ordered(double first, double second) => (Math.Min(first, second), Math.Max(first, second));

    private int CellOf(double x) => Math.Clamp((int)((x - Start) / Width), 0, Count - 1);

    private void SamplePotential()
    {
        for (var node = 0; node <= Count; node++)
        {
            Potentials[node] = Well.Potential.At(StartOf(node));
        }

        // U is monotonic between its extrema, so in a cell it is highest and lowest at an end or at an extremum.
        for (var cell = 0; cell < Count; cell++)
        {
            PotentialRanges[cell] = Ordered(Potentials[cell], Potentials[cell + 1]);
        }

        var before = Well.Potential.Extrema(Start, Well.Left);
        var after = Well.Potential.Extrema(Well.Right, StartOf(Count));
        foreach (var point in (Extremum[])[.. before, .. Well.InnerExtrema, .. after])
        {
            ref var range = ref PotentialRanges[CellOf(point.X)];
            range = (Math.Min(range.Low, point.Level), Math.Max(range.High, point.Level));
        }
    }

    private void SampleShear()
    {
        // The shear is not monotonic, but cannot stray far within a cell.
        var margin = Shear.LargestStrayOfRf(Width);
        var atStart = Shear.At(Start);
        for (var cell = 0; cell < Count; cell++)
        {
            var atEnd = Shear.At(StartOf(cell + 1));
            var (low, high) = Ordered(atStart, atEnd);
            ShearRanges[cell] = (low - margin, high + margin);
            atStart = atEnd;
        }
    }
}
