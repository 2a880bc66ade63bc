using System.Buffers;
using ILGPU;

namespace Blond.Gpu;

/// <summary>The engine whose particles stay on a device. A launch gets the passes and the induced kick, and gives back the deposit and the counts of losses.</summary>
internal sealed class DeviceEngine<T, TReal> : LocalEngine where T : unmanaged, IFloatingPointIeee754<T> where TReal : struct, IReal<T>
{
    private const int PartsPerBin = SweepKernels<T, TReal>.PartsPerBin, Portion = 1 << 16;

    private readonly OpenDevice device;
    private readonly KernelSet<T, TReal> kernels;
    private readonly DeviceStore<T> store;
    private readonly HostDetour<T> detour;
    private readonly DevicePasses<T, TReal> devicePasses;
    private readonly DeviceGrid depositGrid;
    private readonly Mirror<BunchNumbers> bunchNumbers;
    private readonly Mirror<long> shareParts, lost;
    private readonly Mirror<Moments> segmentMoments, bunchMoments;
    private UInt128[] shares = [];

    public DeviceEngine(OpenDevice device, int threads)
    {
        lock (device.Gate)
        {
            (this.device, Threads, kernels, store, devicePasses, depositGrid) = (device, threads, device.Kernels<T, TReal>(), new(device), new(device), new(device));
            (bunchNumbers, lost, shareParts) = (new(device, "The bunches"), new(device, "The bunches"), new(device, "The grid's bins"));
            (segmentMoments, bunchMoments, detour) = (new(device, "The statistics"), new(device, "The statistics"), new(this, store));
        }
    }

    public override string Name => device.Name + Precision<T>.Label;

    /// <summary>Those of the host, which make the particles and run users' elements.</summary>
    public override int Threads { get; }

    public override MemoryRoom Room => device.Room(store.Bytes, 2 * Interop.SizeOf<T>());

    public override bool IsSinglePrecision => TReal.IsSingle;

    public override bool IsOnDevice => true;

    private KernelConfig GroupPerSegment => new(store.Segments.Host.Length, device.GroupSize);

    public override Span<UInt128> Sweep(ReadOnlySpan<Pass> passes, BeamProfile? profile)
    {
        if (NeedsHost(passes))
        {
            detour.Sweep(passes);
            passes = [];
        }

        var bins = profile?.Weights.Length ?? 0;
        shares = shares.Length >= bins ? shares : new UInt128[bins];
        if (Held.Count > 0 && (passes.Length > 0 || profile is not null))
        {
            lock (device.Gate)
            {
                Launch(passes, profile);
            }

            CountLosses();
            for (var i = 0; i < bins; i++)
            {
                var parts = shareParts.Host.Slice(PartsPerBin * i, PartsPerBin);
                shares[i] = new UInt128((ulong)parts[2], (ulong)parts[0]) + ((UInt128)(ulong)parts[1] << 32);
            }
        }

        GC.KeepAlive(this);
        return shares.AsSpan(0, bins);
    }

    public override void Measure(MomentTree sums)
    {
        if (Held.Count == 0)
        {
            return;
        }

        lock (device.Gate)
        {
            segmentMoments.Resize(store.Segments.Host.Length);
            bunchMoments.Resize(Map.Bunches);
            kernels.MeasureSegments(device.Stream, GroupPerSegment, SendBeam(), segmentMoments.View);
            kernels.SumSegments(device.Stream, new(Map.Bunches, device.GroupSize), store.FirstSegments.View, segmentMoments.View, bunchMoments.View);
            bunchMoments.Download();
            device.Stream.Synchronize();
        }

        foreach (var (bunch, first, count) in store.Parts)
        {
            if (count > 0)
            {
                var moments = bunchMoments.Host[bunch];
                sums.Add(new(bunch, first / BlockMap.Block, BlockMap.BlocksFor(count), moments with { OriginT = moments.OriginT + Bunches[bunch].Origin }));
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

    protected override void Resize()
    {
        lock (device.Gate)
        {
            store.Hold([.. Enumerable.Range(0, Map.Bunches).Select(bunch => Map.PartOf(bunch, Held))]);
            bunchNumbers.Resize(Map.Bunches);
            lost.Resize(2 * Map.Bunches);
        }
    }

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
        var (beam, steps) = (SendBeam(), devicePasses.Send(passes, Bunches));
        lost.Clear();
        if (profile is null)
        {
            kernels.Track(device.Stream, GroupPerSegment, beam, steps);
        }
        else
        {
            shareParts.Resize(PartsPerBin * profile.Weights.Length);
            shareParts.Clear();
            kernels.TrackAndDeposit(device.Stream, GroupPerSegment, beam, steps, depositGrid.Send(profile.Grid), shareParts.View);
            shareParts.Download();
        }

        lost.Download();
        device.Stream.Synchronize();
    }

    private BeamView<T> SendBeam()
    {
        var numbers = bunchNumbers.Host;
        for (var bunch = 0; bunch < numbers.Length; bunch++)
        {
            numbers[bunch] = new(Bunches[bunch].Origin, (long)Weights[bunch]);
        }

        bunchNumbers.Upload();
        return new(store.DeltaT, store.DeltaE, store.Segments.View, bunchNumbers.View, lost.View);
    }

    private void CountLosses()
    {
        var counts = lost.Host;
        for (var i = 0; i < counts.Length; i++)
        {
            if (counts[i] > 0)
            {
                Losses.Count(i / 2, (LossCause)(i % 2), counts[i]);
            }
        }
    }
}
