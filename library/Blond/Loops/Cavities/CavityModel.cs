namespace Blond;

/// <summary>A cavity on the cells of its controller: V = Z_g(z) I_g − Z_b(z) I_b, for currents that are constant within a cell.</summary>
internal abstract class CavityModel
{
    /// <summary>The voltage in V that a charge's envelope of 1 C takes away at once.</summary>
    public abstract double LossFactor { get; }

    /// <summary>By what share of itself that voltage then changes in a cell, at its first rate.</summary>
    public abstract Complex ChangePerCell { get; }

    /// <summary>The beam current in A that has the effect of a <see cref="SharedCharges.UnsharedMoment"/> of 1 A.</summary>
    public virtual Complex CurrentPerMoment => Complex.Zero;

    public static CavityModel Of(CavityGrid grid) => grid.Cavity is StandingWaveMode mode ? new StandingWaveModel(mode, grid) : new TravellingWaveModel((TravellingWaveMode)grid.Cavity, grid);

    /// <summary>Z_g in Ω, at a phase advance per cell in rad.</summary>
    public abstract Complex GeneratorImpedance(Complex angle);

    /// <summary>Z_b in Ω, at a phase advance per cell in rad.</summary>
    public abstract Complex BeamImpedance(Complex angle);

    /// <summary>What <see cref="BeamImpedance"/> tends to as the cells shrink, at an offset from the carrier in rad/s.</summary>
    public abstract Complex SmoothBeamImpedance(Complex offset);

    /// <summary>Takes the past in which the generator has always given this current in A, and no beam has passed.</summary>
    public abstract void StartSteady(Complex current);

    /// <summary>Takes the past in which these signals have always repeated.</summary>
    public abstract void StartLoaded(SteadySignals signals);

    /// <summary>Takes the grid's present values, and gives the voltage in V at the start of the turn.</summary>
    public abstract Complex BeginTurn();

    /// <summary>The voltage in V after one more cell with these currents in A.</summary>
    public abstract Complex Step(Complex generator, Complex beam);

    public abstract void Keep(StateStream state);
}

/// <summary>dV/dt = pV + ω(R/Q)(I_g − I_b/2) with p = −ω/(2Q_L) + iΔω, integrated exactly over each cell.</summary>
internal sealed class StandingWaveModel(StandingWaveMode mode, CavityGrid grid) : CavityModel
{
    private Complex voltage, decay, gain;

    public override double LossFactor => grid.AngularFrequency * mode.ROverQ / 2;

    public override Complex ChangePerCell => Exponent;

    // A field that starts later has decayed and turned less, by the same factor at all later times.
    public override Complex CurrentPerMoment => -WakeStart.Limited(Exponent);

    /// <summary>p in 1/s.</summary>
    public Complex Rate => new(-grid.AngularFrequency / (2 * mode.LoadedQuality), grid.Detuning);

    /// <summary>p times the length of a cell.</summary>
    private Complex Exponent => grid.Period * Rate;

    public override Complex GeneratorImpedance(Complex angle)
    {
        var mean = Phi.First(Exponent);
        return 2 * LossFactor * grid.Period * mean / (Transfer.Difference(angle) - Exponent * mean);
    }

    public override Complex BeamImpedance(Complex angle) => GeneratorImpedance(angle) / 2;

    public override Complex SmoothBeamImpedance(Complex offset) => LossFactor / (Complex.ImaginaryOne * offset - Rate);

    public override void StartSteady(Complex current) => voltage = GeneratorImpedance(0) * current;

    public override void StartLoaded(SteadySignals signals) => voltage = signals.Voltages[0];

    public override Complex BeginTurn()
    {
        (decay, gain) = (Complex.Exp(Exponent), 2 * LossFactor * grid.Period * Phi.First(Exponent));
        return voltage;
    }

    public override Complex Step(Complex generator, Complex beam) => voltage = decay * voltage + gain * (generator - 0.5 * beam);

    public override void Keep(StateStream state) => state.Keep(ref voltage);
}
