using CsCheck;

namespace Blond.Tests;

/// <summary>Whatever a stable beam is put through, the default grid gives what a grid four times as fine as its finest gives.</summary>
public class DefaultGridTests
{
    private static readonly Ring LightSource = new()
    {
        Species = Species.Electron,
        Circumference = 240,
        Ramp = Ramp.TotalEnergy(2.5.GeV),
        Optics = new Optics(alpha0: 5e-3),
        Stations = [new() { Rf = [new(400, 1.4.MV)] }],
    };

    private static readonly Ring[] Rings = [Presets.PsbInjection, Presets.PsInjection, Presets.SpsInjection, Presets.LhcInjection, LightSource];

    public enum Source
    {
        Broad,
        Narrow,
        Table,
        WakeTable,
        Wall,
        Inductance,
        Cavity,
    }

    public enum Manipulation
    {
        Rotation,
        Offset,
        Stretch,
        ShorterBunch,
        Train,
    }

    [Fact]
    public void The_default_is_within_one_percent_of_a_grid_four_times_as_fine() =>
        Gen.Select(Gen.Int[0, Rings.Length - 1], Gen.Enum<Source>(), Gen.Enum<Manipulation>(), Gen.Int[0, 1 << 20]).ForAll(
            (ring, source, manipulation, seed) =>
            {
                var adapted = Track(Rings[ring], source, manipulation, seed, grid: null);
                var fine = Track(Rings[ring], source, manipulation, seed, Grid.PerBucket(4 * adapted.MostBinsPerBucket));

                Close.ToPeak(fine.Statistics["sigma_dt"], adapted.Statistics["sigma_dt"], 0.01);
                Close.ToPeak(fine.Statistics["sigma_dE"], adapted.Statistics["sigma_dE"], 0.01);
                var shifts = fine.Statistics["mean_dt"].Zip(adapted.Statistics["mean_dt"], (one, other) => one - other);
                Close.Absolute(0, shifts.Max(Math.Abs), 0.01 * fine.Statistics["sigma_dt"].Max());
                if (source != Source.Inductance)
                {
                    Close.ToPeak(fine.Power["power"], adapted.Power["power"], 0.01);
                }
            },
            count: 60);

    internal static int BinsPerBucket(Simulation simulation) => simulation.Tracker.State.Stations[0].Grid.Pattern.BinsPerBucket!.Value;

    /// <summary>Tracks for a synchrotron period, with the same particles on any grid.</summary>
    private static (Table Statistics, Table Power, int MostBinsPerBucket) Track(
        Ring preset, Source source, Manipulation manipulation, int seed, Grid? grid)
    {
        var random = new Random(seed);
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

        var rf = preset.Stations[0].Rf[0];
        var voltage = rf.Voltage.At(0);
        var bare = preset.WithRf(rf with { Voltage = Curve.Knob("voltage", voltage) });
        var period = bare.At(0).RevolutionPeriod;
        var rfPeriod = period / rf.Harmonic;
        var length = rfPeriod * (preset == LightSource ? Between(0.005, 0.03) : Between(0.03, 0.1));
        var distribution = random.Next(2) == 0 ? Distribution.Gaussian(BunchSize.Rms(length)) : Distribution.Binomial(1.5, BunchSize.Rms(length));

        // A wall's resistance rises without end, so on the fine grid each macroparticle's loss to its own wake would show.
        // That loss rises with the bins, of which a shorter bunch needs several times as many.
        var againstWall = manipulation == Manipulation.ShorterBunch ? 800_000 : 200_000;
        var particles = source == Source.Wall ? againstWall : 20_000;
        var bunch = new Bunch { Intensity = 1e11, Macroparticles = particles, Distribution = distribution, MatchedTo = bare };

        // The induced voltage is a few percent of what the RF changes by over one rms length, which leaves the beam stable.
        var current = bunch.Intensity * Constants.ElementaryCharge / length;
        var impedance = Between(0.01, 0.05) * voltage * Math.Tau * length / rfPeriod / current;
        var ring = bare.WithImpedances(SourceOf(source, impedance, Between(0.05, 0.6) / length, length, period, rfPeriod));
        IReadOnlyList<Bunch> bunches = manipulation switch
        {
            Manipulation.Offset => [bunch with { PhaseOffset = Math.Min(0.8, Between(1, 12) * Math.Tau * length / rfPeriod) }],
            Manipulation.Train when rf.Harmonic > 4 => (bunch with { Macroparticles = particles / 2 }).Train(3, spacing: 2),
            _ => [bunch],
        };

        var simulation = new Simulation(ring, bunches, new() { Grid = grid });
        var turns = (int)(1 / (Bucket.Of(bare).SynchrotronFrequency * period));
        var statistics = simulation.Record(Probe.Statistics, every: turns / 40 + 1);
        var power = simulation.Record(Probe.Power, every: turns / 40 + 1);
        var most = BinsPerBucket(simulation);
        simulation.Every(1, running => most = Math.Max(most, BinsPerBucket(running)));
        simulation.Run(turns / 10);
        if (manipulation is Manipulation.Rotation or Manipulation.Stretch)
        {
            simulation.Set("voltage", voltage * (manipulation == Manipulation.Rotation ? Between(4, 30) : Between(0.3, 0.6)));
        }
        else if (manipulation == Manipulation.ShorterBunch)
        {
            var shorter = Distribution.Gaussian(BunchSize.Rms(length / Between(2, 6)));
            simulation.Inject(bunch with { Intensity = 2e9, Distribution = shorter, Bucket = rf.Harmonic / 2 });
        }

        simulation.Run(turns);
        return (statistics, power, most);
    }

    /// <summary>A source whose impedance within the bunch's spectrum is about so many Ω.</summary>
    private static IImpedance SourceOf(Source source, double impedance, double frequency, double length, double period, double rfPeriod)
    {
        var broad = new Resonator(impedance * Math.Max(1, Math.Tau * frequency * length), frequency, quality: 1);
        var ringing = broad with { Quality = 8, ShuntImpedance = 4 * broad.ShuntImpedance };
        switch (source)
        {
            case Source.Broad:
                return broad;

            case Source.Narrow:
                return new Resonator(0.3 * impedance * period / length, Math.Ceiling(frequency * period / 3) / period, quality: 1 + frequency * period);

            case Source.Table:
                double[] frequencies = [.. Enumerable.Range(0, 3000).Select(row => row * frequency / 100)];
                return new ImpedanceTable(frequencies, frequencies.Select(f => ringing.Impedance(f).Real), frequencies.Select(f => ringing.Impedance(f).Imaginary));

            case Source.WakeTable:
                double[] times = [.. Enumerable.Range(0, 1500).Select(row => row / frequency / 80)];
                return new WakeTable(times, times.Select(time => ringing.Wake(Math.Max(time, 1e-30))));

            case Source.Wall:
                var metre = new ResistiveWall(30.mm, 1, 5.8e7);
                return metre with { Length = impedance / metre.Impedance(1 / (Math.Tau * length)).Real };

            case Source.Inductance:
                return new ConstantZOverN(impedance * Math.Tau * length / period);

            default:
                return new TravellingWaveCavity(impedance * 5 * rfPeriod / length, 1 / rfPeriod, fillingTime: 10 * rfPeriod);
        }
    }
}
