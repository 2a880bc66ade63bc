namespace Blond;

/// <summary>What simulations have had that a <see cref="Variation"/> can change, and how large their bunches were.</summary>
/// <remarks>Each size is the smallest rms value of any bunch at turn 0, and zero if no bunch had one.</remarks>
internal sealed record SettingsUsed
{
    public bool Simulations { get; init; }

    public bool Bins { get; init; }

    /// <summary>Whether particles were drawn from a distribution.</summary>
    public bool DrawnParticles { get; init; }

    /// <summary>Whether the script gave the coordinates of particles.</summary>
    public bool GivenParticles { get; init; }

    public bool Mesh { get; init; }

    /// <summary>Whether there was noise that all particles share, and that more of them therefore do not average out.</summary>
    public bool RfNoise { get; init; }

    /// <summary>σ_t in s.</summary>
    public double Length { get; init; }

    /// <summary>σ_E in eV.</summary>
    public double EnergySpread { get; init; }

    /// <summary>σ_t as a phase of the main RF system, in rad.</summary>
    public double PhaseSpread { get; init; }

    /// <summary>The spread of the revolution frequency times the main RF system's harmonic, in Hz.</summary>
    public double FrequencySpread { get; init; }

    /// <summary>The spread of ΔR/R.</summary>
    public double RadialSpread { get; init; }

    /// <summary>The real particles of the weakest bunch that has any.</summary>
    public double Intensity { get; init; }

    /// <summary>For bunches that a simulation starts with, or that are injected.</summary>
    public static SettingsUsed Of(Engine engine, IReadOnlyList<Bunch> bunches)
    {
        var hasMesh = engine.Finer() is not null;
        return new SettingsUsed
        {
            Mesh = hasMesh,
            DrawnParticles = !hasMesh && bunches.Any(bunch => bunch.Distribution is not Blond.GivenParticles),

            // Particles in a bucket come from Distribution.From, and are as many as the earlier simulation had.
            GivenParticles = bunches.Any(bunch => bunch.Distribution is GivenParticles { InBucket: false }),
            Intensity = Smallest(bunches.Select(bunch => bunch.Intensity)),
        };
    }

    /// <summary>For the ring and the moments of the bunches at turn 0.</summary>
    public static SettingsUsed AtStart(FrozenTurn turn, Moments[] bunches)
    {
        var length = Smallest(bunches.Select(bunch => bunch.SigmaT));
        var energySpread = Smallest(bunches.Select(bunch => bunch.SigmaE));
        var state = turn.State;
        var momentumSpread = energySpread / (state.Beta * state.Momentum);
        var angularFrequency = turn.Harmonic > 0 ? turn.Main.AngularFrequency : 0;
        var systems = turn.Ring.Stations.SelectMany(station => station.Rf);
        return new SettingsUsed
        {
            Simulations = true,
            RfNoise = systems.Any(system => (system.Noise ?? system.AmplitudeNoise) is not null)
                || turn.Ring.Loops.Any(loop => loop is PhaseLoop { Noise: not null }),
            Length = length,
            EnergySpread = energySpread,
            PhaseSpread = angularFrequency * length,
            FrequencySpread = angularFrequency / Math.Tau * Math.Abs(state.SlipFactor) * momentumSpread,
            RadialSpread = Math.Abs(state.Alpha0) * momentumSpread,
        };
    }

    public SettingsUsed Plus(SettingsUsed? other) => other is null ? this : new SettingsUsed
    {
        Simulations = Simulations || other.Simulations,
        Bins = Bins || other.Bins,
        DrawnParticles = DrawnParticles || other.DrawnParticles,
        GivenParticles = GivenParticles || other.GivenParticles,
        Mesh = Mesh || other.Mesh,
        RfNoise = RfNoise || other.RfNoise,
        Length = Smallest(Length, other.Length),
        EnergySpread = Smallest(EnergySpread, other.EnergySpread),
        PhaseSpread = Smallest(PhaseSpread, other.PhaseSpread),
        FrequencySpread = Smallest(FrequencySpread, other.FrequencySpread),
        RadialSpread = Smallest(RadialSpread, other.RadialSpread),
        Intensity = Smallest(Intensity, other.Intensity),
    };

    private static double Smallest(params IEnumerable<double> sizes) => sizes.Where(size => size > 0).DefaultIfEmpty().Min();
}
