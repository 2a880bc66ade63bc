namespace Blond;

internal sealed class BeamCurrentProbe()
    : Probe("The RF beam current in each bucket, in phase with the carrier and in quadrature.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var main = new MainRf(view.Cycle);
        var buckets = Column.WholeNumbers("bucket");
        var times = Column.Numbers("dt", "s");
        var inPhase = Column.Numbers("beam_i", "A");
        var quadrature = Column.Numbers("beam_q", "A");
        void Append()
        {
            var cycle = view.Cycle;
            var profile = view.Profile(0);
            var carrier = Carrier.Of(cycle, main.Station, 0, cycle.Term(main.Station, 0, withNoise: false));

            // The carrier's phase at the centre of bucket 0, brought into the range from −π/2 to 3π/2.
            var unwrapped = main.Own.Synchronous().Phase - (carrier.Phase - carrier.Slip);
            var centrePhase = Math.IEEERemainder(unwrapped - Math.PI / 2, Math.Tau) + Math.PI / 2;

            // Each cell is one bucket.
            var cells = new CellMap(main.Harmonic, 1, centrePhase - Math.PI);
            var chargePerWeight = view.Beam.ParticlesPerWeight * cycle.Ring.Species.Charge * Constants.ElementaryCharge;
            var charges = Array.ConvertAll(profile.Weights, weight => weight * chargePerWeight);
            cells.Measure(carrier, profile.Grid, charges);
            foreach (var (bucket, current) in cells.BeamCurrent.Index())
            {
                if (current == 0)
                {
                    continue;
                }

                var start = cells.Start(bucket, carrier.AngularFrequency, carrier.Slip);
                buckets.Add(bucket);
                times.Add(start + Math.PI / carrier.AngularFrequency);
                inPhase.Add(current.Real);
                quadrature.Add(current.Imaginary);
            }
        }

        return ([buckets, times, inPhase, quadrature], Append);
    }
}
