namespace Blond;

/// <summary>A probe that looks at one station: the first, unless told.</summary>
public abstract class StationProbe : Probe
{
    private protected StationProbe(string description) : base(description)
    {
    }

    /// <summary>The same probe at another station that has an impedance. It shows the beam's latest passage there.</summary>
    public abstract StationProbe At(int station);
}
