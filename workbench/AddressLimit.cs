using System.Globalization;
using System.Runtime.InteropServices;

namespace Blond.Workbench;

/// <summary>Fits this process into a limit on its address space, which some clusters set with <c>ulimit -v</c>.</summary>
/// <remarks>
/// The runtime reserves 70% of the limit, and glibc reserves 64 MB more for each thread's allocations, until nothing is left.
/// Then no thread can start, and the runtime hangs or aborts.
/// </remarks>
internal static class AddressLimit
{
    /// <summary>The most pools that glibc keeps for allocations. The threads that the runtime starts first already get theirs.</summary>
    private const string PoolsVariable = "MALLOC_ARENA_MAX";

    /// <summary>What the compiler, our libraries and the script's stack take after the start: 190 MB as measured, and a margin.</summary>
    private const long BytesForTool = 256 << 20;

    /// <summary>Under a limit, starts the program anew with one pool, and notes what is spare. To be called before all else.</summary>
    /// <returns>Why the limit is too low to run; null if it is not.</returns>
    public static string? Fit()
    {
        if (!OperatingSystem.IsLinux() || Limit() is not { } limit)
        {
            return null;
        }

        if (Environment.GetEnvironmentVariable(PoolsVariable) != "1")
        {
            RestartWithOnePool();
        }

        AddressSpace.Spare = limit - BytesInUse() - BytesForTool;
        return AddressSpace.Spare > 0 ? null : Invariant(
            $"The address space is limited to {limit / 1024} kB by ulimit -v, and .NET reserves most of that. ") +
            "Raise the limit to 2000000 or more, or ask the scheduler for more memory.";
    }

    /// <summary>In bytes; null if there is none.</summary>
    private static long? Limit()
    {
        const int addressSpace = 9;
        var softAndHard = new long[2];

        // No limit reads as -1.
        return GetLimit(addressSpace, softAndHard) == 0 && softAndHard[0] > 0 ? softAndHard[0] : null;
    }

    private static long BytesInUse()
    {
        var pages = File.ReadAllText("/proc/self/statm").Split(' ')[0];
        return long.Parse(pages, CultureInfo.InvariantCulture) * Environment.SystemPageSize;
    }

    /// <summary>The process keeps its id, its open streams and its place under a launcher. It returns only if it fails.</summary>
    private static void RestartWithOnePool()
    {
        // The runtime removes this socket when it ends, which it now does not.
        var temporary = new DirectoryInfo(Path.GetTempPath());
        var socketName = Invariant($"dotnet-diagnostic-{Environment.ProcessId}-*-socket");
        foreach (var socket in temporary.Exists ? temporary.GetFiles(socketName) : [])
        {
            socket.Delete();
        }

        // Each word ends with a zero byte.
        var words = File.ReadAllText("/proc/self/cmdline").Split('\0')[..^1];
        _ = SetVariable(Marshal.StringToCoTaskMemUTF8(PoolsVariable), Marshal.StringToCoTaskMemUTF8("1"), overwrite: 1);
        _ = Execute(Marshal.StringToCoTaskMemUTF8(Environment.ProcessPath), [.. words.Select(Marshal.StringToCoTaskMemUTF8), 0]);
    }

    [DllImport("libc", EntryPoint = "getrlimit")]
    private static extern int GetLimit(int resource, [Out] long[] softAndHard);

    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetVariable(nint name, nint value, int overwrite);

    [DllImport("libc", EntryPoint = "execv")]
    private static extern int Execute(nint program, nint[] arguments);
}
