namespace Blond.Plots.Tests;

public class SeparatrixTests
{
    private static readonly Bunch Bunch = new() { Intensity = 1e11, Macroparticles = 2000, Distribution = Distribution.Binomial(1, BunchSize.FullLength(1.ns)) };

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Particles_just_inside_the_drawn_loop_stay_and_those_just_outside_leave(int scene)
    {
        var ramp = Ramp.Momentum(Curve.Linear([0, 100], [25.92.GeV, 125.92.GeV]));
        var ring = new[] { Presets.FccEeTop with { Radiation = null }, Scenes.Detuned(2.kHz), Scenes.Sps with { Ramp = ramp } }[scene];
        var bucket = Bucket.Of(ring);
        var loop = new Simulation(ring, Given([bucket.Center], [0])).Measure(Probe.Separatrix).Where("loop", 0);
        var (top, bottom) = (loop["dE"][18], loop["dE"][78]);

        // At the high tune of FCC-ee the map's edge is frayed.
        var margin = (scene == 0 ? 0.1 : 0.01) * (top - bottom);
        var simulation = new Simulation(ring, Given([.. Enumerable.Repeat(loop["dt"][18], 4)], [top - margin, bottom + margin, top + margin, bottom - margin]));
        simulation.Run(scene == 0 ? 30 : 1000);
        var centre = Bucket.Of(ring, simulation.Turn).Center - (scene == 1 ? Math.Round(2.kHz * simulation.Time + 0.25) * (bucket.End - bucket.Start) : 0);
        Assert.Equal([true, true, false, false], simulation.Beam.DeltaT.Select(time => Math.Abs(time - centre) < 2 * (bucket.End - bucket.Start)));
    }

    [Fact]
    public void The_loop_is_sheared_so_that_the_beam_of_a_radiating_ring_is_in_its_middle()
    {
        var simulation = new Simulation(Presets.FccEeTop, Bunch with { Distribution = Distribution.Haissinski });
        simulation.Run(100);
        var (beam, loop) = (simulation.Measure(Probe.Statistics), simulation.Measure(Probe.Separatrix).Where("loop", 0));
        var nearest = loop["dt"].Take(49).Index().MinBy(point => Math.Abs(point.Item - beam["mean_dt"][0])).Index;

        Assert.InRange(beam["mean_dE"][0], -2.GeV, -1.5.GeV);
        Assert.Equal(beam["mean_dE"][0], (loop["dE"][nearest] + loop["dE"][96 - nearest]) / 2, 0.1.GeV);
    }

    [Fact]
    public void In_slip_stacking_each_group_has_its_buckets_around_its_own_bunch()
    {
        var simulation = Scenes.SlipStacking();
        var (outlines, beam) = (Plot.PhaseSpace(simulation).Series.OfType<PointSeries>().ToArray(), simulation.Measure(Probe.Statistics));
        Assert.Equal(2, outlines.Length);
        foreach (var (group, outline) in outlines.Index())
        {
            // The other group's kicks shake a bunch by a few percent of its bucket.
            var middle = outline.X.Chunk(outline.X.Length / outline.X.Count(double.IsNaN)).Select(loop => loop[..^1].Min() / 2 + loop[..^1].Max() / 2).MinBy(time => Math.Abs(time - beam["mean_dt"][group]));
            Assert.Equal(beam["mean_dt"][group], middle, 0.2.ns);
            Assert.Equal(beam["mean_dE"][group], outline.Y.Where(double.IsFinite).Average(), 0.1 * Bucket.Of(Scenes.Sps).Height);
        }
    }

