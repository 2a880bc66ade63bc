namespace Blond;

internal sealed class RfProbe() : Probe("The RF of each system in the coming turn, with its slip, modulation and noise.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        Column<long> stations = Column.WholeNumbers("station"), systems = Column.WholeNumbers("system"), harmonics = Column.WholeNumbers("harmonic");
        Column<double> voltages = Column.Numbers("voltage", "V"), phases = Column.Numbers("phase", "rad"), frequencies = Column.Numbers("frequency", "Hz");
        var ring = view.Cycle.Ring;
        RfTerm[][] terms = [.. ring.Stations.Select(station => new RfTerm[station.Rf.Count])];
        void Append()
        {
            for (int k = 0, system = 0; k < terms.Length; k++)
            {
                view.Cycle.Rf(k, terms[k]);
                for (var i = 0; i < terms[k].Length; i++)
                {
                    stations.Add(k);
                    systems.Add(system++);
                    harmonics.Add(ring.Stations[k].Rf[i].Harmonic);
                    voltages.Add(terms[k][i].Amplitude / ring.Species.Charge);
                    phases.Add(terms[k][i].Phase);
                    frequencies.Add(terms[k][i].AngularFrequency / Math.Tau);
                }
            }
        }

        return ([stations, systems, harmonics, voltages, phases, frequencies], Append);
    }
}

internal sealed class RingProbe() : Probe("The design particle, and bucket 0 of the RF alone (NaN where there is none).")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        Column<double>[] columns =
        [
            Column.Numbers("momentum", "eV/c"), Column.Numbers("energy", "eV"), Column.Numbers("beta"), Column.Numbers("gamma"), Column.Numbers("revolution_period", "s"),
            Column.Numbers("slip_factor"), Column.Numbers("energy_gain", "eV"), Column.Numbers("radiation_loss", "eV"), Column.Numbers("synchrotron_frequency", "Hz"),
            Column.Numbers("synchronous_phase", "rad"), Column.Numbers("bucket_area", "eV s"), Column.Numbers("bucket_height", "eV"),
        ];
        void Append()
        {
            var (turn, state) = (view.Freeze(), view.Cycle.State);
            var bucket = Well.TryBare(turn, 0) is { } well ? new Bucket(well) : null;
            double?[] values =
            [
                state.Momentum, state.Energy, state.Beta, state.Gamma, state.RevolutionPeriod, state.SlipFactor, view.Cycle.EnergyGain, turn.RadiationLoss,
                bucket?.SynchrotronFrequency, bucket?.SynchronousPhase, bucket?.Area, bucket?.Height,
            ];
            foreach (var (column, value) in columns.Zip(values))
            {
                column.Add(value ?? double.NaN);
            }
        }

        return ([.. columns], Append);
    }
}
