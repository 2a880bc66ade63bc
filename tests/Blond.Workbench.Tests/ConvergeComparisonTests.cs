using Blond.Workbench.Converging;

namespace Blond.Workbench.Tests;

/// <summary>How <c>converge</c> compares tables, on made-up runs whose changes are known.</summary>
public sealed class ConvergeComparisonTests
{
    private const Variation Bins = Variation.FinerBins, Particles = Variation.MoreParticles, Seed = Variation.OtherSeed;

    private static readonly SettingsUsed Used = new()
    {
        Simulations = true,
        Bins = true,
        DrawnParticles = true,
        Length = 1e-9,
        EnergySpread = 1e8,
        PhaseSpread = 0.5,
        Intensity = 1e11,
    };

    [Fact]
    public void A_change_is_the_largest_difference_over_the_largest_value()
    {
        var verdict = Judge(Of("x", "V", 10, -200), (Bins, Of("x", "V", 13, -201)), (Seed, Of("x", "V", 10, -200)))["x"];

        Assert.Equal(3 / 200.0, verdict.Changes[Bins], 12);
        Assert.Equal(0, verdict.Changes[Seed]);
    }

    [Fact]
    public void A_centroid_is_judged_against_the_size_of_its_bunch_wherever_the_bucket_lies()
    {
        static Table Statistics(double shift, double energy) => new(
            Column.WholeNumbers("bunch", "", [0, 1]),
            Column.Numbers("mean_dt", "s", [1e-9, 5e-6 + shift]),
            Column.Numbers("sigma_dt", "s", [2e-10, 2e-10]),
            Column.Numbers("mean_dE", "eV", [energy, 0]),
            Column.Numbers("sigma_dE", "eV", [4e7, 4e7]));

        var verdicts = Judge(Statistics(0, 1e4), (Seed, Statistics(1e-11, -3e4)));

        Assert.Equal(0.05, verdicts["mean_dt"].Largest, 6);
        Assert.Equal(0.001, verdicts["mean_dE"].Largest, 12);
    }

    [Fact]
    public void A_small_energy_is_judged_against_the_energy_spread_only_if_it_is_noise()
    {
        Assert.Equal(3e4 / 1e8, Judge(Of("offset", "eV", 1e4), (Seed, Of("offset", "eV", -2e4)))["offset"].Largest, 12);

        var loss = Judge(Of("loss", "eV", 1e4), (Bins, Of("loss", "eV", 1.5e4)), (Seed, Of("loss", "eV", 1.001e4)))["loss"];
        Assert.Equal(0.5, loss.Largest, 12);
    }

    [Fact]
    public void Phases_a_turn_apart_are_equal_and_that_of_a_mode_counts_by_its_amplitude()
    {
        Assert.Equal((Math.Tau - 6.28) / 3.14, Judge(Of("phase", "rad", 3.14), (Seed, Of("phase", "rad", -3.14)))["phase"].Largest, 9);

        static Table Modes(double phaseOfNoise) => new(
            Column.WholeNumbers("mode", "", [0, 1]),
            Column.Numbers("amplitude", "s", [2e-9, 2e-12]),
            Column.Numbers("phase", "rad", [2, phaseOfNoise]));
        Assert.Equal(1e-3 * 3 / 2, Judge(Modes(1), (Seed, Modes(-2)))["phase"].Largest, 9);
    }

