namespace Blond;

internal sealed class ProfileProbe(int station)
    : StationProbe("The line density, as a share of the injected beam per second.")
{
    public override StationProbe At(int station) => new ProfileProbe(station);

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var times = Column.Numbers("dt", "s");
        var density = Column.Numbers("density", "1/s");
        void Append()
        {
            var profile = view.Profile(station);
            times.Values.AddRange(profile.Grid.Centres());
            density.Values.AddRange(view.Beam.DensityOf(profile));
        }

        return ([times, density], Append);
    }
}
