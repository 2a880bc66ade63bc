namespace Blond;

/// <summary>Gives <c>Bucket.Of(simulation)</c>.</summary>
public static class BucketOfSimulation
{
    extension(Bucket)
    {
        /// <summary>
        /// The bucket in which a bunch now sits, with the induced voltage and its loss to beamstrahlung.
        /// That voltage comes from the particles, so it carries their noise.
        /// </summary>
        /// <exception cref="InputException">There is no bucket at this turn.</exception>
        public static Bucket Of(Simulation simulation, int bunch = 0)
        {
            var view = Require.Given(simulation, "The simulation").View;
            var distorted = BareWell(view, bunch).Distorted(view.Voltages());
            if (distorted is null)
            {
                throw new InputException(Invariant($"There is no bucket for bunch {bunch} at turn {simulation.Turn}: ") +
                    "the induced voltage destroys it. Bucket.Of(ring, turn) gives that of the RF alone.");
            }

            var moments = view.Moments()[bunch];
            return new Bucket(distorted.WithCollisions(moments.Count * view.Beam.WeightOf(bunch), moments.SigmaT));
        }
    }

    /// <summary>The RF bucket that holds a bunch's mean, or the one it was put into if it has no particles left.</summary>
    internal static Well BareWell(IBeamView view, int bunch)
    {
        view.Beam.RequireBunch(bunch);
        var turn = view.Freeze();
        var mean = view.Moments()[bunch].MeanT;
        var holding = double.IsNaN(mean) ? null : WellSearch.Holding(turn, mean);
        return holding ?? Well.Bare(turn, view.Beam.Bunches[bunch].Bucket);
    }
}
