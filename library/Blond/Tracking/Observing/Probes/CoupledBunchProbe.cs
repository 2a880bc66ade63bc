using MathNet.Numerics.IntegralTransforms;

namespace Blond;

internal sealed class CoupledBunchProbe(int count, double? frequency)
    : Probe("The complex amplitudes of the coupled-bunch dipole modes.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var modes = Column.WholeNumbers("mode");
        var amplitudes = Column.Numbers("amplitude", "s");
        var phases = Column.Numbers("phase", "rad");
        void Append()
        {
            var motion = Motion(view);
            Fourier.Forward(motion, FourierOptions.NoScaling);
            foreach (var (mode, sum) in motion.Index())
            {
                modes.Add(mode);
                amplitudes.Add(sum.Magnitude / count);
                phases.Add(sum.Phase);
            }
        }

        return ([modes, amplitudes, phases], Append);
    }

    /// <summary>Δt − jηΔE/(β²Eω_s) in each place, from its rest point. Bunches that share a place are averaged.</summary>
    private Complex[] Motion(IBeamView view)
    {
        var turn = view.Freeze();
        var well = Well.Bare(turn, 0);
        turn.RequireEvenFill(count);
        var centre = RestPoints.CentreOf(well);
        var spacing = turn.Harmonic / count;
        var state = turn.State;
        var timePerEnergy = state.SlipFactor / (state.Beta * state.Momentum * Math.Tau * well.DipoleFrequency(frequency));

        var motion = new Complex[count];
        var weights = new double[count];
        var allMoments = view.Moments();
        for (var bunch = 0; bunch < allMoments.Length; bunch++)
        {
            var moments = allMoments[bunch];
            var description = view.Beam.Bunches[bunch];
            var weight = moments.Count * view.Beam.DepositWeightOf(bunch);

            // A bunch that was given in absolute times counts for the bucket in which it is now.
            var bucket = description.Bucket;
            if (description.Distribution is UnmatchedDistribution { InBucket: false } && weight > 0)
            {
                bucket = (int)Math.Round((moments.MeanT - centre.DeltaT) / turn.RfPeriod);
            }

            if (bucket % spacing != 0 || bucket < 0 || bucket >= turn.Harmonic)
            {
                throw new InputException(
                    Invariant($"Bunch {bunch} is in bucket {bucket}, but {count} evenly spaced bunches fill the buckets ") +
                    Invariant($"0, {spacing}, … of {turn.Harmonic}. ") +
                    "Give Probe.CoupledBunch the number of places, empty ones included.");
            }

            if (weight > 0)
            {
                var rest = view.RestPoints[bunch];
                var time = Math.IEEERemainder(moments.MeanT - centre.DeltaT - rest.DeltaT, turn.RfPeriod);

                // On a ramp, the stable energy of this bucket differs from that of bucket 0.
                var stableEnergyShift = well.StableEnergyAt(moments.MeanT - time) - well.CentreEnergy;
                var energy = moments.MeanE - centre.DeltaE - rest.DeltaE - stableEnergyShift;
                var displacement = new Complex(time, -timePerEnergy * energy);

                // A running mean over the bunches of the place.
                var place = bucket / spacing;
                weights[place] += weight;
                motion[place] += (displacement - motion[place]) * (weight / weights[place]);
            }
        }

        return motion;
    }
}