    [Fact]
    public void Counts_of_macroparticles_are_compared_as_shares()
    {
        static Table Alive(long count) => new(
            Column.WholeNumbers("alive", "", [count]), Column.Numbers("share", "", [count / 1001.0]), Column.Numbers("length", "s", [count]));

        var verdicts = Judge(Alive(1000), (Particles, Alive(3960)));

        Assert.Equal(0.01, verdicts["alive"].Largest, 12);
        Assert.Equal(0.01, verdicts["share"].Largest, 12);
        Assert.Equal(2.96, verdicts["length"].Largest, 12);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1.05)]
    public void Curves_on_other_bins_and_windows_are_compared_where_both_have_bins(double factor)
    {
        // Ten bins in a period, in two windows and at two turns. The finer run has other windows.
        static Table Wave(double width, double start, double amplitude)
        {
            var rows = (from turn in new[] { 0L, 100 }
                        from window in new[] { 0, 1000 }
                        from bin in Enumerable.Range(0, (int)(60 / width))
                        select (Turn: turn, Time: window + start + (bin + 0.5) * width)).ToArray();
            return new Table(
                Column.WholeNumbers("turn", "", rows.Select(row => row.Turn)),
                Column.Numbers("delay", "s", rows.Select(row => row.Time)),
                Column.Numbers("voltage", "V", rows.Select(row => amplitude * Math.Sin(Math.Tau * row.Time / 10 + row.Turn))));
        }

        var verdicts = Judge(Wave(1, 0, 1), (Bins, Wave(0.5, -5, factor)));

        // A natural spline is least exact in the last bin of a window. Straight lines would be off by 1.2% at every crest.
        Assert.InRange(verdicts["voltage"].Largest, factor - 1 - 0.005, factor - 1 + 0.005);
        Assert.Equal(["turn", "delay", "voltage"], verdicts.Keys);
    }

    [Fact]
    public void A_profile_shows_a_change_of_its_shape_but_not_the_noise_of_single_bins()
    {
        static Table Profile(double sigma, double ripple)
        {
            double[] times = [.. Enumerable.Range(-60, 121).Select(bin => bin / 12.0)];
            var density = times.Select((time, bin) => Math.Exp(-time * time / (2 * sigma * sigma)) / sigma + (bin % 2 - 0.5) * ripple);
            return new Table(Column.Numbers("dt", "s", times), Column.Numbers("density", "1/s", density));
        }

        var changes = Judge(Profile(1, 0), (Bins, Profile(1.03, 0)), (Seed, Profile(1, 0.06)))["density"].Changes;

        // The peak is 2.9% lower, and the average over 1.2σ takes a sixth of that.
        Assert.InRange(changes[Bins], 0.023, 0.029);
        Assert.InRange(changes[Seed], 0, 0.005);
    }

    [Fact]
    public void Rows_are_matched_by_turn_and_bunch_and_those_that_one_run_lacks_are_counted()
    {
        static Table Recorded(int turns) => Table.From(
            from turn in Enumerable.Range(0, turns) from bunch in new[] { 0, 1 } select new { turn, bunch, size = 1.0 + turn * turn + bunch });

        var verdicts = Judge(Recorded(10), (Seed, Recorded(8)));

        Assert.Equal(0, verdicts["size"].Largest);
        Assert.Equal(0.2, verdicts["(rows)"].Largest, 12);
    }

    [Fact]
    public void Buckets_with_a_few_strays_do_not_count()
    {
        static Table Buckets(int ofStrays, double length) => Table.From(
            [new { bucket = ofStrays, intensity = 1e7, sigma_dt = 9e-9 }, new { bucket = 3, intensity = 1e11, sigma_dt = length }]);

        var verdicts = Judge(Buckets(1, 1e-9), (Seed, Buckets(2, 1.02e-9)));

        Assert.Equal(["bucket", "intensity", "sigma_dt"], verdicts.Keys);
        Assert.Equal(0, verdicts["bucket"].Largest);
        Assert.Equal(0.02, verdicts["sigma_dt"].Largest, 12);
    }

    [Fact]
    public void Single_particles_are_left_out_under_any_names()
    {
        var named = new Table(Column.Numbers("dt", "s", [1, 2]), Column.Numbers("dE", "eV", [1, 2]));
        Assert.Equal("left out: single particles", Judge(named, (Seed, named))["(table)"].Remark);

        static Table Energies(int count) => Of("energy", "eV", [.. Enumerable.Range(0, count).Select(index => Math.Sin(index))]);
        Assert.Equal("left out: single particles", Judge(Energies(20), (Particles, Energies(78)))["(table)"].Remark);
    }

    [Fact]
    public void A_value_or_a_column_that_one_run_lacks_exceeds_every_tolerance()
    {
        Assert.Equal(double.PositiveInfinity, Judge(Of("x", "", 1, 2), (Seed, Of("x", "", 1, double.NaN)))["x"].Largest);
        Assert.Equal(double.PositiveInfinity, Judge(Of("x", "", 0), (Seed, Of("x", "", double.NaN)))["x"].Largest);
        Assert.Equal(double.PositiveInfinity, Judge(Of("x", "", 1), (Seed, Of("y", "", 1)))["x"].Largest);
        Assert.Equal(0, Judge(Of("x", "", double.NaN), (Seed, Of("x", "", double.NaN)))["x"].Largest);
        Assert.Equal(1, Judge(Of("x", "", 0), (Seed, Of("x", "", 5)))["x"].Largest);
    }

    [Fact]
    public void A_threshold_changes_by_the_gap_between_the_last_intervals_of_two_searches()
    {
        static Table Search(double threshold, params double[] trials) => Table.From(trials.Select(value => new { value, holds = value > threshold }));

        var verdict = Judge(Search(4.5, 0, 8, 4, 6, 5), (Bins, Search(6.5, 0, 8, 4, 6, 7)), (Seed, Search(3.5, 0, 8, 4, 2, 3)))["(threshold)"];

        Assert.Equal((6 - 5) / 4.5, verdict.Changes[Bins], 12);
        Assert.Equal(0, verdict.Changes[Seed]);
    }

    [Fact]
    public void A_minimum_changes_by_the_move_of_its_best_trial()
    {
        static Table Search(double best, params double[] trials) =>
            new(Table.From(trials.Select(volts => new { volts, held = 1.0, cost = Math.Abs(volts - best) })).Columns)
            {
                Description = Minimizer.Description,
            };

        var verdict = Assert.Single(Judge(Search(5, 4, 8, 5, 6), (Bins, Search(5.5, 4, 8, 6, 5, 5.5)), (Seed, Search(5, 5, 7))).Values);

        Assert.Equal(("volts", 0.1, 0), (verdict.Column, verdict.Changes[Bins], verdict.Changes[Seed]));
    }

    [Theory]
    [InlineData(0.05, 0.01, 0.02, false, "FinerBins")]
    [InlineData(0.05, 0.04, 0.04, false, "MoreParticles")]
    [InlineData(0.011, 0.009, 0.009, false, "FinerBins")]
    [InlineData(0, 0.002, 0.05, false, "MoreParticles")]
    [InlineData(0, 0.002, 0.05, true, "OtherSeed")]
    [InlineData(0, 0.04, 0.05, true, "MoreParticles")]
    public void The_limit_is_the_setting_whose_improvement_would_help(double bins, double particles, double seed, bool rfNoise, string limit)
    {
        var verdict = new ColumnVerdict("", "", new Dictionary<Variation, double> { [Bins] = bins, [Particles] = particles, [Seed] = seed });

        Assert.Equal(limit, verdict.Limit(Used with { RfNoise = rfNoise }, tolerance: 0.01).ToString());
    }

    private static Table Of(string name, string unit, params double[] values) => new(Column.Numbers(name, unit, values));

    private static Dictionary<string, ColumnVerdict> Judge(Table reference, params (Variation Run, Table Table)[] varied)
    {
        var tables = new OrderedDictionary<Variation, Table>(varied.Select(run => KeyValuePair.Create(run.Run, run.Table)));
        return new VariedTable("table.parquet", reference, tables, Used).Judge().ToDictionary(verdict => verdict.Column);
    }
}