    [Fact]
    public void A_barrier_bucket_is_drawn_on_both_sides_of_its_barrier_without_the_ripple()
    {
        var simulation = Scenes.Barrier();
        var (figure, state) = (Plot.PhaseSpace(simulation), simulation.State);
        var outline = figure.Series[1];
        Assert.Equal((0, Scenes.PsbTurn), figure.X.Range);
        Assert.Equal(2, outline.X.Count(double.IsNaN));

        // Half a period of the sine holds V·width/π. The taper takes a little off that, and leaves 86% of the peak, which the scaling restores.
        Assert.InRange(outline.Y.Max() / Math.Sqrt(4.kV / 0.8607 * 200.ns / Math.PI / Scenes.PsbTurn * 2 * state.Beta * state.Momentum / -state.SlipFactor), 0.85, 1);
    }

    [Fact]
    public void A_double_well_shows_its_inner_loops()
    {
        var ring = Presets.PsInjection.WithRf(new RfSystem(7, 10.kV), new RfSystem(14, 20.kV, Math.PI));
        var loops = new Simulation(ring, Given([-50.ns, 50.ns], [0, 0])).Measure(Probe.Separatrix);
        var half = ring.At(0).RevolutionPeriod / 14;
        var ends = loops["loop"].Distinct().Select(loop => loops.Where("loop", loop)["dt"]).Select(times => (Math.Round(times.Min() / half, 3) + 0, Math.Round(times.Max() / half, 3) + 0));

        // cos φ − cos 2φ is back at its value of φ = 0 at φ = 2π/3.
        Assert.Equal([(-1, 1), (-0.667, 0), (0, 0.667)], ends);
    }

    [Fact]
    public void A_bunch_across_the_end_of_a_periodic_turn_is_drawn_whole()
    {
        var simulation = new Simulation(Presets.PsInjection, Bunch with { Distribution = Distribution.Binomial(1, BunchSize.FullLength(100.ns)) }, new() { Periodic = true });
        var (particles, loops) = (simulation.Record(Probe.Particles(), every: 10), simulation.Record(Probe.Separatrix, every: 10));
        simulation.Run(10);
        var figure = Plot.PhaseSpace(simulation);
        var (map, half) = ((MapSeries)figure.Series[0], simulation.State.RevolutionPeriod / 18);
        Assert.InRange(figure.X.Range!.Value.High, half, 1.2 * half);
        Assert.InRange(Plot.Animation(particles, loops).X.Range!.Value.High, half, 1.2 * half);
        Assert.Equal(1, map.Z.Sum() * (map.X[1] - map.X[0]) * (map.Y[1] - map.Y[0]), 1e-9);
    }

    [Fact]
    public void An_animation_keeps_the_loops_from_both_ends_of_a_periodic_turn_once_each()
    {
        var ring = Presets.PsInjection.WithRf(new RfSystem(7, 10.kV), new RfSystem(14, 20.kV, Math.PI));
        var simulation = new Simulation(ring, Given([ring.At(0).RevolutionPeriod - 50.ns, 50.ns], [0, 0]), new() { Periodic = true });
        var outline = Plot.Animation(simulation.Measure(Probe.Particles()), simulation.Measure(Probe.Separatrix)).Series[^1];
        Assert.Equal(3, outline.X.Count(double.IsNaN));
        Assert.Equal(0, outline.X.Where(double.IsFinite).Average(), 2.ns);
    }

    [Fact]
    public void A_train_whose_first_bunch_is_lost_shows_the_next_and_a_lost_beam_nothing()
    {
        Simulation Cut(double from)
        {
            var simulation = new Simulation(Presets.LhcInjection with { Apertures = [Aperture.Time(from, 1.ms)] }, Bunch.Train(3, 100));
            simulation.Run(1);
            return simulation;
        }

        Assert.Equal("Phase space of bunch 1 at turn 1", Plot.PhaseSpace(Cut(10.ns)).Title);
        Assert.Empty(Plot.PhaseSpace(Cut(10.us)).Series);
        Assert.Equal(0, Cut(10.us).Measure(Probe.Separatrix).RowCount);
    }

    private static Bunch Given(double[] times, double[] energies) => new() { Intensity = 0, Distribution = Distribution.Particles(times, energies) };
}
