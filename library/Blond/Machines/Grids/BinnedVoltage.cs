namespace Blond;

/// <summary>The induced voltage of one station in V, at the centres of its bins.</summary>
internal readonly record struct BinnedVoltage(int Station, BinGrid Grid, double[] Values)
{
    /// <summary>What strays feel outside the windows, on the coarse bins of the halo. Null if they feel nothing.</summary>
    public (BinGrid Grid, double[] Values)? Halo { get; init; }

    /// <summary>The voltage in V that a particle gets at Δt in s.</summary>
    public double At(double deltaT) =>
        Halo is var (coarse, values) && !Grid.Holds(deltaT) ? coarse.Interpolate(values, deltaT) : Grid.Interpolate(Values, deltaT);

    /// <summary>The same voltage in arrays of its own.</summary>
    public BinnedVoltage Copy() => this with { Values = [.. Values], Halo = Halo is var (coarse, values) ? (coarse, [.. values]) : null };
}
