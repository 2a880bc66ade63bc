using System.Globalization;

namespace Blond.Gpu;

/// <summary>A device, as <c>blond-ws devices</c> lists it.</summary>
/// <param name="Number">Its place in that list.</param>
/// <param name="Interface">CUDA or OpenCL.</param>
/// <param name="Name">As its driver gives it.</param>
/// <param name="Bytes">Its memory.</param>
/// <param name="IsProcessor">Whether it is no GPU, but an OpenCL driver for the CPU.</param>
/// <param name="Defect">Why it cannot be used, if so.</param>
/// <param name="HasDoubles">Whether it can compute in double precision.</param>
internal sealed record DeviceFacts(
    int Number, string Interface, string Name, long Bytes, bool IsProcessor, string? Defect, bool HasDoubles = true)
{
    private string Remark =>
        Defect is not null ? $"; cannot be used: {Defect}"
        : IsProcessor ? "; a processor, not a GPU"
        : HasDoubles ? ""
        : "; single precision only";

    public override string ToString() => Invariant($"{Number}  {Interface,-6}  {Name}, {Format.Quantity(Bytes, "B", 3)}{Remark}");
}

/// <summary>Which device a simulation gets.</summary>
internal static class DeviceChoice
{
    /// <summary>The environment variable that names a device by its number.</summary>
    public const string Variable = "BLOND_GPU";

    /// <summary>The GPUs among which ranks and the points of a scan are spread.</summary>
    /// <remarks>
    /// An NVIDIA card shows under OpenCL too, so only one interface counts. Cards without doubles count only if there are no others.
    /// </remarks>
    public static DeviceFacts[] Candidates(IEnumerable<DeviceFacts> all)
    {
        var usable = all.Where(device => device is { IsProcessor: false, Defect: null });
        var kinds = usable.OrderByDescending(device => device.HasDoubles).GroupBy(device => (device.Interface, device.HasDoubles));
        return kinds.FirstOrDefault()?.ToArray() ?? [];
    }

    /// <summary>The number of the device that a script or else the variable asks for, or else of a GPU for this worker.</summary>
    /// <remarks>A processor is never taken unasked.</remarks>
    /// <param name="all">The devices of this machine.</param>
    /// <param name="asked">The script's choice, if any.</param>
    /// <param name="variable">The value of <see cref="Variable"/>, if any.</param>
    /// <param name="worker">Who asks.</param>
    /// <param name="cudaFault">Why NVIDIA's driver offers no card, if that is known.</param>
    public static int Pick(IReadOnlyList<DeviceFacts> all, int? asked, string? variable, WorkerPlace worker, string? cudaFault = null)
    {
        if (asked is null && string.IsNullOrEmpty(variable))
        {
            var candidates = Candidates(all);
            return candidates.Length > 0 ? ForWorker(candidates, worker).Number : throw NoGpu(all, cudaFault);
        }

        var request = asked is null ? $"{Variable} is {variable}" : Invariant($"The engine's Device is {asked}");
        var number = asked ?? (int.TryParse(variable, CultureInfo.InvariantCulture, out var parsed) ? parsed : -1);
        if (number < 0 || number >= all.Count)
        {
            throw new InputException(
                $"{request}, but this machine has {Format.Count(all.Count, "device")}, numbered from 0. {cudaFault ?? "See blond-ws devices."}");
        }

        if (all[number].Defect is { } defect)
        {
            throw new InputException($"{request}, but {all[number].Name} cannot be used: {defect}. See blond-ws devices.");
        }

        return number;
    }

    /// <summary>The ranks of a machine take the cards in turn, and the workers of a rank take its cards in turn.</summary>
    /// <remarks>A rank keeps to cards of one model, so that the bits of a point do not depend on the worker that happens to run it.</remarks>
    private static DeviceFacts ForWorker(DeviceFacts[] candidates, WorkerPlace worker)
    {
        var first = worker.RankOnMachine % candidates.Length;
        var ofRank = candidates.Where((_, index) => index % worker.RanksOnMachine == first);
        var alike = ofRank.Where(device => device.Name == candidates[first].Name).ToArray();
        return alike[worker.Number % alike.Length];
    }

    private static InputException NoGpu(IEnumerable<DeviceFacts> all, string? cudaFault)
    {
        var reasons = all.Select(device => device.Defect is { } defect
            ? $"{device.Name} cannot: {defect}. "
            : Invariant($"{device.Name} is a processor, which is taken only with {Variable}={device.Number}. "));
        var remedy = cudaFault ?? "Install NVIDIA's driver, or the OpenCL driver of another card, and in a batch job ask for a GPU.";
        return new InputException(
            $"No GPU that can be used was found. {string.Concat(reasons)}{remedy} " +
            "Or use --engine cpu; --engine gpu-emulated runs the GPU's code without one, slowly.");
    }
}
