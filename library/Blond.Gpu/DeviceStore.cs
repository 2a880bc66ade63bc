using ILGPU;
using ILGPU.Runtime;

namespace Blond.Gpu;

/// <summary>The coordinates of the held particles on the device, bunch after bunch, and their division into segments.</summary>
internal sealed class DeviceStore<T>(OpenDevice device, AcceleratorStream stream) where T : unmanaged
{
    /// <summary>Each bunch starts on a multiple of this, so that neighbouring threads read whole lines of memory.</summary>
    private const int Alignment = 32;

    private const string Purpose = "The macroparticles";

    private readonly Lock copying = new();
    private MemoryBuffer1D<T, Stride1D.Dense> times = device.Allocate<T>(0, Purpose);
    private MemoryBuffer1D<T, Stride1D.Dense> energies = device.Allocate<T>(0, Purpose);
    private readonly Division longSegments = new(device, stream);
    private long[] slots = [];

    /// <summary>What is held of each bunch; it may be nothing.</summary>
    public BunchPart[] Parts { get; private set; } = [];

    /// <summary>The division for all kernels but the deposit of a wide bunch. It depends on the held particles alone.</summary>
    public Division Segments { get; } = new(device, stream);

    public long Bytes => times.LengthInBytes + energies.LengthInBytes;

    private ArrayView<T> DeltaT => times.View;

    private ArrayView<T> DeltaE => energies.View;

    public BeamView<T> View(Division division) => new(DeltaT, DeltaE, division.Segments);

    /// <summary>The division for a deposit on so many bins.</summary>
    public Division ForDeposit(int bins)
    {
        var length = Division.DepositLength(slots[^1], device.GroupsWanted, bins / Parts.Length);
        if (length == Segments.Length)
        {
            return Segments;
        }

        if (length != longSegments.Length)
        {
            longSegments.Make(Parts, slots, length);
        }

        return longSegments;
    }

    /// <summary>Keeps what is in both the old parts and these, and makes room for the rest. If there is none, nothing changes.</summary>
    public void Hold(BunchPart[] parts)
    {
        if (parts.AsSpan().SequenceEqual(Parts))
        {
            return;
        }

        var starts = new long[parts.Length + 1];
        for (var bunch = 0; bunch < parts.Length; bunch++)
        {
            starts[bunch + 1] = starts[bunch] + (parts[bunch].Count + Alignment - 1) / Alignment * Alignment;
        }

        var (newTimes, newEnergies) = (device.Allocate<T>(starts[^1], Purpose), device.Allocate<T>(starts[^1], Purpose));
        foreach (var (old, part) in Parts.Zip(parts))
        {
            var first = Math.Max(old.First, part.First);
            if (Math.Min(old.First + old.Count, part.First + part.Count) - first is > 0 and var count)
            {
                long source = Slot(part.Bunch, first), target = starts[part.Bunch] + first - part.First;
                DeltaT.SubView(source, count).CopyTo(stream, newTimes.View.BaseView.SubView(target, count));
                DeltaE.SubView(source, count).CopyTo(stream, newEnergies.View.BaseView.SubView(target, count));
            }
        }

        stream.Synchronize();
        times.Dispose();
        energies.Dispose();
        (times, energies, Parts, slots) = (newTimes, newEnergies, parts, starts);
        Segments.Make(parts, slots, Division.UsualLength(slots[^1], device.GroupsWanted));
        longSegments.Forget();
    }

    public void Download(int bunch, long first, Span<T> deltaT, Span<T> deltaE)
    {
        lock (copying)
        {
            DeltaT.SubView(Slot(bunch, first), deltaT.Length).CopyToCPU(stream, deltaT);
            DeltaE.SubView(Slot(bunch, first), deltaE.Length).CopyToCPU(stream, deltaE);
        }
    }

    public void Upload(int bunch, long first, ReadOnlySpan<T> deltaT, ReadOnlySpan<T> deltaE)
    {
        lock (copying)
        {
            DeltaT.SubView(Slot(bunch, first), deltaT.Length).CopyFromCPU(stream, deltaT);
            DeltaE.SubView(Slot(bunch, first), deltaE.Length).CopyFromCPU(stream, deltaE);
        }
    }

    private long Slot(int bunch, long particle) => slots[bunch] + particle - Parts[bunch].First;
}
