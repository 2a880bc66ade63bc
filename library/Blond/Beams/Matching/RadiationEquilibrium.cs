namespace Blond;

/// <summary>The Gaussian in H whose H0 = 4Aσ_E² is set by radiation and diffusion, whatever the well.</summary>
internal record RadiationEquilibrium : MatchedDistribution
{
    public override MatchedDistribution For(Bunch bunch) => new BunchEquilibrium(bunch);

    public override SmoothLine Try(Well well) => In(well).Line;

    public override MatchedBunch Match(Well well, ICollection<Warning> warnings)
    {
        var bunch = In(well);
        GaussianDensity.WarnIfCut(well.Depth / bunch.Scale, "the radiation's equilibrium", "It will leak within a few damping times; raise the voltage.", warnings);
        return bunch;
    }

    public sealed override string ToString() => "Haïssinski equilibrium";

    /// <summary>For σ_E in eV.</summary>
    protected static MatchedBunch WithSpread(Well well, double spread)
    {
        var scale = 4 * well.Turn.Kinetic.Coefficient * spread * spread;
        return new(well, new GaussianDensity(scale, well), scale);
    }

    protected virtual MatchedBunch In(Well well)
    {
        var spread = well.Turn.Relaxation.SigmaE;
        return spread > 0 && double.IsFinite(spread) ? WithSpread(well, spread) : throw new InputException(
            $"Distribution.Haissinski takes its energy spread from the ring's radiation and diffusion, which {(spread == 0 ? "give 0 eV" : "do not damp")}. " +
            "Set Ring.Radiation, or both rates of Ring.Diffusion; or use Distribution.Gaussian(BunchSize.EnergySpread(spread)).");
    }
}
