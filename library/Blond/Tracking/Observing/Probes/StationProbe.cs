namespace Blond;

/// <summary>A probe that looks at one station: the first, unless told.</summary>
public abstract class StationProbe : Probe
{
    private protected StationProbe(string description) : base(description)
    {
    }

    /// <summary>The same probe at another station that has an impedance. It shows the beam's latest passage there.</summary>
    public abstract StationProbe At(int station);

    /// <summary>The probe's own columns for the present turn.</summary>
    internal Table Measure(Tracker tracker)
    {
        var (columns, append) = Open(tracker);
        append();
        return new(columns);
    }

    internal sealed override (Column[] Columns, Action Append) Open(Simulation simulation) => Open(simulation.Tracker);

    internal abstract (Column[] Columns, Action Append) Open(Tracker tracker);
}
