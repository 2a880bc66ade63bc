namespace Blond.Tests;

public class NumberTests
{
    [Fact]
    public void Unit_suffixes_give_the_numbers_that_one_would_type()
    {
        Assert.Equal([450e9, 6e6, 3e-9, 40e3, 400.8e6, 0.35, 7e-3, 2e12], [450.GeV, 6L.MV, 3.ns, 40.kOhm, 400.8.MHz, 0.35.eVs, 7.ms, 2.TeV]);
        Assert.Equal([5e-9, 2e-12, 3e-6, 8.3, 0.02, 1.0, 4e-3], [5.nH, 2.pF, 3.uA, 8.3.T, 20.mT, 10_000.Gauss, 4.meVs]);
        Close.Relative(Math.PI / 6, 30.deg, 1e-15);
    }

    [Fact]
    public void A_bunch_charge_is_the_intensity_that_carries_its_current()
    {
        var ring = Presets.LhcInjection;
        var current = 18e-9 / ring.At(0).RevolutionPeriod;

        Close.Relative(ring.IntensityFor(current, count: 1), 18.nC, 1e-14);
    }

    [Theory]
    [InlineData(450e9, "450 GeV")]
    [InlineData(-1.2e-9, "-1.2 neV")]
    [InlineData(999_999.96, "1 MeV")]
    [InlineData(0, "0 eV")]
    [InlineData(3e22, "3e22 eV")]
    public void Quantities_print_with_a_prefix(double value, string text) => Assert.Equal(text, Format.Quantity(value, "eV"));

    /// <summary>The known answers that Salmon et al. publish with Random123.</summary>
    [Fact]
    public void Philox_gives_its_published_words()
    {
        Assert.Equal((0x6627e8d5u, 0xe169c58du, 0xbc57ac4cu, 0x9b00dbd8u), KeyedRandom.Philox((0, 0, 0, 0), 0));
        Assert.Equal((0xd16cfe09u, 0x94fdccebu, 0x5001e420u, 0x24126ea1u), KeyedRandom.Philox((0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344), 0x299f31d0_a4093822));
    }

    [Fact]
    public void Roots_are_found_to_rounding_at_any_scale()
    {
        Close.Relative(Math.Sqrt(2) * 1e-12, Roots.Between(time => 1e40 * (time * time - 2e-24), 0, 1e-11), 1e-15);
        Close.Absolute(0.3, Roots.Between(x => x < 0.3 ? -1 : 5, 0, 1), 1e-15);
    }

    [Fact]
    public void An_interval_without_a_root_is_refused_unless_its_nearer_end_is_asked_for()
    {
        var error = Assert.Throws<InvalidOperationException>(() => Roots.Between(x => x - 5, 1, 2));
        Assert.Equal("No root is bracketed: the function is -4 at 1, and -3 at 2.", error.Message);
        Assert.Throws<InvalidOperationException>(() => Roots.Between(x => x + 5, 1, 2));
        Assert.Throws<InvalidOperationException>(() => Roots.Between(Math.Log, -1, 0.5));

        Assert.Equal(2, Roots.Nearest(x => x - 5, 1, 2));
        Assert.Equal(1, Roots.Nearest(x => x + 5, 1, 2));
        Assert.Equal(Roots.Between(Math.Cos, 1, 2), Roots.Nearest(Math.Cos, 1, 2));
    }

    [Fact]
    public void A_root_may_lie_at_either_end()
    {
        Assert.Equal(1, Roots.Between(x => x - 1, 1, 2));
        Assert.Equal(2, Roots.Between(x => x - 2, 1, 2));
    }

    [Fact]
    public void A_parallel_loop_visits_each_index_once_and_reports_the_first_failure()
    {
        var visits = new int[1000];
        Team.For(visits.Length, 3, i => Interlocked.Increment(ref visits[i]));

        Assert.All(visits, count => Assert.Equal(1, count));
        Assert.Equal("40", Assert.Throws<InputException>(() => Team.For(100, 3, i => _ = i >= 40 ? throw new InputException($"{i}") : 0)).Message);
    }

    [Fact]
    public void A_team_that_has_fallen_asleep_wakes_again()
    {
        var count = 0;
        for (var round = 0; round < 3; round++)
        {
            Team.For(8, 3, _ => Interlocked.Increment(ref count));
            Thread.Sleep(20);
        }

        Assert.Equal(24, count);
    }
}
