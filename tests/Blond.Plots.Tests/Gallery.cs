namespace Blond.Plots.Tests;

/// <summary>Every kind of figure, with ordinary data and with awkward data.</summary>
internal static class Gallery
{
    public const string Markup = "</script><!--<b>bold</b> & <a href=\"x\">link</a>";

    public static IEnumerable<Figure> Figures()
    {
        foreach (var figure in OfSimulations().Concat(OfGymnastics()))
        {
            yield return figure;
        }

        var statistics = Tables.Statistics(turns: 1000, bunches: 3);
        yield return Plot.Line(statistics, "time", "sigma_dt", title: "Three bunches");
        yield return Plot.Line(Tables.Statistics(turns: 200, bunches: 72), "turn", "sigma_dt");
        yield return Plot.Scatter(statistics, "mean_dt", "sigma_dt");

        var scan = Table.From(
            from step in Enumerable.Range(1, 8)
            from frequency in new[] { 1.GHz, 2.GHz, 4.GHz, 8.GHz }
            select new { intensity = step * 0.5e11, frequency, rate = step == 7 && frequency == 2.GHz ? double.NaN : step * step * frequency / 1e8 });
        scan = scan.With("frequency", scan["frequency"], "Hz").With("rate", scan["rate"], "1/s");
        yield return Plot.Line(scan, "intensity", "rate", group: "frequency", logY: true);
        yield return Plot.Overlay(
            [Plot.Line(scan, "intensity", "rate", group: "frequency", title: "theory"), Plot.Scatter(scan, "intensity", "rate", group: "frequency", title: "tracked")],
            "A title that says so much about the machine, the beam and the impedance that it needs a second line");
        yield return Plot.Heatmap(scan, "intensity", "frequency", "rate", title: "A scan", logY: true);

        var profiles = Table.From(
            from turn in Enumerable.Range(0, 300)
            from bin in Enumerable.Range(-64, 128)
            select new { turn, dt = bin * 20.ps, density = 1e9 * Math.Exp(-Math.Pow((bin - 25 * Math.Cos(turn / 12.0) * Math.Exp(-turn / 200.0)) / 15, 2)) });
        yield return Plot.Waterfall(profiles.With("dt", profiles["dt"], "s").With("density", profiles["density"], "1/s"));

        var mountains = Plot.MountainRange(Table.From(new[] { new { turn = 0, dt = 0, density = 1 }, new { turn = 0, dt = 1, density = 2 } }));
        var bars = Plot.ErrorBars(scan, "intensity", "rate", yError: "rate", xError: "intensity", group: "frequency").WithYAxis(@"$1/\tau$");
        yield return Plot.Panels([mountains, bars, Plot.Waterfall(profiles).WithColorScale(log: true).WithXAxis(log: true)], columns: 2);

        Resonator[] modes = [new(25.kOhm, 4.GHz, 1), new(80.kOhm, 1.4.GHz, 5000), new(50.kOhm, 630.MHz, 200)];
        yield return Plot.Impedance(modes, 0, 6.GHz);
        yield return Plot.Impedance(modes, 1.MHz, 100.GHz, logX: true, logY: true);
        yield return Plot.Wake(modes, -0.2.ns, 2.ns);

        var first = statistics.Where("bunch", 0);
        yield return Plot.Overlay([Plot.Line(first, "time", "sigma_dt"), Plot.Line(first.With("mean_dE", first["mean_dt"].Select(dt => dt * 1e18), "eV"), "time", "mean_dE")], "Two units");

        var marked = new Table(Column.Numbers(Markup, Markup, [1, 2]), Column.Texts("group", [Markup, "%{x}"]));
        yield return Plot.Line(marked, Markup, Markup, group: "group", title: Markup);

        foreach (var awkward in new[] { Tables.Of([3], [4]), Tables.Of([], []), Tables.Of([double.NaN, 0, -1], [1, double.PositiveInfinity, -2]) })
        {
            yield return Plot.Line(awkward, "x", "y");
            yield return Plot.Scatter(awkward, "x", "y", logX: true, logY: true);
            yield return Plot.Heatmap(awkward, "x", "y", "y", logX: true);
            yield return Plot.Waterfall(awkward, "x", "y", "y");
            yield return Plot.Panels(Plot.MountainRange(awkward, "x", "y", "y"), Plot.Heatmap(awkward, "x", "y", "y").WithColorScale(log: true));
        }
    }

