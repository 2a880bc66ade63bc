namespace Blond.Tests;

public class SureInteriorTests
{
    private const int Place = 12;

    public static TheoryData<string, double> Cases
    {
        get
        {
            TheoryData<string, double> cases = [];
            foreach (var kind in new[] { "stationary", "accelerating", "double well", "barriers", "radiating", "low alpha" })
            {
                cases.Add(kind, 0);
                cases.Add(kind, 0.02);
                cases.Add(kind, 0.3);
            }

            return cases;
        }
    }

    /// <summary>The induced voltage, as a share of the RF's, is a wave that does not repeat from place to place.</summary>
    [Theory]
    [MemberData(nameof(Cases))]
    public void The_quick_tests_hold_nearly_all_that_the_separatrix_holds_and_nothing_else(string kind, double loading)
    {
        var turn = new FrozenTurn(new Cycle(RingOf(kind)));
        var bare = Well.Bare(turn, 0);
        var voltages = loading > 0 ? new[] { Wave(turn, loading) } : [];
        var separatrices = Enumerable.Range(Place - 1, 3).SelectMany(place => Separatrix.InPlace(turn, place, voltages)).ToArray();
        var interior = new SureInterior();

        // Nothing may be left of an earlier load.
        interior.Load(new BucketCells(bare), Place * turn.RfPeriod, [Wave(turn, 0.5)]);
        interior.Load(new BucketCells(bare), Place * turn.RfPeriod, voltages);

        const int count = 6000;
        var centre = bare.Center + Place * turn.RfPeriod;
        var inside = 0;
        var held = 0;
        for (var i = 0; i < count; i++)
        {
            var time = centre + double.Lerp(bare.Left, bare.Right, 1.6 * (i + 0.5) / count - 0.3);
            var energy = bare.CentreEnergy + 1.8 * bare.Height * (2 * (i * 0.6180339887498949 % 1) - 1);
            var isInside = separatrices.Any(rim => rim.Holds(time - rim.Centre, energy));
            var isHeld = interior.Holds(time, energy);
            var isPassedOver = interior.NextInDoubt([.. Enumerable.Repeat(time, 8)], [.. Enumerable.Repeat(energy, 8)], from: 0, shift: 0) > 0;

            Assert.True(isInside || !(isHeld || isPassedOver), $"{time} s, {energy} eV is outside.");
            inside += isInside && time > centre + bare.Left && time < centre + bare.Right ? 1 : 0;
            held += isHeld ? 1 : 0;
        }

        Assert.InRange(held, (loading < 0.1 ? 0.97 : 0.5) * inside, count);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_search_for_extrema_skips_none_that_a_plain_scan_finds(string kind, double loading)
    {
        var turn = new FrozenTurn(new Cycle(RingOf(kind)));
        var period = turn.RfPeriod;
        var kick = new SampledKick(Wave(turn, loading), charge: 1, (Place - 2) * period, (Place + 2) * period);
        var potential = new Potential(turn, (Place + 0.013) * period, [kick]);
        double[] nodes = [.. Enumerable.Range(0, 2001).Select(i => period * (i / 1000.0 - 1))];
        double[] scanned = [.. nodes.Skip(1).Where((x, i) => potential.Slope(x) > 0 != potential.Slope(nodes[i]) > 0)];
        var found = potential.Extrema(-period, period);

        Assert.Equal(scanned.Length, found.Count);
        Assert.All(scanned.Zip(found), pair => Close.Absolute(pair.First, pair.Second.X, period / 1000));
    }

    /// <summary>A strong, short wave cuts the well into pockets, and the drift sets the rim below the humps between them.</summary>
    [Fact]
    public void Where_the_drift_sets_the_rim_every_pocket_of_the_well_is_a_bucket()
    {
        var turn = new FrozenTurn(new Cycle(RingOf("low alpha")));
        var bare = Well.Bare(turn, 0);
        BinnedVoltage[] voltages = [Wave(turn, share: 3, radiansPerPeriod: 40)];
        var separatrices = Enumerable.Range(Place - 1, 3).SelectMany(place => Separatrix.InPlace(turn, place, voltages)).ToArray();
        var interior = new SureInterior();
        interior.Load(new BucketCells(bare), Place * turn.RfPeriod, voltages);

        var times = Enumerable.Range(0, 500).Select(i => bare.Center + (Place + i / 500.0 - 0.5) * turn.RfPeriod);
        var held = times.Where(time => interior.Holds(time, bare.CentreEnergy)).ToArray();

        // A particle at rest in any minimum of U stays there.
        var kick = new SampledKick(voltages[0], charge: 1, (Place - 2) * turn.RfPeriod, (Place + 2) * turn.RfPeriod);
        var minima = new Potential(turn, Place * turn.RfPeriod, [kick]).Extrema(0, 0.75 * turn.RfPeriod).FindAll(point => !point.IsMaximum);
        Assert.InRange(minima.Count, 3, 10);
        Assert.All(minima, point => Assert.Contains(separatrices, rim => rim.Well.Covers(Place * turn.RfPeriod + point.X)));
        Assert.NotEmpty(held);
        Assert.All(held, time => Assert.Contains(separatrices, rim => rim.Holds(time - rim.Centre, bare.CentreEnergy)));
    }

    [Fact]
    public void The_buckets_of_an_aperture_follow_a_knob_and_come_back()
    {
        var ring = Presets.LhcInjection.WithRf(new RfSystem(35640, Curve.Knob("voltage", 6.MV), Curve.Knob("phase", 0)));
        var bucket = Bucket.Of(ring);
        var simulation = new Simulation(ring, Samples.Given([bucket.Center], [0.9 * bucket.Height], 1));
        double OutsideWith(string knob, double value)
        {
            simulation.Set(knob, value);
            return simulation.Measure(Probe.Losses)["outside_bucket"][0];
        }

        Assert.Equal(0, OutsideWith("phase", 0));
        Assert.Equal(1, OutsideWith("voltage", 4.MV));
        Assert.Equal(0, OutsideWith("voltage", 6.MV));
        Assert.Equal(1, OutsideWith("phase", 2));
    }

    private static Ring RingOf(string kind)
    {
        var psb = Presets.PsbInjection;
        var period = psb.At(0).RevolutionPeriod;
        return kind switch
        {
            "stationary" => Presets.LhcInjection,
            "accelerating" => Presets.PsInjection.WithRf(new RfSystem(21, 80.kV, Math.PI)) with
            {
                Ramp = Ramp.KineticEnergy(Curve.Linear([0, 1], [2.GeV, 14.GeV])),
            },
            "double well" => psb.WithRf(new RfSystem(1, 8.kV, Math.PI), new RfSystem(2, 6.kV, Math.PI + 0.3)),
            "barriers" => psb.WithRf([.. RfSystem.Barrier(-4.kV, 0.2 * period, 200.ns, 8)]),
            "radiating" => Presets.FccEeTop,
            _ => Presets.LhcInjection with { Optics = new Optics(3.2e-4, 0.4) },
        };
    }

    private static BinnedVoltage Wave(FrozenTurn turn, double share, double radiansPerPeriod = 8.1)
    {
        const int binsPerPeriod = 50;
        var layout = new BinLayout([((Place - 3) * binsPerPeriod, (Place + 4) * binsPerPeriod)]);
        var grid = new BinGrid(layout, 0, turn.RfPeriod / binsPerPeriod);
        var peak = share * turn.Rf.Max(term => Math.Abs(term.Amplitude));
        return new BinnedVoltage(0, grid, Array.ConvertAll(grid.Centres(), time => peak * Math.Sin(radiansPerPeriod * time / turn.RfPeriod)));
    }
}
