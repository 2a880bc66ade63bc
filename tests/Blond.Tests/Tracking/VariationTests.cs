namespace Blond.Tests;

/// <summary>What the variations of <c>blond-ws converge</c> do to a simulation.</summary>
public sealed class VariationTests
{
    private static readonly Ring WithWake = Presets.LhcInjection.WithImpedances(new Resonator(1e3, 1e9, quality: 1));

    private static readonly Bunch Bunch = new()
    {
        Intensity = 1e10,
        Macroparticles = 2000,
        Distribution = Distribution.BiGaussian(0.2e-9),
    };

    [Theory]
    [InlineData("default")]
    [InlineData("of probes")]
    [InlineData("per bucket")]
    [InlineData("uniform")]
    public void Finer_bins_are_half_as_wide_and_stay_so_through_the_reviews_of_their_width(string kind)
    {
        var grid = kind switch
        {
            "per bucket" => Grid.PerBucket(100),
            "uniform" => Grid.Uniform(0, 2.5e-9, 50),
            _ => null,
        };
        double[] Widths(Variation variation)
        {
            using var context = new RunContext { Variation = variation, Threads = 1 }.Enter();
            var simulation = new Simulation(kind == "of probes" ? Presets.LhcInjection : WithWake, Bunch, new() { Grid = grid });
            var first = WidthOfBins(simulation);
            simulation.Run(turns: 1300);
            return [first, WidthOfBins(simulation)];
        }

        Assert.All(Widths(Variation.AsItIs).Zip(Widths(Variation.FinerBins)), widths => Assert.Equal(2, widths.First / widths.Second, 9));
    }

    [Fact]
    public void Finer_bins_are_halved_again_when_the_bunch_gets_shorter()
    {
        double[] Widths(Variation variation)
        {
            using var context = new RunContext { Variation = variation, Threads = 1 }.Enter();
            var simulation = new Simulation(WithWake, Bunch);
            var first = WidthOfBins(simulation);
            simulation.SetCoordinates(simulation.Beam.DeltaT.Select(time => 1.25e-9 + (time - 1.25e-9) / 4), simulation.Beam.DeltaE);
            return [first, WidthOfBins(simulation)];
        }

        var usual = Widths(Variation.AsItIs);
        Assert.Equal(4, usual[0] / usual[1], 9);
        Assert.Equal(2, usual[1] / Widths(Variation.FinerBins)[1], 9);
    }

    [Fact]
    public void Drawn_particles_become_four_times_as_many_and_only_once_while_given_ones_stay()
    {
        using var context = new RunContext { Variation = Variation.MoreParticles }.Enter();
        var first = new Simulation(Presets.LhcInjection, Bunch);
        first.Inject(Bunch with { Bucket = 1 }, Bunch with { Distribution = Distribution.Particles([1e-9, 1.1e-9], [0, 0]) });
        var next = new Simulation(first.Ring, Bunch with { Distribution = Distribution.From(first) }, first.Options);

        Assert.Equal(8000 + 8000 + 2, first.Beam.Count);
        Assert.Equal(8000, next.Beam.Count);
        Assert.Equal([1e10, 1e10, 1e10], first.Measure(Probe.Statistics)["intensity"]);
    }

    [Fact]
    public void A_density_takes_cells_half_as_wide_in_place_of_more_particles()
    {
        static double Cell(Variation variation)
        {
            using var context = new RunContext { Variation = variation }.Enter();
            return new Simulation(Presets.LhcInjection, ContinuumTests.Smooth, new() { Engine = Engine.Continuum }).Beam.Meshes![0].Time.Cell;
        }

        Assert.Equal(2, Cell(Variation.AsItIs) / Cell(Variation.MoreParticles), 6);
    }

    [Fact]
    public void Another_seed_is_none_of_the_neighbouring_seeds_and_the_study_as_it_is_keeps_its_bits()
    {
        static double FirstParticle(Variation? variation, long seed)
        {
            using var context = new RunContext { Variation = variation }.Enter();
            var simulation = new Simulation(WithWake, Bunch, new() { Seed = seed });
            simulation.Run(turns: 3);
            return simulation.Beam.DeltaE[0];
        }

        double[] plain = [FirstParticle(null, 1), FirstParticle(null, 2), FirstParticle(null, 3)];

        Assert.Equal(plain[1], FirstParticle(Variation.AsItIs, 2));
        Assert.DoesNotContain(FirstParticle(Variation.OtherSeed, 2), plain);
    }

    private static double WidthOfBins(Simulation simulation) => simulation.Profile["dt", 1] - simulation.Profile["dt", 0];
}
