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
            times.Values.AddRange(voltage.Grid.Centres());
            volts.Values.AddRange(voltage.Values);
        }

        return ([times, volts], Append);
    }
}
