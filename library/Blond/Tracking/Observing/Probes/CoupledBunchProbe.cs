using MathNet.Numerics.IntegralTransforms;

namespace Blond;

internal sealed class CoupledBunchProbe(int count, double? frequency) : Probe("The complex amplitudes of the coupled-bunch dipole modes.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var (modes, amplitudes, phases) = (Column.WholeNumbers("mode"), Column.Numbers("amplitude", "s"), Column.Numbers("phase", "rad"));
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
        var (centre, spacing) = (RestPoints.CentreOf(well), turn.Harmonic / count);
        var timePerEnergy = turn.State.SlipFactor / (turn.State.Beta * turn.State.Momentum * Math.Tau * well.DipoleFrequency(frequency));
        var (motion, weights) = (new Complex[count], new double[count]);
        var moments = view.Moments();
        for (var bunch = 0; bunch < moments.Length; bunch++)
        {
            var (description, rest, weight) = (view.Beam.Bunches[bunch], view.RestPoints[bunch], moments[bunch].Count * view.Beam.DepositWeightOf(bunch));
            var bucket = description.Distribution is UnmatchedDistribution { InBucket: false } && weight > 0 ? (int)Math.Round((moments[bunch].MeanT - centre.DeltaT) / turn.RfPeriod) : description.Bucket;
            if (bucket % spacing != 0 || bucket < 0 || bucket >= turn.Harmonic)
            {
                throw new InputException(Invariant($"Bunch {bunch} is in bucket {bucket}, but {count} evenly spaced bunches fill the buckets 0, {spacing}, … of {turn.Harmonic}. Give Probe.CoupledBunch the number of places, empty ones included."));
            }

            if (weight > 0)
            {
                var time = Math.IEEERemainder(moments[bunch].MeanT - centre.DeltaT - rest.DeltaT, turn.RfPeriod);
                var energy = moments[bunch].MeanE - centre.DeltaE - rest.DeltaE - (well.StableEnergyAt(moments[bunch].MeanT - time) - well.CentreEnergy);
                weights[bucket / spacing] += weight;
                motion[bucket / spacing] += (new Complex(time, -timePerEnergy * energy) - motion[bucket / spacing]) * (weight / weights[bucket / spacing]);
            }
        }

        return motion;
    }
}
