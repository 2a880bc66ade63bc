namespace Blond;

internal sealed record BinomialFamily : Family
{
    private readonly int panels;

    public BinomialFamily(double exponent, BunchSize size, bool inAction) : base(size, inAction)
    {
        Require.Finite(Exponent = exponent, "The exponent of a binomial distribution");
        if (exponent <= -1 || (exponent < -0.5 && (size.Kind == SizeKind.Fwhm || inAction)))
        {
            throw new InputException($"The exponent of a binomial distribution is {Format.Plain(exponent)}, but it must be above −1 to hold a finite charge, " +
                "and at least −0.5 in action or to have an FWHM. Common values are 0.5 to 2.");
        }

        panels = inAction ? GeneralDensity.PanelsFor(ratio => Shape(ratio * BinomialDensity.End(exponent))).Panels : 1;
    }

    public double Exponent { get; }

    protected override string Name => Exponent == 0 ? "Waterbag" : $"Binomial with exponent {Format.Plain(Exponent)}";

    protected override LevelDensity Density(Well well, double scale, AreaTable? areas) =>
        areas is null ? new BinomialDensity(Exponent, scale, well.Turn.Kinetic) : Bounded(Shape, panels, well, scale, areas, BinomialDensity.End(Exponent));

    private double Shape(double ratio) => Math.Pow(1 - ratio, Exponent);
}

internal sealed record GaussianFamily : Family
{
    public GaussianFamily(BunchSize size, bool inAction) : base(size, inAction)
    {
        if (size.Kind == SizeKind.FullLength)
        {
            throw new InputException($"A Gaussian has no full length, but {size.Show(size.Value)} was given. Use BunchSize.Rms (a quarter of a 4σ length), Fwhm or Emittance.");
        }
    }

    protected override string Name => "Gaussian";

    protected override double LargestScale => Size.Kind == SizeKind.Emittance ? 1 : 1e4;

    public override MatchedBunch Match(Well well, ICollection<Warning> warnings)
    {
        var bunch = base.Match(well, warnings);
        var separatrix = InAction && bunch.Scale < well.Depth ? well.Area(well.Depth) / well.Area(bunch.Scale) : well.Depth / bunch.Scale;
        GaussianDensity.WarnIfCut(separatrix, $"the Gaussian with {Size}", "Make it shorter, raise the voltage, or use a binomial.", warnings);
        return bunch;
    }

    protected override LevelDensity Density(Well well, double scale, AreaTable? areas)
    {
        if (areas is null)
        {
            return new GaussianDensity(scale, well);
        }

        var area = scale < well.Depth ? areas.At(scale) : areas.At(well.Depth) * scale / well.Depth;

        // Rounding can leave the area at level 0 above that of a tiny bunch, whose top is then 0.
        var top = areas.At(well.Depth) <= GaussianDensity.LevelsThatMatter * area ? well.Depth
            : Roots.Nearest(level => areas.At(level) - GaussianDensity.LevelsThatMatter * area, 0, well.Depth);
        return new GeneralDensity(level => Math.Exp(-2 * areas.At(level) / area), top, well.Turn.Kinetic);
    }
}

internal sealed record UserFamily : Family
{
    private readonly (int Panels, double Error) resolution;

    public UserFamily(Func<double, double> shape, BunchSize size, bool inAction) : base(size, inAction)
    {
        Shape = Require.Given(shape, "The density of a distribution");
        if (Enumerable.Range(0, 1024).Sum(i => Checked(Math.Pow((i + 0.5) / 1024, 2))) == 0)
        {
            throw new InputException("The density of a distribution is 0 everywhere from 0 to 1, so it holds no particles. Its argument is X/X0, not an energy.");
        }

        resolution = GeneralDensity.PanelsFor(Checked);
    }

    public Func<double, double> Shape { get; }

    protected override string Name => "A user's density";

    public override MatchedBunch Match(Well well, ICollection<Warning> warnings)
    {
        if (!(resolution.Error < 0.003))
        {
            warnings.Add(new(WarningCode.DensityNotResolved, $"The density of a distribution has a step or a peak too sharp to integrate, so the bunch's size is uncertain by about " +
                $"{Format.Percent(resolution.Error)}. Round it off, and let it fill the range from 0 to 1."));
        }

        return base.Match(well, warnings);
    }

    protected override LevelDensity Density(Well well, double scale, AreaTable? areas) => Bounded(Checked, resolution.Panels, well, scale, areas);

    private double Checked(double ratio) => Shape(ratio) is >= 0 and < double.PositiveInfinity and var value ? value
        : throw new InputException($"The density of a distribution is {Format.Plain(Shape(ratio))} at X/X0 = {Format.Plain(ratio)}. Make it finite and not negative from 0 to 1.");
}
