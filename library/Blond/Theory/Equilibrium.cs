namespace Blond;

/// <summary>Where radiation, with any diffusion, takes a beam: the continuous formulas, and beside them the values of the discrete map, at which tracking settles. Impedance is ignored.</summary>
public sealed class Equilibrium
{
    private const int NewtonSteps = 30;

    private readonly RadiatedTurn radiated;
    private readonly FrozenTurn turn;

    private Equilibrium(Cycle cycle, Drift drift)
    {
        RequireNoOwnHeat(cycle.Ring);
        turn = new(cycle, drift);
        radiated = turn.Relaxation is { DampingTurns: < double.PositiveInfinity } relaxation ? relaxation
            : throw new InputException("The ring has no radiation or other damping, so its beam has no equilibrium. Set Ring.Radiation, as in Radiation.Isomagnetic(bendingRadius).");
        var well = Well.Bare(turn, 0);
        _ = BucketChecks.Of(well);
        if (well.IsFlat)
        {
            SigmaT = ((MatchedDistribution)Distribution.Haissinski).Try(well).Sigma;
            (OrbitDeltaT, OrbitDeltaE, MapTune, MapSigmaT, MapSigmaE, MapCorrelation) = (well.Center + Shear.DelayOf(well), well.CentreEnergy + new Shear(well, []).At(0), 0, double.NaN, double.NaN, double.NaN);
            return;
        }

        SigmaT = 2 * turn.Kinetic.Coefficient * SigmaE / (Math.Tau * well.SynchrotronFrequency);

        // Newton's method on z = M(z), from the smooth bucket's centre on its sawtooth.
        var (time, energy) = (well.Center, well.CentreEnergy + new Shear(well, []).At(0));
        var map = OneTurn(cycle, time, energy);
        for (var step = 0; step < NewtonSteps; step++)
        {
            var (m, missT, missE) = (map.Matrix + new Matrix2(-1, 0, 0, -1), time - map.Time, energy - map.Energy);
            (time, energy) = (time + (m.D * missT - m.B * missE) / m.Determinant, energy + (m.A * missE - m.C * missT) / m.Determinant);
            map = OneTurn(cycle, time, energy);
        }

        var cosine = map.Matrix.Trace / (2 * Math.Sqrt(map.Matrix.Determinant));
        if (!(Math.Abs(map.Time - time) < 1e-9 * turn.RfPeriod && Math.Abs(map.Matrix.Trace) < 1 + map.Matrix.Determinant))
        {
            throw new InputException($"The map of this ring has no stable closed orbit: half the trace of its matrix is {Format.Plain(cosine, digits: 3)}. Share the RF among more stations.");
        }

        var covariance = Settled(map.Matrix, map.Diffusion);
        (OrbitDeltaT, OrbitDeltaE, MapTune) = (time, energy, Math.Acos(Math.Clamp(cosine, -1, 1)) / Math.Tau);
        (MapSigmaT, MapSigmaE, MapCorrelation) = (Math.Sqrt(covariance.A), Math.Sqrt(covariance.D), covariance.B / Math.Sqrt(covariance.A * covariance.D));
    }

    /// <summary>U0, the energy radiated in a turn, in eV.</summary>
    public double EnergyLoss => radiated.Loss;

    /// <summary>j = 2 + I4/I2, a pure number.</summary>
    public double DampingPartition => radiated.Partition;

    /// <summary>The damping time of the amplitude, in turns. Variances relax twice as fast.</summary>
    public double DampingTurns => radiated.DampingTurns;

    /// <summary>The damping time of the amplitude, in s.</summary>
    public double DampingTime => DampingTurns * turn.State.RevolutionPeriod;

    /// <summary>The equilibrium energy spread of the continuous theory, in eV.</summary>
    public double SigmaE => radiated.SigmaE;

    /// <summary>The natural bunch length of the continuous theory in a linear RF, in s. In a flat well it is that of the matched bunch, and the map's spreads are NaN.</summary>
    public double SigmaT { get; }

    /// <summary>The energy spread of the linearised map before the first station, in eV.</summary>
    public double MapSigmaE { get; }

    /// <summary>The bunch length of the linearised map before the first station, in s.</summary>
    public double MapSigmaT { get; }

    /// <summary>The correlation of Δt and ΔE there, from −1 to 1.</summary>
    public double MapCorrelation { get; }

    /// <summary>The synchrotron tune of the linearised map, in oscillations per turn.</summary>
    public double MapTune { get; }

