namespace Blond;

/// <summary>What a limit on the address space, as from <c>ulimit -v</c>, leaves for particles and for the stacks of threads.</summary>
internal static class AddressSpace
{
    /// <summary>The usual stack of a thread on Linux.</summary>
    private const int UsualStackBytes = 8 << 20;

    /// <summary>In bytes; null without a limit. The host sets it when it starts.</summary>
    public static long? Spare { get; set; }

    /// <summary>Fewer threads than <paramref name="wanted"/> if their stacks would take over a quarter of what is spare.</summary>
    public static int ThreadsThatFit(int wanted, int stackBytes = UsualStackBytes) =>
        Spare is { } spare ? (int)Math.Min(wanted, 1 + spare / 4 / stackBytes) : wanted;
}
