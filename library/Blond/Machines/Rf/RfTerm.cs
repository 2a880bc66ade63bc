namespace Blond;

/// <summary>One RF system in one turn, as plain numbers: its kick is Amplitude · sin(AngularFrequency · Δt + Phase).</summary>
/// <param name="Amplitude">qV in eV.</param>
/// <param name="AngularFrequency">ω in rad/s.</param>
/// <param name="Phase">Φ in rad.</param>
internal readonly record struct RfTerm(double Amplitude, double AngularFrequency, double Phase)
{
    /// <summary>The sum of the kicks in eV at <paramref name="deltaT"/> in s.</summary>
    public static double Kick(ReadOnlySpan<RfTerm> terms, double deltaT)
    {
        var sum = 0.0;
        foreach (var term in terms)
        {
            sum += term.Amplitude * Math.Sin(term.AngularFrequency * deltaT + term.Phase);
        }

        return sum;
    }

    /// <summary>The derivative of <see cref="Kick"/>, in eV/s.</summary>
    public static double Slope(ReadOnlySpan<RfTerm> terms, double deltaT)
    {
        var sum = 0.0;
        foreach (var term in terms)
        {
            sum += term.Amplitude * term.AngularFrequency * Math.Cos(term.AngularFrequency * deltaT + term.Phase);
        }

        return sum;
    }
}
