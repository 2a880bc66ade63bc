namespace Blond;

internal sealed class StatisticsProbe() : Probe("Moments of the live particles of each bunch.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var numbers = Column.WholeNumbers("bunch");
        var columns = new MomentColumns();
        void Append()
        {
            var moments = view.Moments();
            for (var bunch = 0; bunch < moments.Length; bunch++)
            {
                // The division comes first, so that a bunch without losses has exactly its intensity.
                var description = view.Beam.Bunches[bunch];
                var shareAlive = moments[bunch].Count / view.Beam.CountOf(bunch) * view.Beam.Decay.SurvivalOf(bunch);
                numbers.Add(bunch);
                columns.Add(shareAlive * description.Intensity, moments[bunch]);
            }
        }

        return ([numbers, .. columns.Columns], Append);
    }

    private protected override Probe InBuckets(int harmonic) => new BucketsProbe(harmonic);
}

/// <summary>The columns that describe a set of particles.</summary>
internal sealed class MomentColumns
{
    public Column<double>[] Columns { get; } =
    [
        Column.Numbers("intensity"), Column.Numbers("mean_dt", "s"), Column.Numbers("mean_dE", "eV"),
        Column.Numbers("sigma_dt", "s"), Column.Numbers("sigma_dE", "eV"), Column.Numbers("emittance_rms", "eV s"),
    ];

    public void Add(double intensity, in Moments moments)
    {
        ReadOnlySpan<double> values = [intensity, moments.MeanT, moments.MeanE, moments.SigmaT, moments.SigmaE, moments.Emittance];
        for (var i = 0; i < values.Length; i++)
        {
            Columns[i].Add(values[i]);
        }
    }
}
