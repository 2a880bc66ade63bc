namespace Blond;

public abstract partial class Probe
{
    /// <summary>
    /// The RF beam current at the main RF system, a row for each <c>bucket</c> that holds charge: its centre <c>dt</c> in s, and <c>beam_i</c> and <c>beam_q</c> in A,
    /// as a cavity's loops see them. The buckets move with the RF, and are counted within the turn. It needs no controller.
    /// </summary>
    public static Probe BeamCurrent { get; } = new BeamCurrentProbe();
}

internal sealed class BeamCurrentProbe() : Probe("The RF beam current in each bucket, in phase with the carrier and in quadrature.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var main = new MainRf(view.Cycle);
        var (buckets, times, real, imaginary) = (Column.WholeNumbers("bucket"), Column.Numbers("dt", "s"), Column.Numbers("beam_i", "A"), Column.Numbers("beam_q", "A"));
        void Append()
        {
            var (cycle, profile) = (view.Cycle, view.Profile(0));
            var carrier = Carrier.Of(cycle, main.Station, 0, cycle.Term(main.Station, 0, withNoise: false));

            // The carrier's phase at the centre of bucket 0, from −π/2 to 3π/2.
            var centre = Math.IEEERemainder(main.Synchronous().Phase - (carrier.Phase - carrier.Slip) - Math.PI / 2, Math.Tau) + Math.PI / 2;
            var (map, charge) = (new CellMap(main.Harmonic, 1, centre - Math.PI), view.Beam.ParticlesPerWeight * cycle.Ring.Species.Charge * Constants.ElementaryCharge);
            map.Measure(carrier, profile.Grid, Array.ConvertAll(profile.Weights, weight => weight * charge));
            foreach (var (bucket, current) in map.BeamCurrent.Index().Where(cell => cell.Item != 0))
            {
                buckets.Add(bucket);
                times.Add(map.Start(bucket, carrier.AngularFrequency, carrier.Slip) + Math.PI / carrier.AngularFrequency);
                real.Add(current.Real);
                imaginary.Add(current.Imaginary);
            }
        }

        return ([buckets, times, real, imaginary], Append);
    }
}
