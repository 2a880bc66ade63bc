using System.Runtime.CompilerServices;

namespace Blond;

internal sealed class ShapeProbe() : Probe("Lengths and fits of the profile of each bunch; NaN where one is undefined.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var shapes = new BunchShapes(view);
        var histograms = new BunchHistograms(view.Beam);
        var numbers = Column.WholeNumbers("bunch");
        var columns = new ShapeColumns();

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Append()
        {
            shapes.Measure(view.Moments(), histograms);
            for (var bunch = 0; bunch < view.Beam.Bunches.Count; bunch++)
            {
                numbers.Add(bunch);
                columns.Add(shapes, bunch);
            }
        }

        return ([numbers, .. columns.Columns], Append);
    }

    private protected override Probe InBuckets(int harmonic) => new BucketShapeProbe(harmonic);
}

internal sealed class BucketShapeProbe(int harmonic)
    : Probe(Invariant($"Lengths and fits of the profile in each bucket of harmonic {harmonic}; NaN where one is undefined."))
{
    private readonly int harmonic = harmonic;

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var shapes = new BunchShapes(view);
        var numbers = Column.WholeNumbers("bucket");
        var intensities = Column.Numbers("intensity");
        var columns = new ShapeColumns();
        void Append()
        {
            var buckets = new PresentBuckets(view, harmonic);
            var contents = buckets.Contents();
            var moments = Array.ConvertAll(contents, content => content.EffectiveMoments);
            shapes.Measure(moments, new BucketHistograms(view.Beam, buckets, contents));
            foreach (var (index, content) in contents.Index())
            {
                numbers.Add(content.Bucket);
                intensities.Add(content.Intensity);
                columns.Add(shapes, index);
            }
        }

        return ([numbers, intensities, .. columns.Columns], Append);
    }
}

/// <summary>The columns that describe the shape of a profile.</summary>
internal sealed class ShapeColumns
{
    public Column<double>[] Columns { get; } =
    [
        Column.Numbers("position", "s"), Column.Numbers("fwhm", "s"), Column.Numbers("rms", "s"),
        Column.Numbers("gaussian_position", "s"), Column.Numbers("gaussian_sigma", "s"),
        Column.Numbers("binomial_position", "s"), Column.Numbers("full_length", "s"), Column.Numbers("exponent"),
        Column.Numbers("effective_length", "s"),
    ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(BunchShapes shapes, int bunch)
    {
        ref readonly var shape = ref shapes[bunch];
        ReadOnlySpan<double> values =
        [
            shape.Position, shape.Fwhm, shape.Rms, shape.GaussianPosition, shape.GaussianSigma,
            shape.BinomialPosition, shape.FullLength, shape.Exponent, shapes.EffectiveLength(bunch),
        ];
        for (var i = 0; i < values.Length; i++)
        {
            Columns[i].Add(values[i]);
        }
    }
}
