using System.Reflection;
using System.Runtime.CompilerServices;

namespace Blond.Tests;

public class FastPathTests
{
    private const BindingFlags Members = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    [Fact]
    public void Every_effect_of_a_pass_says_which_fast_paths_take_it()
    {
        var undeclared = typeof(Pass).GetProperties(Members).Where(property => !property.IsDefined(typeof(TakenByAttribute)));
        Assert.Empty(undeclared);

        // The gates look at properties, so an effect in a field would get past them.
        var plainFields = typeof(Pass).GetFields(Members).Where(field => !field.IsDefined(typeof(CompilerGeneratedAttribute)));
        Assert.Empty(plainFields);
    }

    /// <summary>The scenes compare every engine with the scalar one, so an engine that skips an effect fails there.</summary>
    [Fact]
    public void Every_effect_of_a_pass_occurs_in_a_scene()
    {
        HashSet<PropertyInfo> unseen = [.. typeof(Pass).GetProperties(Members)];
        var blank = new Pass(systems: 0);
        void Note(Pass pass) => unseen.RemoveWhere(effect => !Equals(effect.GetValue(pass), effect.GetValue(blank)));

        var options = new SimulationOptions { Engine = new WatchedChoice(Note) };
        foreach (var scene in Scenes.Names.TakeWhile(_ => unseen.Count > 0))
        {
            Scenes.Make(scene, options).Run(2);
        }

        Assert.Empty(unseen);
    }

    [Theory]
    [InlineData((int)FastPath.FusedLoop)]
    [InlineData((int)FastPath.Device)]
    public void An_effect_that_says_nothing_keeps_its_pass_off_the_fast_paths(int path)
    {
        var gate = new FastPathGate<PassWithNewEffects>((FastPath)path);

        Assert.True(gate.Admits(new PassWithNewEffects()));
        Assert.False(gate.Admits(new PassWithNewEffects { Scattering = new object() }));
        Assert.False(gate.Admits(new PassWithNewEffects { Cooling = 0 }));
        Assert.False(gate.Admits(new PassWithNewEffects { Friction = 0.1 }));
    }

    [Fact]
    public void Elements_leave_the_device_and_random_numbers_leave_the_packed_sweep()
    {
        var plain = new Pass(systems: 1) { EnergyStep = 5, Seed = 7, Number = 3, Period = 1.us, Cuts = Cuts.None };
        var radiating = new Pass(systems: 1) { Radiation = new RadiationStep(Loss: 0, Damping: 1, Excitation: 0) };
        var withElements = new Pass(systems: 1) { Elements = new ElementCalls([], firstIndex: 0, new LossCounts()) };
        Pass[] passes = [plain, radiating, withElements];

        Assert.Equal([true, true, true], passes.Select(pass => pass.SuitsFusedLoop()));
        Assert.Equal([true, false, false], passes.Select(pass => pass.SuitsPacking()));
        Assert.Equal([true, true, false], passes.Select(pass => pass.SuitsDevice()));
    }

    private sealed class PassWithNewEffects
    {
        public object? Scattering { get; init; }

        public double? Cooling { get; init; }

        public double Friction { get; init; }
    }

    private sealed record WatchedChoice(Action<Pass> Note) : Engine
    {
        internal override IEngine Create(int threads, bool singlePrecision) => new WatchedEngine(Note);
    }

    /// <summary>The scalar engine, which first shows each pass to the test.</summary>
    private sealed class WatchedEngine(Action<Pass> note) : IEngine
    {
        private readonly ScalarEngine inner = new();

        public string Name => inner.Name;

        public int Threads => inner.Threads;

        public LossCounts Losses => inner.Losses;

        public void Run(ReadOnlySpan<Pass> passes)
        {
            foreach (var pass in passes)
            {
                note(pass);
            }

            inner.Run(passes);
        }

        public void RequireRoom(double macroparticles) => inner.RequireRoom(macroparticles);

        public void Add(IReadOnlyList<IParticleSource> bunches, IReadOnlyList<double> weights) => inner.Add(bunches, weights);

        public void Deposit(BeamProfile profile) => inner.Deposit(profile);

        public void Measure(Span<Moments> bunches, TurnWindows? windows = null) => inner.Measure(bunches, windows);

        public void Visit(IParticleVisitor visitor) => inner.Visit(visitor);

        public void Read(int bunch, long first, Span<double> deltaT, Span<double> deltaE) => inner.Read(bunch, first, deltaT, deltaE);

        public void Write(int bunch, long first, ReadOnlySpan<double> deltaT, ReadOnlySpan<double> deltaE) =>
            inner.Write(bunch, first, deltaT, deltaE);

        public void AddEnergy(int bunch, ReadOnlySpan<double> kicks) => inner.AddEnergy(bunch, kicks);
    }
}
