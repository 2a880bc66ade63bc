using System.Reflection;
using Blond.Gpu;
using ILGPU;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.OpenCL;

namespace Blond.Tests;

/// <summary>A card that has no double precision.</summary>
public class NoDoublesTests
{
    private static readonly Lazy<OpenDevice> Card = new(() => Devices.Emulate(hasDoubles: false));

    [Fact]
    public void The_sweeps_in_single_precision_compile_for_it()
    {
        using var context = KernelCompiler.Settings().CPU().ToContext();
        var capabilities = new CLCapabilityContext(float16: false, float64: false, genericAddressSpace: true, int64_Atomics: true, subGroups: false);
        using var backend = new CLBackend(context, capabilities, CLDeviceVendor.Intel, CLCVersion.CL20);
        var kernels = typeof(SweepKernels<float, SingleReal>).GetMethods(BindingFlags.Public | BindingFlags.Static);

        Assert.Equal(2, kernels.Length);
        Assert.All(kernels, kernel => Assert.DoesNotMatch(@"\bdouble\b", ((CLCompiledKernel)KernelCompiler.Compile(backend, kernel)).Source));
        Assert.Throws<InternalCompilerException>(() => KernelCompiler.Compile(backend, typeof(SweepKernels<double, DoubleReal>).GetMethod("Track")!));
    }

    [Fact]
    public void It_refuses_doubles_and_leaves_the_statistics_of_floats_to_the_host()
    {
        var ring = Presets.LhcInjection.WithImpedances(new Resonator(40.kOhm, 2.GHz, 1)) with { Apertures = [Aperture.Energy(-200.MeV, 200.MeV)] };
        var bunches = Samples.LhcBunch(1300).Train(2, 35_000);
        Close.Refused(() => new Simulation(ring, bunches, new() { Engine = new OnCard() }), "no double precision", "SinglePrecision");

        Table Statistics(Engine engine) =>
            new Simulation(ring, bunches, new() { Engine = engine, SinglePrecision = true }).After(3).Measure(Probe.Statistics);
        var expected = Statistics(Engine.GpuEmulated);
        var found = Statistics(new OnCard());

        // The particles are the same, and only the order of the sums differs.
        Assert.All(expected.Columns, column => Close.ToPeak(expected[column.Name], found[column.Name], 1e-10));
    }

    /// <summary>Arcs at a high energy, a low one, and exactly at transition, where the first order vanishes.</summary>
    [Theory]
    [InlineData(480.0, 3.2e-4)]
    [InlineData(1.17, 6e-2)]
    [InlineData(6.1, 1 / (6.1 * 6.1))]
    public void The_exact_drift_keeps_the_digits_of_floats(double gamma, double alpha0)
    {
        const double mass = 938e6;
        var arc = new Arc(Duration: 2e-6, gamma * mass, mass * Math.Sqrt(gamma * gamma - 1), mass, alpha0, Alpha1: 0.01, Alpha2: 0.3);
        foreach (var share in new[] { -0.1, -1e-3, 1e-5, 0.02 })
        {
            var deltaE = (float)(share * arc.Energy);
            var expected = arc.ExactDrift(deltaE);

            // Some twenty operations each round by 6e-8. At transition the plain formula in doubles loses five digits itself.
            Close.Absolute(expected, ScaledArc<float>.Of(arc).ExactDrift<SingleReal>(deltaE), 1e-6 * Math.Abs(expected));
            Close.Absolute(expected, ScaledArc<double>.Of(arc).ExactDrift<DoubleReal>(deltaE), 1e-10 * Math.Abs(expected));
        }

        Assert.Equal(float.NaN, ScaledArc<float>.Of(arc).ExactDrift<SingleReal>((float)(-3 * arc.Energy)));
    }

    /// <summary>There a single float would misplace a limit by up to 4 ps.</summary>
    [Theory]
    [MemberData(nameof(Samples.Devices), MemberType = typeof(Samples))]
    public void A_cut_in_time_at_the_end_of_the_ring_is_sharp_to_a_femtosecond(int device)
    {
        var limit = 88.123456789.us;
        var ring = Presets.LhcInjection.WithRf() with { Apertures = [Aperture.Time(limit - 1.ns, limit)] };
        var bunch = Samples.Given([limit - 1.ns - 1e-15, limit - 1.ns + 1e-15, limit - 1e-15, limit + 1e-15], new double[4]);
        var simulation = new Simulation(ring, bunch, Samples.On(device) with { SinglePrecision = true }).After(1);

        Assert.Equal([true, false, false, true], simulation.Beam.DeltaT.Select(double.IsNaN));
    }

    private sealed record OnCard : Engine
    {
        internal override IEngine Create(int threads, bool singlePrecision) => Card.Value.CreateEngine(threads, singlePrecision);
    }
}
