using System.Buffers;
using ILGPU;
using ILGPU.Runtime;

namespace Blond.Gpu;

/// <summary>The engine whose particles stay on a device.</summary>
/// <remarks>
/// A sweep makes four calls to the driver: an upload of the passes, the bins and the induced kick, a launch, a download of the deposit
/// and the losses, and a wait. Each engine has a stream of its own, so the simulations of a scan use a device at the same time.
/// </remarks>
internal sealed class DeviceEngine<T, TReal> : LocalEngine where T : unmanaged, IFloatingPointIeee754<T> where TReal : struct, IReal<T>
{
    private const int Portion = 1 << 16;

    private readonly OpenDevice device;
    private readonly AcceleratorStream stream;
    private readonly KernelSet<T, TReal> kernels;
    private readonly DeviceStore<T> store;
    private readonly HostDetour<T> detour;
    private readonly DevicePasses<T, TReal> devicePasses;
    private readonly DeviceSums deviceSums;
    private readonly Mirror<Moments> segmentMoments;
    private readonly Mirror<Moments> bunchMoments;
    private UInt128[] shares = [];

    public DeviceEngine(OpenDevice device, int threads)
    {
        this.device = device;
        Threads = threads;
        stream = device.CreateStream();
        kernels = device.Kernels<T, TReal>();
        store = new DeviceStore<T>(device, stream);
        detour = new HostDetour<T>(this, store);
        devicePasses = new DevicePasses<T, TReal>(device, stream);
        deviceSums = new DeviceSums(device, stream);
        segmentMoments = new Mirror<Moments>(device, stream, "The statistics");
        bunchMoments = new Mirror<Moments>(device, stream, "The statistics");
    }

    public override string Name => device.Name + Precision<T>.Label;

    /// <summary>Those of the host, which make the particles and run users' elements.</summary>
    public override int Threads { get; }

    public override MemoryRoom Room => device.Room(store.Bytes, 2 * Interop.SizeOf<T>());

    public override bool IsSinglePrecision => TReal.IsSingle;

    public override bool IsOnDevice => true;

    public override Memory<UInt128> Sweep(ReadOnlySpan<Pass> passes, BeamProfile? profile)
    {
        if (NeedsHost(passes))
        {
            detour.Sweep(passes);
            passes = [];
        }

        var bins = profile?.Sums ?? 0;
        shares = shares.Length >= bins ? shares : new UInt128[bins];
        if (Held.Count > 0 && (passes.Length > 0 || profile is not null))
        {
            deviceSums.Prepare(Map.Bunches, bins, Weights);
            Launch(passes, profile);
            deviceSums.Download();
            stream.Synchronize();
            deviceSums.Collect(Losses, shares.AsMemory(0, bins), Threads);
        }

        GC.KeepAlive(this);
        return shares.AsMemory(0, bins);
    }

    public override void Measure(MomentTree sums)
    {
        if (Held.Count == 0)
        {
            return;
        }

        if (!device.HasDoubles)
        {
            detour.Measure(sums);
            return;
        }

        var division = store.Segments;
        segmentMoments.Resize(division.Count);
        bunchMoments.Resize(Map.Bunches);
        var groupPerBunch = new KernelConfig(Map.Bunches, device.GroupSize);
        lock (device.Gate)
        {
            kernels.MeasureSegments(stream, division.Groups, store.View(division), segmentMoments.View);
            kernels.SumSegments(stream, groupPerBunch, division.FirstSegments, segmentMoments.View, bunchMoments.View);
        }

        bunchMoments.Download();
        stream.Synchronize();
        foreach (var (bunch, first, count) in store.Parts)
        {
            if (count > 0)
            {
                var stored = bunchMoments.Host[bunch];
                var moments = stored with { OriginT = stored.OriginT + Bunches[bunch].Origin };
                sums.Add(new(bunch, first / BlockMap.Block, BlockMap.BlocksFor(count), moments));
            }
        }

        GC.KeepAlive(this);
    }

    public override void Visit(IParticleVisitor visitor) => detour.Visit(visitor);

    public override void ReadStored(int bunch, long first, Span<double> deltaT, Span<double> deltaE)
    {
        var buffer = ArrayPool<T>.Shared.Rent(2 * Portion);
        for (int start = 0, count; (count = Math.Min(Portion, deltaT.Length - start)) > 0; start += count)
        {
            store.Download(bunch, first + start, buffer.AsSpan(0, count), buffer.AsSpan(Portion, count));
            Precision<T>.Widen(buffer, deltaT.Slice(start, count));
            Precision<T>.Widen(buffer.AsSpan(Portion), deltaE.Slice(start, count));
        }

        ArrayPool<T>.Shared.Return(buffer);
    }

    public override void Write(int bunch, long first, ReadOnlySpan<double> deltaT, ReadOnlySpan<double> deltaE)
    {
        var buffer = ArrayPool<T>.Shared.Rent(2 * Portion);
        for (int start = 0, count; (count = Math.Min(Portion, deltaT.Length - start)) > 0; start += count)
        {
            Precision<T>.Round(deltaT.Slice(start, count), buffer);
            Precision<T>.Round(deltaE.Slice(start, count), buffer.AsSpan(Portion));
            store.Upload(bunch, first + start, buffer.AsSpan(0, count), buffer.AsSpan(Portion, count));
        }

        ArrayPool<T>.Shared.Return(buffer);
    }

    protected override void Resize() => store.Hold([.. Enumerable.Range(0, Map.Bunches).Select(bunch => Map.PartOf(bunch, Held))]);

    private static bool NeedsHost(ReadOnlySpan<Pass> passes)
    {
        foreach (var pass in passes)
        {
            if (!pass.SuitsDevice())
            {
                return true;
            }
        }

        return false;
    }

    private void Launch(ReadOnlySpan<Pass> passes, BeamProfile? profile)
    {
        var division = profile is null ? store.Segments : store.ForDeposit(profile.Weights.Length);
        var (steps, bins) = devicePasses.Send(passes, profile, Bunches, Weights, deviceSums.Losses);
        lock (device.Gate)
        {
            if (profile is null)
            {
                kernels.Track(stream, division.Groups, store.View(division), steps);
            }
            else
            {
                kernels.TrackAndDeposit(stream, division.Groups, store.View(division), steps, bins, deviceSums.Shares);
            }
        }
    }
}
