// A grow-damp experiment. A narrow resonator drives coupled-bunch mode 2 of seven bunches, and half-way a bunch-by-bunch damper is switched on.
// With --set gain=-1 the damper drives the mode too, and warns.

const int count = 7, mode = 2, switched = 20_000;
var bare = Presets.PsInjection.WithRf(new RfSystem(harmonic: count, voltage: 165.kV)) with { Ramp = Ramp.TotalEnergy(13.GeV) };
var sideband = (count + mode) / bare.At(0).RevolutionPeriod + Bucket.Of(bare).SynchrotronFrequency;
var driven = bare.WithImpedances(new Resonator(shuntImpedance: 40.kOhm, sideband, quality: 5000));

var (damper, gain) = (Damper.Design(bare, rate: Param("rate", 60.0)), Param("gain", 1.0));
Ring WithDamper(Curve strength) => driven with { Stations = [driven.Stations[0] with { Feedbacks = [damper with { Gain = strength }] }] };
Show(damper);

var bunch = new Bunch { Intensity = 1.5e11, Macroparticles = Param("particles", 1000), Distribution = Distribution.Gaussian(BunchSize.Rms(1.ns)) };
var seeded = bunch.Train(count, spacing: 1).Select(one => one with { PhaseOffset = Math.Cos(Math.Tau * mode * one.Bucket / count).deg });

var simulation = new Simulation(WithDamper(Curve.Knob("gain", 0)), seeded);
var amplitudes = simulation.Record(Probe.CoupledBunch(count), every: 50);
simulation.Run(switched);
simulation.Set("gain", gain);
simulation.Run(switched);

double Rate(long first, long last)
{
    var rows = amplitudes.Where("mode", mode).Where("turn", turn => turn >= first && turn <= last);
    return MathNet.Numerics.Fit.Line(rows["time"], [.. rows["amplitude"].Select(amplitude => Math.Log(amplitude))]).B;
}

double Theory(double strength) => Modes.CoupledBunch(WithDamper(strength), bunch, count)["growth_rate"][mode];
var rates = Table.From([new { damper = "off" }, new { damper = "on" }])
    .With("tracked", [Rate(5000, switched), Rate(switched + 3000, 2 * switched)], "1/s")
    .With("theory", [Theory(0), Theory(gain)], "1/s");

Save("amplitudes", amplitudes);
Save("rates", rates);
Show(rates);
Show(Plot.Line(amplitudes, x: "time", y: "amplitude", group: "mode", logY: true, title: "Mode 2 grows until the damper is switched on"));
