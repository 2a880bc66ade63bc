using ILGPU;
using ILGPU.Runtime;

namespace Blond.Gpu;

/// <summary>The kernels of one precision on one device. Each is compiled when it is first launched.</summary>
/// <remarks>Launch under the device's gate: in OpenCL a kernel keeps its arguments, and all simulations share it.</remarks>
internal sealed class KernelSet<T, TReal>(Accelerator accelerator)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TReal : struct, IReal<T>
{
    public Action<AcceleratorStream, KernelConfig, BeamView<T>, PassesView<T>> Track =>
        Loaded(ref field, SweepKernels<T, TReal>.Track);

    public Action<AcceleratorStream, KernelConfig, BeamView<T>, PassesView<T>, BinsView<T>, SharesView> TrackAndDeposit =>
        Loaded(ref field, SweepKernels<T, TReal>.TrackAndDeposit);

    public Action<AcceleratorStream, KernelConfig, BeamView<T>, ArrayView<Moments>> MeasureSegments =>
        Loaded(ref field, MomentKernels<T, TReal>.MeasureSegments);

    public Action<AcceleratorStream, KernelConfig, ArrayView<int>, ArrayView<Moments>, ArrayView<Moments>> SumSegments =>
        Loaded(ref field, MomentKernels<T, TReal>.SumSegments);

    private TLauncher Loaded<TLauncher>(ref TLauncher? launcher, Delegate kernel) where TLauncher : Delegate =>
        launcher ??= KernelCompiler.Load<TLauncher>(accelerator, kernel);
}
