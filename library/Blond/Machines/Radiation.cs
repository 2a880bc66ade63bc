namespace Blond;

/// <summary>
/// Incoherent synchrotron radiation: energy loss, radiation damping and quantum excitation, shared among the arcs by
/// length.
/// </summary>
/// <remarks>The formulas assume β ≈ 1 and many photons in each arc.</remarks>
public sealed record Radiation
{
    // The radiation integrals. After FromParameters they are zero until Resolved has worked them out.
    private readonly double i2, i3, i4;
    private readonly double? bendingRadius;
    private readonly (double Loss, double DampingTime, double Spread)? parameters;

    private Radiation(double i2, double i3, double i4, double? bendingRadius, (double, double, double)? parameters = null)
    {
        this.i2 = i2;
        this.i3 = i3;
        this.i4 = i4;
        this.bendingRadius = bendingRadius;
        this.parameters = parameters;
    }

    /// <summary>Whether the photons' randomness heats the beam; true by default. Without it the beam damps to a point.</summary>
    public bool QuantumExcitation { get; init; } = true;

    /// <summary>The radiation integral I5 in 1/m, which sets the natural emittance. Only transverse emittances need it.</summary>
    public double? I5
    {
        get;
        init
        {
            Require.Positive(value ?? 1, "The radiation integral I5", "1/m");
            field = value;
        }
    }

    /// <summary>For a ring whose bends all have one radius, in m.</summary>
    public static Radiation Isomagnetic(double bendingRadius)
    {
        Require.Positive(bendingRadius, "The bending radius of the radiation", "m");
        return new Radiation(i2: Math.Tau / bendingRadius, i3: Math.Tau / (bendingRadius * bendingRadius), i4: 0, bendingRadius);
    }

    /// <summary>From the radiation integrals I2 in 1/m, I3 in 1/m² and I4 in 1/m.</summary>
    public static Radiation FromIntegrals(double i2, double i3, double i4)
    {
        Require.Positive(i2, "The radiation integral I2", "1/m");
        Require.NotNegative(i3, "The radiation integral I3", "1/m²");
        Require.Finite(i4, "The radiation integral I4", "1/m");
        return new Radiation(i2, i3, i4, bendingRadius: null);
    }

    /// <summary>
    /// From the values that a light source publishes, which hold at turn 0. They fix the integrals, and so follow a ramp.
    /// </summary>
    /// <param name="energyLoss">U0 in eV per turn.</param>
    /// <param name="dampingTime">That of the longitudinal amplitude, in s.</param>
    /// <param name="energySpread">σ_E/E, a pure number.</param>
    public static Radiation FromParameters(double energyLoss, double dampingTime, double energySpread)
    {
        Require.Positive(energyLoss, "The energy loss to radiation", "eV");
        Require.Positive(dampingTime, "The damping time of the radiation", "s");
        Require.Positive(energySpread, "The energy spread of the radiation");
        if (energySpread >= 0.1)
        {
            throw new InputException(
                $"The energy spread of the radiation is {Format.Plain(energySpread)}, but it is relative, σ_E/E. " +
                "Give a pure number such as 1e-3, not eV or percent.");
        }

        return new Radiation(i2: 0, i3: 0, i4: 0, bendingRadius: null, (energyLoss, dampingTime, energySpread));
    }

    /// <inheritdoc/>
    public override string ToString() => $"Radiation: {DescribeGivenValues()}" +
        (I5 is { } fifth ? $", I5 = {Format.Plain(fifth, "/m")}" : "") +
        (QuantumExcitation ? "" : ", no quantum excitation");

    /// <summary>C_γ in m/eV³.</summary>
    internal static double LossConstant(Species species)
    {
        var (q, m) = (species.Charge, species.Mass);
        return 4 * Math.PI / 3 * q * q * Constants.Coulomb / (m * m * m * m);
    }

    /// <summary>C_q in m.</summary>
    internal static double QuantumConstant(Species species) => 55 * Constants.HbarC / (32 * Math.Sqrt(3) * species.Mass);

    /// <summary>This radiation with its integrals known, given the ring's state at turn 0.</summary>
    internal Radiation Resolved(Species species, in RingState start)
    {
        if (parameters is null || i2 > 0)
        {
            return this;
        }

        var (loss, dampingTime, spread) = parameters.Value;
        var partition = 2 * start.Energy * start.RevolutionPeriod / (dampingTime * loss);
        var second = Math.Tau * loss / (LossConstant(species) * Math.Pow(start.Energy, 4));
        var third = Math.Pow(spread / start.Gamma, 2) * partition * second / QuantumConstant(species);
        var fourth = (partition - 2) * second;
        return new Radiation(second, third, fourth, bendingRadius: null, parameters) { QuantumExcitation = QuantumExcitation, I5 = I5 };
    }

