namespace Blond;

/// <summary>The radiation's equilibrium for one bunch, whose own scattering and beamstrahlung add to the energy spread.</summary>
/// <remarks>Both depend on the length, so it finds the spread that reproduces itself in the well that it is given.</remarks>
internal sealed record BunchEquilibrium(Bunch Bunch) : RadiationEquilibrium
{
    /// <summary>The loss to beamstrahlung moves the well, which changes the length and so the loss by a thousandth of that.</summary>
    private const int RoundsOfLoss = 2;

    protected override MatchedBunch In(Well well)
    {
        var turn = well.Turn;
        var isAffected = turn.Ring.Scattering is not null || turn.Ring.Beamstrahlung is not null;
        if (!isAffected || Bunch.Intensity == 0 || !double.IsFinite(turn.Relaxation.DampingTurns))
        {
            return base.In(well);
        }

        var bunch = Balanced(well);
        for (var round = 0; turn.Ring.Beamstrahlung is not null && round < RoundsOfLoss; round++)
        {
            var loss = Relaxation(bunch).Loss - turn.Relaxation.Loss;
            bunch = Balanced(well.WithLoss(loss) ?? throw new InputException(
                $"Beamstrahlung takes {Format.Quantity(loss, "eV", 3)} per turn, which leaves the bunch no bucket. " +
                "Raise the RF voltage, or check the beam's size at the collision points."));
        }

        return bunch;
    }

    /// <summary>Solves σ_E² = σ_E0² + r_z σ_E²/α_z, where σ_E0 and α_z include the beamstrahlung.</summary>
    private MatchedBunch Balanced(Well well)
    {
        // Cooling without diffusion has no spread of its own to start from.
        var natural = well.Turn.Relaxation.SigmaE;
        var start = natural > 0 ? natural : well.Height / 100;
        double Excess(double logarithm)
        {
            var spread = start * Math.Exp(logarithm);
            var bunch = WithSpread(well, spread);
            var relaxation = Relaxation(bunch);
            var dampingTime = relaxation.DampingTurns * well.Turn.State.RevolutionPeriod;
            return Math.Pow(relaxation.SigmaE / spread, 2) + GrowthRate(bunch, spread) * dampingTime - 1;
        }

        return WithSpread(well, start * Math.Exp(Roots.OfFalling(Excess, start: 0, step: 0.4)));
    }

    private RadiatedTurn Relaxation(MatchedBunch bunch)
    {
        var turn = bunch.Well.Turn;
        var added = turn.Ring.Beamstrahlung?.Integrals(turn.Ring.Species, turn.State.Gamma, Bunch.Intensity, bunch.Line.Sigma);
        return turn.RelaxationWith(added ?? default);
    }

    /// <summary>r_z in 1/s, for σ_E in eV.</summary>
    private double GrowthRate(MatchedBunch bunch, double spread)
    {
        var turn = bunch.Well.Turn;
        if (turn.Ring.Scattering is null)
        {
            return 0;
        }

        var length = bunch.Line.EffectiveLength;
        var emittances = Transverse.RequiredOf(Bunch).In(turn, Bunch.Intensity, spread, length);
        return new ScatteringRates(turn.Ring).At(turn.State, new ScatteredBunch(Bunch.Intensity, emittances, spread, length)).Z;
    }
}
