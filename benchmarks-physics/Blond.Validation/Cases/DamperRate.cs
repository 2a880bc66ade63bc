using MathNet.Numerics;

namespace Blond.Validation;

internal static class DamperRate
{
    public static Case Case { get; } = new(
        "damper-rate",
        "A bunch of 1 ns in the ring of the Robinson cases, without impedance and offset by 1°, under a bunch-by-bunch damper: first with two taps 100 turns apart, and then with eight " +
        "that were designed for 60 /s. Its amplitude must decay as the root of z − 2 + 1/z + (2πQ_s)² = qTηH(z)/(β²E) says.",
        effort =>
        {
            var (plain, designed) = (Track("two taps", new([-1e12, 1e12]) { Stride = 100 }, 83.48, effort), Track("designed taps", Damper.Design(Robinson.Bare, 60), 60, effort));
            return new([plain.Check, designed.Check], plain.Figure, designed.Figure);
        });

    private static (Check Check, Figure Figure) Track(string name, Damper damper, double expected, Effort effort)
    {
        var ring = Robinson.Bare with { Stations = [Robinson.Bare.Stations[0] with { Feedbacks = [damper] }] };
        var bunch = new Bunch { Intensity = 1e11, Macroparticles = effort.Pick(1000, 100_000), PhaseOffset = 1.deg, Distribution = Distribution.Gaussian(BunchSize.Rms(1.ns)) };
        var simulation = new Simulation(ring, bunch, new() { Grid = Grid.PerBucket(256) });
        var record = simulation.Record(Probe.CoupledBunch(1), every: 50, from: 3000);
        simulation.Run(20_000);

        var (times, amplitudes) = (record["time"], record["amplitude"]);
        var rate = -Fit.Line(times, [.. amplitudes.Select(amplitude => Math.Log(amplitude))]).B;
        return (
            Check.Relative($"{name}: damping rate", "1/s", expected, rate, 0.01) with { Theory = -Modes.CoupledBunch(ring, bunch)["growth_rate"][0] },
            Chart.Compare(
                $"The amplitude under {name}", new("time", "s"), new("amplitude", "s"),
                Trace.Line("the root", times, times.Select(time => amplitudes[0] * Math.Exp(-expected * (time - times[0])))), Trace.Points("tracked", times, amplitudes)));
    }
}