    public static IEnumerable<Figure> OfGymnastics()
    {
        var bunch = new Bunch { Intensity = 1e11, Macroparticles = 20_000, Distribution = Distribution.Binomial(1.5, BunchSize.FullLength(1.2.ns)) };
        yield return Plot.PhaseSpace(new(Presets.FccEeTop, bunch with { Distribution = Distribution.Gaussian(BunchSize.Rms(25.ps)) }), title: "FCC-ee");
        yield return Plot.PhaseSpace(Scenes.SlipStacking(), title: "Slip stacking");
        yield return Plot.PhaseSpace(Scenes.Barrier(), title: "Barrier");
        yield return Plot.Programs(Scenes.BarrierRing, until: 2.ms);

        var splitting = Presets.PsInjection.WithRf(
            new RfSystem(7, Curve.Smooth([0, 8.ms], [20.kV, 0])), new RfSystem(14, Curve.Smooth([0, 8.ms], [0, 20.kV]), Math.PI) { FrequencyOffset = Curve.Linear([0, 9.ms, 10.ms], [0, 0, 50]) });
        var split = new Simulation(splitting, bunch with { Distribution = Distribution.Binomial(1.5, BunchSize.FullLength(150.ns)) }, new() { Periodic = true });
        var (particles, separatrices, spectra) = (split.Record(Probe.Particles(2000), every: 100), split.Record(Probe.Separatrix, every: 100), split.Record(Probe.Spectrum, every: 100));
        split.RunUntil(5.ms);
        yield return Plot.PhaseSpace(split, title: "Splitting");
        yield return Plot.Programs(splitting, until: 10.ms);
        yield return Plot.SynchrotronFrequency(split);
        yield return Plot.Waterfall(spectra);
        yield return Plot.Animation(particles, separatrices);

        var noisy = Presets.LhcInjection.WithRf(new RfSystem(35640, 6.MV) { Noise = Noise.Band(0.8, 1.1, 1.deg) }).WithImpedances(new Resonator(250.kOhm, 1.GHz, 1));
        yield return Plot.SynchrotronFrequency(new Simulation(noisy, bunch));
        var shaken = new Simulation(noisy.WithImpedances(), bunch with { Macroparticles = 1000, PhaseOffset = 50.deg });
        var rf = shaken.Record(Probe.Rf, every: 10);
        (particles, separatrices) = (shaken.Record(Probe.Particles(), every: 20, until: 1000), shaken.Record(Probe.Separatrix, every: 20, until: 1000));
        shaken.Run(20_000);
        yield return Plot.Spectrum(rf, "phase");
        yield return Plot.Animation(particles, separatrices);
    }

    private static IEnumerable<Figure> OfSimulations()
    {
        var ring = Presets.LhcInjection.WithImpedances(new Resonator(250.kOhm, 1.GHz, 1));
        var bunch = new Bunch { Intensity = 1.15e11, Distribution = Distribution.Binomial(2, BunchSize.FullLength(1.2.ns)) };
        var single = new Simulation(ring, bunch with { PhaseOffset = 40.deg });
        var profiles = single.Record(Probe.Profile, every: 10);
        single.Run(1500);
        yield return Plot.PhaseSpace(single);
        yield return Plot.Profile(single);
        yield return Plot.PotentialWell(single);
        yield return Plot.Spectrum(single);
        yield return Plot.Waterfall(profiles);

        var train = new Simulation(ring, (bunch with { Macroparticles = 20_000 }).Train(3, 10));
        yield return Plot.Profile(train);
        yield return Plot.PhaseSpace(train);
        yield return Plot.Spectrum(train, logY: true);

        var coasting = bunch with { Distribution = Distribution.Coasting(0.2.MeV) };
        var capture = new Simulation(Presets.PsbInjection.WithRf(new(1, 8.kV, Math.PI), new(2, 6.kV)), coasting);
        capture.Run(400);
        yield return Plot.PhaseSpace(capture);
        yield return Plot.PhaseSpace(new(Presets.PsbInjection.WithRf(), coasting));
        yield return Plot.PhaseSpace(new(Presets.LhcInjection, bunch with { Distribution = Distribution.Gaussian(BunchSize.Rms(6.ps)) }));
        yield return Plot.PhaseSpace(new(Presets.LhcInjection, bunch with { Distribution = Distribution.Particles([1.ns], [0]) }));
    }
}
