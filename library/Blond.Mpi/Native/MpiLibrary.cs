using System.Runtime.InteropServices;
using System.Text;

namespace Blond;

/// <summary>Finds the system's MPI library, and its handles: addresses of exported objects in Open MPI, and fixed numbers in MPICH.</summary>
internal sealed unsafe class MpiLibrary
{
    /// <summary>Names the library's file, in place of the search.</summary>
    public const string Variable = "BLOND_MPI_LIBRARY";

    private readonly nint handle;

    private MpiLibrary(string file, nint handle)
    {
        File = file;
        this.handle = handle;
        Version = AskVersion();
        (World, Int64, Sum, Max, InPlace, NoStatus) = MpiFamily.Of(file, Version) == MpiFamily.OpenMpi
            ? (this["ompi_mpi_comm_world"], this["ompi_mpi_int64_t"], this["ompi_mpi_op_sum"], this["ompi_mpi_op_max"], 1, 0)
            : (0x44000000, 0x4c00083a, 0x58000003, 0x58000001, -1, 1);
    }

    public string File { get; }

    public nint World { get; }

    public nint Int64 { get; }

    public nint Sum { get; }

    public nint Max { get; }

    public nint InPlace { get; }

    public nint NoStatus { get; }

    /// <summary>Such as "MPICH 4.0.2".</summary>
    public string Version { get; }

    public nint this[string symbol] => NativeLibrary.TryGetExport(handle, symbol, out var address) ? address
        : throw new InputException($"{File} has no {symbol}, so it is not a library of MPI 3 or later. Set {Variable} to that of Open MPI or MPICH.");

    /// <summary>Loads <paramref name="chosen"/> if it is given, and else the library that suits the launcher.</summary>
    public static MpiLibrary Load(Launch launch, string? chosen)
    {
        if (chosen is null && launch.Families is [])
        {
            throw new InputException(
                $"{launch.Started} without MPI, so each would run the whole study alone. " +
                $"Use srun with --mpi=pmix or --mpi=pmi2, whichever your MPI was built for, or --ntasks=1. {Launch.TaskFarmAdvice}");
        }

        var searchPath = Environment.GetEnvironmentVariable("LD_LIBRARY_PATH");
        var files = chosen is null ? MpiFamily.Candidates(launch.Families, searchPath, OperatingSystem.IsMacOS()) : [chosen];
        KeepFaultSignals();
        foreach (var file in files)
        {
            if (NativeLibrary.TryLoad(file, out var handle))
            {
                return new(file, handle);
            }
        }

        var remedy = launch.Families is [var family]
            ? $"Install {family.Name} (the package {family.Packages}), load its module,"
            : "Load the module of your MPI,";
        throw new InputException(
            $"{launch.Started}, but the MPI library {string.Join(" or ", files)} cannot be loaded on {Environment.MachineName}. " +
            $"{remedy} or set {Variable} to the library's full path. {Launch.TaskFarmAdvice}");
    }

    /// <summary>The first line of the library's version. MPI allows this call before it is initialised, and it takes no handle.</summary>
    private string AskVersion()
    {
        const int longest = 8192;
        var text = new byte[longest];
        var length = 0;
        fixed (byte* start = text)
        {
            ((delegate* unmanaged<byte*, int*, int>)this["MPI_Get_library_version"])(start, &length);
        }

        var firstLine = Encoding.UTF8.GetString(text).Split(',', '\n', '\0')[0];
        var words = firstLine.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', words.Where(word => word != "Version:"));
    }

    /// <summary>UCX would take SIGSEGV from the runtime, and a null reference in a script would then kill the rank. Native code does not see the runtime's copy of the environment.</summary>
    private static void KeepFaultSignals()
    {
        if (NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "setenv", out var setenv))
        {
            fixed (byte* name = "UCX_ERROR_SIGNALS\0"u8, nothing = "\0"u8)
            {
                ((delegate* unmanaged<byte*, byte*, int, int>)setenv)(name, nothing, 0);
            }
        }
    }
}
