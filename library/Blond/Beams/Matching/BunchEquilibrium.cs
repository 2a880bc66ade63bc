namespace Blond;

/// <summary>The radiation's equilibrium for one bunch, whose own scattering and beamstrahlung add to the energy spread.</summary>
/// <remarks>Both depend on the length, so it finds the spread that reproduces itself in the well that it is given.</remarks>
internal sealed record BunchEquilibrium(Bunch Bunch) : RadiationEquilibrium
{
    protected override MatchedBunch In(Well well)
    {
        var turn = well.Turn;
        var isAffected = turn.Ring.Scattering is not null || turn.Ring.Beamstrahlung is not null;
        return isAffected && Bunch.Intensity > 0 && double.IsFinite(turn.Relaxation.DampingTurns) ? Balanced(well) : base.In(well);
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
            var relaxation = well.Turn.RelaxationOf(Bunch.Intensity, bunch.Line.Sigma);
            var dampingTime = relaxation.DampingTurns * well.Turn.State.RevolutionPeriod;
            return Math.Pow(relaxation.SigmaE / spread, 2) + GrowthRate(bunch, spread) * dampingTime - 1;
        }

        return WithSpread(well, start * Math.Exp(Roots.OfFalling(Excess, start: 0, step: 0.4)));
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