    /// <summary>ΔE of the closed orbit before the first station, in eV.</summary>
    public double OrbitDeltaE { get; }

    /// <summary>Δt of the closed orbit before the first station, in s.</summary>
    public double OrbitDeltaT { get; }

    /// <summary>The equilibrium of a ring held still at a turn. The spreads are those with quantum excitation, even if the ring has it switched off.</summary>
    /// <exception cref="InputException">The ring has no radiation, no bucket or an unstable map, or it has scattering or beamstrahlung.</exception>
    public static Equilibrium Of(Ring ring, long turn = 0, Drift drift = Drift.Exact) =>
        new(Cycle.At(Require.Given(ring, "The ring") with { Radiation = ring.Radiation is null ? null : ring.Radiation with { QuantumExcitation = true } }, turn), drift);

    /// <inheritdoc/>
    public override string ToString() => Format.Tree(
        Invariant($"Radiation equilibrium at turn {turn.State.Turn}"),
        $"Loss {Format.Quantity(EnergyLoss, "eV")} per turn, {(double.IsNaN(DampingPartition) ? "" : $"partition {Format.Plain(DampingPartition)}, ")}damping time {Format.Quantity(DampingTime, "s")} ({Format.Plain(DampingTurns)} turns)",
        $"Continuous: σ_E = {Format.Quantity(SigmaE, "eV")}, σ_t = {Format.Quantity(SigmaT, "s")}",
        $"Map: σ_E = {Format.Quantity(MapSigmaE, "eV")}, σ_t = {Format.Quantity(MapSigmaT, "s")}, tune {Format.Plain(MapTune)}",
        $"Closed orbit: Δt = {Format.Quantity(OrbitDeltaT, "s")}, ΔE = {Format.Quantity(OrbitDeltaE, "eV")}");

    private static void RequireNoOwnHeat(Ring ring)
    {
        if (ring.Scattering is null && ring.Beamstrahlung is null)
        {
            return;
        }

        var parts = (ring.Scattering, ring.Beamstrahlung) switch
        {
            (_, null) => "Scattering = null",
            (null, _) => "Beamstrahlung = null",
            _ => "Scattering = null, Beamstrahlung = null",
        };
        throw new InputException("With scattering or beamstrahlung, the equilibrium depends on the bunch, and Equilibrium.Of has none. " +
            "Use Matching.Of(ring, bunch) with Distribution.Haissinski. " +
            $"For the natural values, use Equilibrium.Of(ring with {{ {parts} }}).");
    }

    /// <summary>Σ = Σ_n Mⁿ D Mⁿᵀ, by doubling the number of turns until nothing is left to add.</summary>
    private static Matrix2 Settled(Matrix2 map, Matrix2 diffusion)
    {
        for (var doubling = 0; doubling < 64; doubling++)
        {
            (diffusion, map) = (diffusion + map * diffusion * map.Transposed, map * map);
        }

        return diffusion;
    }

    /// <summary>A particle through one turn without quantum excitation, with the matrix about it and the covariance that the excitation adds.</summary>
    private (double Time, double Energy, Matrix2 Matrix, Matrix2 Diffusion) OneTurn(Cycle cycle, double time, double energy)
    {
        var (matrix, diffusion) = (Matrix2.Identity, default(Matrix2));
        for (var k = 0; k < turn.StationRf.Length; k++)
        {
            var arc = cycle.Arc(k);
            var (loss, damping, excitation) = cycle.Radiation(k, arc)!.Value;
            var kick = new Matrix2(1, 0, damping * RfTerm.Slope(turn.StationRf[k], time), damping);
            energy = damping * (energy + RfTerm.Kick(turn.StationRf[k], time) - cycle.EnergyStep(k) - loss);

            var step = 1e-5 * (arc.Energy - arc.Mass);
            var drift = new Matrix2(1, turn.Drift == Drift.Linear ? arc.DriftPerEnergy : (arc.ExactDrift(energy + step) - arc.ExactDrift(energy - step)) / (2 * step), 0, 1);
            time += turn.Drift == Drift.Linear ? arc.DriftPerEnergy * energy : arc.ExactDrift(energy);
            (matrix, diffusion) = (drift * kick * matrix, drift * (kick * diffusion * kick.Transposed + new Matrix2(0, 0, 0, excitation * excitation)) * drift.Transposed);
        }

        // Off the design frequency, the orbit is closed against the RF, not against the clock.
        return (time + turn.State.RevolutionPeriod * turn.RelativeOffset / (1 + turn.RelativeOffset), energy, matrix, diffusion);
    }
}
