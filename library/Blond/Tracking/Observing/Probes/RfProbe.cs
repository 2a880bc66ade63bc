namespace Blond;

internal sealed class RfProbe() : Probe("The RF of each system in the coming turn, with its slip, modulation and noise.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var stations = Column.WholeNumbers("station");
        var systems = Column.WholeNumbers("system");
        var harmonics = Column.WholeNumbers("harmonic");
        var voltages = Column.Numbers("voltage", "V");
        var phases = Column.Numbers("phase", "rad");
        var frequencies = Column.Numbers("frequency", "Hz");
        var ring = view.Cycle.Ring;
        var termsByStation = ring.Stations.Select(station => new RfTerm[station.Rf.Count]).ToArray();
        void Append()
        {
            var numberInRing = 0;
            for (var station = 0; station < termsByStation.Length; station++)
            {
                var terms = termsByStation[station];
                view.Cycle.Rf(station, terms);
                for (var i = 0; i < terms.Length; i++)
                {
                    stations.Add(station);
                    systems.Add(numberInRing);
                    harmonics.Add(ring.Stations[station].Rf[i].Harmonic);
                    voltages.Add(terms[i].Amplitude / ring.Species.Charge);
                    phases.Add(terms[i].Phase);
                    frequencies.Add(terms[i].AngularFrequency / Math.Tau);
                    numberInRing++;
                }
            }
        }

        return ([stations, systems, harmonics, voltages, phases, frequencies], Append);
    }
}
