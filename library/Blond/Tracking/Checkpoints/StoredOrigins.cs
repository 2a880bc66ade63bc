namespace Blond;

/// <summary>The times from which the Δt in a checkpoint count.</summary>
/// <remarks>With them, a checkpoint of either precision loads into any engine.</remarks>
/// <remarks>Single precision counts each bunch's Δt from an origin of its own, and double precision counts from zero.</remarks>
internal static class StoredOrigins
{
    /// <summary>Saves or restores the origins.</summary>
    /// <returns>What to add to the stored Δt of each bunch, in s: nothing, unless the precision has changed.</returns>
    public static double[] Keep(StateArchive archive, Beam beam)
    {
        var singleBunches = beam.Engine.Local is LocalEngine { IsSinglePrecision: true } engine ? engine.Bunches : null;
        var isSingle = singleBunches is not null;
        var wasSingle = isSingle;
        var origins = archive.IsRestoring ? new double[beam.Bunches.Count] : OriginsToSave(beam, singleBunches);
        archive.Part("origins", state =>
        {
            state.Keep(ref wasSingle);
            state.Keep<double>(origins);
        });

        if (singleBunches is not null)
        {
            for (var bunch = 0; bunch < singleBunches.Count; bunch++)
            {
                singleBunches[bunch].Origin = origins[bunch];
            }
        }

        var shifts = new double[origins.Length];
        for (var bunch = 0; bunch < shifts.Length; bunch++)
        {
            var storedZero = wasSingle ? origins[bunch] : 0;
            var presentZero = isSingle ? origins[bunch] : 0;
            shifts[bunch] = storedZero - presentZero;
        }

        return shifts;
    }

    private static double[] OriginsToSave(Beam beam, IReadOnlyList<StoredBunch>? singleBunches)
    {
        if (singleBunches is not null)
        {
            return [.. singleBunches.Select(bunch => bunch.Origin)];
        }

        // A beam in doubles stores the origins that single precision would choose for it: the centres of its bunches.
        var moments = new Moments[beam.Bunches.Count];
        beam.Engine.Measure(moments);
        return [.. moments.Select(bunch => double.IsFinite(bunch.MeanT) ? bunch.MeanT : 0)];
    }
}
