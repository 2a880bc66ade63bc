namespace Blond;

/// <summary>The RF systems of one harmonic, in the present turn, as if there were no others.</summary>
internal sealed class HarmonicRf(Cycle cycle, int harmonic, (int Station, int Index)[] systems)
{
    public int Harmonic => harmonic;

    /// <summary>Whether it has no voltage in any turn.</summary>
    public bool IsIdle => systems.All(system => cycle.Ring.Stations[system.Station].Rf[system.Index].Voltage == 0);

    /// <summary>The system whose phase stands for all: the first that has voltage, or else the first.</summary>
    public (int Station, int Index) Lead
    {
        get
        {
            for (var i = 0; i < systems.Length && systems.Length > 1; i++)
            {
                if (AmplitudeOf(systems[i]) != 0)
                {
                    return systems[i];
                }
            }

            return systems[0];
        }
    }

    /// <summary>The kick of <see cref="Lead"/>, with the loops' offset, the modulation and the noise.</summary>
    public RfTerm Term
    {
        get
        {
            var (station, index) = Lead;
            return cycle.Term(station, index, withNoise: true);
        }
    }

    /// <summary>qV in eV, summed over the systems.</summary>
    public double Amplitude
    {
        get
        {
            var sum = 0.0;
            foreach (var system in systems)
            {
                sum += AmplitudeOf(system);
            }

            return sum;
        }
    }

    /// <summary><see cref="Term"/> with the <see cref="Amplitude"/> of all the systems.</summary>
    public RfTerm Total => Term with { Amplitude = Amplitude };

    /// <summary>(ω' − ω_d)/ω_d of <see cref="Lead"/>, of its program and the loops together.</summary>
    public double RelativeOffset
    {
        get
        {
            var (station, index) = Lead;
            return cycle.RelativeOffset(station, index);
        }
    }

    /// <summary>φ_s in rad and Q_s. Without a bucket they are the crest of the wave and 0.</summary>
    public (double Phase, double Tune) Synchronous()
    {
        var state = cycle.State;
        var amplitude = Amplitude;
        var needed = cycle.EnergyGain;
        for (var k = 0; cycle.Ring.Radiation is not null && k < cycle.Ring.Stations.Count; k++)
        {
            needed += cycle.Radiation(k, cycle.LastArc(k))?.Loss ?? 0;
        }

        var sine = amplitude == 0 ? 0 : Math.Clamp(needed / amplitude, -1, 1);
        var focusing = harmonic * Math.Abs(state.SlipFactor * amplitude) * Math.Sqrt(1 - sine * sine);
        var falling = state.SlipFactor * (amplitude == 0 ? cycle.Ring.Species.Charge : amplitude) > 0;
        return (falling ? Math.PI - Math.Asin(sine) : Math.Asin(sine), Math.Sqrt(focusing / (Math.Tau * state.Beta * state.Momentum)));
    }

    private double AmplitudeOf((int Station, int Index) system) => cycle.Term(system.Station, system.Index, withNoise: false).Amplitude;
}
