namespace Blond;

internal sealed class VoltageProbe(int station) : StationProbe("The voltage that the beam induces.")
{
    public override StationProbe At(int station) => new VoltageProbe(station);

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var times = Column.Numbers("dt", "s");
        var volts = Column.Numbers("voltage", "V");
        void Append()
        {
            var voltage = view.Voltage(station);

            // The rows are those of Probe.Profile, which has more bins than the station when there are strays.
            var bins = view.Profile(station).Grid;
            var isOnOwnBins = bins.Layout == voltage.Grid.Layout;
            var centres = (isOnOwnBins ? voltage.Grid : bins).Centres();
            times.Values.AddRange(centres);
            volts.Values.AddRange(isOnOwnBins ? voltage.Values : centres.Select(voltage.At));
        }

        return ([times, volts], Append);
    }
}
