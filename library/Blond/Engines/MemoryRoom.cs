namespace Blond;

/// <summary>The memory in which an engine keeps its particles.</summary>
/// <param name="Name">For messages, such as "this machine".</param>
/// <param name="Bytes">Its size.</param>
/// <param name="BytesPerParticle">What a macroparticle takes of it.</param>
/// <param name="PerMachine">How many such memories the machine has, among which its ranks are spread.</param>
internal readonly record struct MemoryRoom(string Name, long Bytes, int BytesPerParticle, int PerMachine = 1)
{
    /// <summary>What a macroparticle takes of the host's memory in double precision, for estimates.</summary>
    /// <remarks>Its two coordinates take 16 bytes, and the rest is a margin.</remarks>
    public const double HostBytesPerParticle = 16.5;

    public static MemoryRoom OfHost(int bytesPerParticle)
    {
        var memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        return AddressSpace.Spare is { } spare && spare < memory
            ? new MemoryRoom("this process, under its ulimit -v,", spare, bytesPerParticle)
            : new MemoryRoom("this machine", memory, bytesPerParticle);
    }

    public void Require(double macroparticles)
    {
        var bytesNeeded = BytesPerParticle * macroparticles;
        if (bytesNeeded > Bytes)
        {
            var isDoublePrecision = BytesPerParticle > 2 * sizeof(float);
            var precisionAdvice = isDoublePrecision ? "halve that with SinglePrecision, " : "";
            throw new InputException(
                $"{Format.Plain(macroparticles)} macroparticles need {Format.Quantity(bytesNeeded, "B", 3)}, " +
                $"but {Name} has {Format.Quantity(Bytes, "B", 3)}. " +
                $"Use fewer, {precisionAdvice}or share them among several nodes with mpirun.");
        }
    }
}
