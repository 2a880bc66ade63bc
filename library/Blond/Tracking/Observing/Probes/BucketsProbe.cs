namespace Blond;

internal sealed class BucketsProbe : Probe
{
    private readonly int harmonic;

    public BucketsProbe(int harmonic)
        : base(Invariant($"Moments of the live particles in each bucket of harmonic {harmonic}, weighted by charge."))
    {
        Require.Positive(harmonic, "The harmonic number of Probe.Buckets");
        this.harmonic = harmonic;
    }

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var numbers = Column.WholeNumbers("bucket");
        var moments = new MomentColumns();
        void Append()
        {
            foreach (var content in new PresentBuckets(view, harmonic).Contents())
            {
                numbers.Add(content.Bucket);
                moments.Add(content.Intensity, content.Moments);
            }
        }

        return ([numbers, .. moments.Columns], Append);
    }
}
