namespace Blond.Validation;

/// <summary>Short bunches in a long batch are a constant current in quadrature with the voltage, for which the generator's power has closed forms.</summary>
internal static class CavityPower
{
    private const double Intensity = 1.2e11, Sigma = 0.1e-9;

    public static Case Case { get; } = new(
        "cavity-power",
        "Long batches of short bunches in regulated cavities. An LHC cavity on tune needs V²/(8R) + R I²/8 inside the batch, with R = (R/Q) Q_L; its tuner finds half detuning, " +
        "where batch and gap need the same power, which is V I/8 for the best Q_L. An SPS cavity needs |V + Z_b I|²/(ρ l² s²), after Dôme. I is the RF beam current. Each power is a mean over one synchrotron period.",
        Run);

    private static Findings Run(Effort effort)
    {
        var particles = effort.Pick(64, 2000);
        var (lhcChecks, lhcFigure) = Lhc(particles);
        var (spsChecks, spsFigure) = Sps(particles);
        return new([.. lhcChecks, .. spsChecks], lhcFigure, spsFigure);
    }

    private static (Check[] Checks, Figure Figure) Lhc(int particles)
    {
        const double voltage = 750e3, rOverQ = 45, resistance = rOverQ * 20_000;
        const int bunches = 400, first = 200;
        var (ring, loop) = (Presets.LhcInjection, Presets.LhcCavities.Groups[0].Loops[0]);
        var (omega, current) = Beam(ring, spacing: 10);
        Signals Tracked(double quality, int settlingTurns, params CavityLoop[] loops)
        {
            var group = new CavityGroup(Cavity.StandingWave(rOverQ, quality), count: 8) { Loops = loops };
            var controller = new CavityController(group) { BucketsPerSample = 10, SettlingTurns = settlingTurns };
            return Track(ring.WithController(controller), bunches, 10 * first, 10, particles);
        }

        // The cavities start loaded by the matched batch. Only the tuner needs turns to find its place.
        var before = Tracked(20_000, settlingTurns: 0, loop);
        var after = Tracked(2 * voltage / (rOverQ * current), settlingTurns: 300, loop, new Tuner(30 * ring.At(0).RevolutionPeriod));
        double Mean(Signals signals, int from) => signals.Power[from..(from + bunches / 2)].Average() / 1e3;
        var (idle, half) = (voltage * voltage / (8 * resistance) / 1e3, voltage * current / 8 / 1e3);
        double[] times = before.Times[..(2 * first + bunches)];
        double Inside(int cell) => cell is >= first and < first + bunches ? 1 : 0;
        return (
            [
                Check.Relative("LHC on tune, in the gap", "kW", idle, Mean(before, 2000), 0.01),
                Check.Relative("LHC on tune, in the batch", "kW", idle + resistance * current * current / 8 / 1e3, Mean(before, first + bunches / 4), 0.01),
                Check.Relative("LHC tuner's detuning", "kHz", -omega * rOverQ * current / (4 * voltage) / Math.Tau / 1e3, after.Detuning / 1e3, 0.01),
                Check.Relative("LHC half detuned, in the gap", "kW", half, Mean(after, 2000), 0.01),
                Check.Relative("LHC half detuned, in the batch", "kW", half, Mean(after, first + bunches / 4), 0.01),
            ],
            Chart.Compare(
                "Power of an LHC cavity along a batch", new("Δt", "s"), new("power", "W"),
                Trace.Line("on tune, theory", times, times.Select((_, cell) => 1e3 * idle + Inside(cell) * resistance * current * current / 8)), Trace.Line("on tune", times, before.Power[..times.Length]),
                Trace.Line("half detuned, theory", times, times.Select(_ => 1e3 * half)), Trace.Line("half detuned", times, after.Power[..times.Length])));
    }

    private static (Check[] Checks, Figure Figure) Sps(int particles)
    {
        const double voltage = 675e3, length = 11.968, series = 27.1e3, filling = 461.92e-9, centre = 200.03766667e6;
        const int bunches = 240, first = 500;
        var ring = Presets.SpsInjection.WithController(Presets.SpsCavities);
        var (omega, current) = Beam(ring, spacing: 5);
        var x = (omega - Math.Tau * centre) * filling;
        var s = Math.Sin(x / 2) / (x / 2);
        var loading = series * length * length / 8 * new Complex(s * s, -2 * (x - Math.Sin(x)) / (x * x)) * new Complex(0, -current);
        double Theory(int cell) => Math.Pow(Complex.Abs(voltage + (cell is >= first and < first + 5 * bunches ? loading : 0)) / (length * s), 2) / series;
        var signals = Track(ring, bunches, first, 5, particles);
        double[] times = signals.Times[..(2 * first + 5 * bunches)], power = signals.Power;
        return (
            [
                Check.Relative("SPS, in the gap", "kW", Theory(3000) / 1e3, power[3000..3500].Average() / 1e3, 0.01),
                Check.Relative("SPS, in the batch", "kW", Theory(first) / 1e3, power[(first + 350)..(first + 850)].Average() / 1e3, 0.01),
            ],
            Chart.Compare(
                "Power of a three-section SPS cavity along a batch", new("Δt", "s"), new("power", "W"),
                Trace.Line("theory", times, times.Select((_, cell) => Theory(cell))), Trace.Line("tracked", times, power[..times.Length])));
    }

    /// <summary>ω in rad/s, and the modulus in A of the RF current inside a batch.</summary>
    private static (double Omega, double Current) Beam(Ring ring, int spacing)
    {
        var omega = Math.Tau * ring.Stations[0].Rf[0].Harmonic / ring.At(0).RevolutionPeriod;
        return (omega, 2 * Math.Exp(-Math.Pow(omega * Sigma, 2) / 2) * Intensity * Si.ElementaryCharge * omega / (Math.Tau * spacing));
    }

    /// <summary>Bunches that swing, as after a tuner has moved, take power and give it back. So the mean is over one synchrotron period.</summary>
    private static Signals Track(Ring ring, int bunches, int first, int spacing, int particles)
    {
        const int samples = 6;
        var bunch = new Bunch { Intensity = Intensity, Macroparticles = particles, Bucket = first, Distribution = Distribution.Gaussian(BunchSize.Rms(Sigma)) };
        var simulation = new Simulation(ring, bunch.Train(bunches, spacing), new() { Grid = Grid.PerBucket(64) });
        var step = (int)Math.Round(1 / (samples * Bucket.Of(ring).SynchrotronFrequency * ring.At(0).RevolutionPeriod));
        var (signals, cavities) = (simulation.Record(Probe.CavitySignals(), every: step, from: step), simulation.Record(Probe.Cavities, every: step, from: step));
        simulation.Run(samples * step);
        var turns = signals["power"].Chunk((int)signals.RowCount / samples).ToArray();
        return new(signals["dt"], [.. turns[0].Select((_, cell) => turns.Average(turn => turn[cell]))], cavities.Where("group", 0)["detuning"].Average());
    }

    /// <summary>Δt in s and the power in W of each cell, and the detuning in Hz.</summary>
    private sealed record Signals(double[] Times, double[] Power, double Detuning);
}
