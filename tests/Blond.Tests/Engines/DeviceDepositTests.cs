using Blond.Gpu;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;

namespace Blond.Tests;

/// <summary>How a device deposits a bunch on more bins than a group of threads has cells of shared memory.</summary>
public class DeviceDepositTests
{
    /// <summary>A bunch on three tiles with a thin background on forty, across the end of a periodic ring, and on so few bins that cells overflow.</summary>
    [Theory]
    [MemberData(nameof(Samples.Devices), MemberType = typeof(Samples))]
    public void A_bunch_on_several_tiles_deposits_as_on_the_scalar_engine(int device)
    {
        var period = new Simulation(Presets.LhcInjection, Samples.LhcBunch(1)).Tracker.Cycle.Arc(0).Duration;
        var wide = Scenes.Cloud(6000, i => i % 20 == 1 ? i * 0.3.ns : 1.us, 0.06.us, 0, 1e11);
        var acrossTheEnd = Scenes.Cloud(3000, i => i % 2 == 0 ? 0.01 * period : 0.99 * period, 0.01 * period, 0, 1e11);
        var narrow = Scenes.Cloud(3000, _ => 1.5.us, 0.01.ns, 0, 3e11);
        (Bunch[] Bunches, Grid Grid, bool Periodic)[] cases =
        [
            ([wide], Grid.Uniform(0, 2.us, 40 * Tiles.Bins), false),
            ([wide, narrow], Grid.Uniform(0, 2.us, 40 * Tiles.Bins), false),
            ([acrossTheEnd], Grid.PerBucket(4), true),
        ];
        foreach (var (bunches, grid, periodic) in cases)
        {
            double[] Weights(int engine) =>
                new Simulation(Presets.LhcInjection, bunches, Samples.On(engine) with { Grid = grid, Periodic = periodic }).View.Profile(0).Weights;

            // Positions are rounded to 2⁻²⁴ of a bin, and a macroparticle weighs up to 1e8.
            var pairs = Weights(Samples.Scalar).Zip(Weights(device));
            Assert.DoesNotContain(pairs, pair => !(Math.Abs(pair.First - pair.Second) <= 1e-7 * (pair.First + 1e8)));
        }
    }

    /// <summary>The kernel's own steps, but the cells are never emptied. So the device's memory gets only what has bypassed them.</summary>
    [Theory]
    [InlineData(3000, 0)]
    [InlineData(10 * Tiles.Bins, 0)]
    [InlineData(10 * Tiles.Bins, 50)]
    public void Only_particles_in_thinly_filled_tiles_bypass_shared_memory(int bunchBins, int farParticles)
    {
        const int bins = 100 * Tiles.Bins;
        const int particles = 5000;
        var random = new Random(1);
        var times = Enumerable.Range(0, particles).Select(_ => 50 * Tiles.Bins + 1 + (bunchBins - 2) * random.NextDouble()).ToArray();
        times.AsSpan(100, farParticles).Fill(45.5 * Tiles.Bins);

        using var context = KernelCompiler.Settings().CPU().ToContext();
        using var accelerator = new CPUDevice(2, 1, 1).CreateCPUAccelerator(context);
        using var deltaT = accelerator.Allocate1D(times);
        using var segments = accelerator.Allocate1D([new Segment(Slot: 0, First: 0, particles, Bunch: 0)]);
        using var windows = accelerator.Allocate1D([new Window(Start: 0, bins, Offset: 0)]);
        using var origins = accelerator.Allocate1D<BinOrigin<double>>(1);
        using var sums = accelerator.Allocate1D(new long[bins]);
        var grid = new GridView<double>(windows.View, Count: 1, Start: 0, Turn: 0, BinsPerSecond: 1, CommonOrigin: default, origins.View);
        var launch = KernelCompiler.Load<Action<AcceleratorStream, KernelConfig, BeamView<double>, BinsView<double>, SharesView>>(accelerator, Bypass);
        launch(
            accelerator.DefaultStream,
            new KernelConfig(1, 2),
            new BeamView<double>(deltaT.View, deltaT.View, segments.View),
            new BinsView<double>(grid, grid, FirstHaloIndex: -1, bins),
            new SharesView(sums.View, WordsPerBin: 1));

        Assert.Equal((long)farParticles << DepositWeights.FractionBits, sums.GetAsArray1D().Sum());
    }

    [Theory]
    [InlineData(100_000_000, 256, 8192)]
    [InlineData(100_000_000, 3000, 16 * 3000)]
    [InlineData(100_000_000, 40_000, 100_000_000 / 528)]
    [InlineData(1_000_000, 40_000, 1_000_000 / 528)]
    public void A_group_gets_many_particles_for_each_bin_as_long_as_the_groups_fill_the_device(long particles, int bins, long least) =>
        Assert.InRange(Division.DepositLength(particles, groups: 528, bins), least, Math.Min(3 * least, particles / 528 + Segment.MostThreads));

    internal static void Bypass(BeamView<double> beam, BinsView<double> bins, SharesView shares)
    {
        var cells = SharedMemory.Allocate<int>(Tiles.Bins + Tiles.Candidates);
        var segment = beam.Segments[0];
        var depositor = new Depositor<double, DoubleReal>(bins, bunch: 0, weight: 1);
        depositor.Begin(cells, beam, segment, bins);
        for (var i = Group.IdxX; i < segment.Count; i += Group.DimX)
        {
            depositor.Add(cells, bins, shares, beam.DeltaT[i], isFirstTile: true);
        }
    }
}
