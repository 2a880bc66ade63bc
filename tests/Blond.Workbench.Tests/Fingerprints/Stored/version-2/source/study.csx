class Kick(double size) : IElement
{
    public void Apply(ParticleBlock block) { foreach (ref var energy in block.DeltaE) energy += size; }
}

var (turns, top) = (Param("turns", 6), Param("top", 7.MV));
var unit = Param("unit", 1.0);
var offset = Read.Table("offset.txt")["x"][0];
var lhc = Presets.LhcInjection.WithRf(new RfSystem(35640, Curve.Knob("v", 6.MV) + Curve.Of(t => offset * t)));
var ring = lhc with { Stations = [lhc.Stations[0] with { Elements = [new Kick(1e5)] }] };
var bunch = new Bunch { Intensity = 0, Macroparticles = 20, PhaseOffset = 0.3, Distribution = Distribution.BiGaussian(0.1.ns) };
var squares = Scan("squares", new[] { 1, 2, 3 }, n => n * n * offset);

var simulation = new Simulation(ring, bunch, new() { CheckpointEvery = 1e-9 });
var statistics = simulation.Record(Probe.Statistics);
simulation.Every(2, now => now.Set("v", top), stateless: true);
simulation.Run(turns);
Show(Math.Round(statistics["mean_dE"][^1] / unit));