    /// <summary>A warning if the given loss and damping time, once resolved, do not belong together.</summary>
    internal Warning? Doubt()
    {
        var partition = 2 + i4 / i2;
        if (parameters is null || partition is > 1 and < 3)
        {
            return null;
        }

        return new Warning(
            WarningCode.DampingPartition,
            $"The radiation's loss and damping time give a damping partition of {Format.Plain(partition, digits: 3)}, " +
            "where rings have 1 to 3. " +
            "Check that the time is the longitudinal one, of the amplitude and in s, and that the loss is in eV.");
    }

    /// <summary>The damping and the excitation of the transverse planes, once resolved.</summary>
    internal TransverseDamping TransverseAt(Ring ring, in RingState state)
    {
        var fifth = I5 ?? throw new InputException("The ring's radiation has no I5, which the transverse emittances of a bunch need. " +
            "Give it one, as in radiation with { I5 = 1.3e-3 }, or read the ring from a lattice file with radiation integrals.");
        var radiated = At(ring, state.Energy, state.Alpha0);
        var partition = 3 - radiated.Partition;
        if (!(partition > 0))
        {
            throw new InputException($"The horizontal damping partition 1 − I4/I2 is {Format.Plain(partition)}, " +
                "so the radiation would blow the beam up instead of damping it. Check I4 and its sign.");
        }

        var vertical = radiated.Loss / (2 * state.Energy * state.RevolutionPeriod);
        var natural = QuantumConstant(ring.Species) * state.Gamma * state.Gamma * fifth / (partition * i2);
        return new TransverseDamping(partition * vertical, vertical, natural);
    }

    /// <summary>The values of a whole turn at an energy in eV, once resolved, with what a bunch's beamstrahlung adds.</summary>
    internal RadiatedTurn At(Ring ring, double energy, double alpha0, AddedIntegrals added = default)
    {
        if (bendingRadius is { } bend && Math.Tau * bend > ring.Circumference * (1 + 1e-9))
        {
            throw new InputException(
                $"Bends with a radius of {Format.Quantity(bend, "m")} are {Format.Quantity(Math.Tau * bend, "m")} long, " +
                $"more than the ring's {Format.Quantity(ring.Circumference, "m")}. Give the radius of the dipoles, at most C/2π.");
        }

        // In an isomagnetic ring I4 follows from the momentum compaction, which may change along the ramp.
        var fourth = bendingRadius is { } radius ? alpha0 * ring.Circumference / (radius * radius) : i4;
        var (second, third) = (i2 + added.I2, i3 + added.I3);
        var partition = 2 + fourth / second;
        if (!(partition > 0))
        {
            throw new InputException(
                $"The damping partition 2 + I4/I2 is {Format.Plain(partition)}, " +
                "so the radiation would blow the beam up instead of damping it. Check I4 and its sign.");
        }

        var loss = LossConstant(ring.Species) * (energy * energy) * (energy * energy) * second / Math.Tau;
        if (!(loss < energy))
        {
            throw new InputException(
                $"The radiation would take {Format.Quantity(loss, "eV")} per turn " +
                $"from a particle of {Format.Quantity(energy, "eV")}, which no RF can restore. " +
                (added.I2 > i2
                    ? "Most of it is beamstrahlung: check the bunch's length, and that its size at the collision points is in m."
                    : "Check that the bending radius is in m, and the integrals in powers of 1/m."));
        }

        var dampingTurns = 2 * energy / (partition * loss);
        var sigmaE = energy * energy / ring.Species.Mass * Math.Sqrt(QuantumConstant(ring.Species) * third / (partition * second));
        return new RadiatedTurn(loss, partition, dampingTurns, sigmaE);
    }

    private string DescribeGivenValues()
    {
        if (parameters is { } given)
        {
            return $"U0 = {Format.Quantity(given.Loss, "eV")}, τ = {Format.Quantity(given.DampingTime, "s")}, " +
                $"σ_E/E = {Format.Plain(given.Spread)}";
        }

        if (bendingRadius is { } radius)
        {
            return $"isomagnetic, ρ = {Format.Quantity(radius, "m")}";
        }

        return $"I2 = {Format.Plain(i2, "/m")}, I3 = {Format.Plain(i3, "/m²")}, I4 = {Format.Plain(i4, "/m")}";
    }
}
