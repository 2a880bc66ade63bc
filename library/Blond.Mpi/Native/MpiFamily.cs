namespace Blond;

/// <summary>One of the two binary interfaces of MPI libraries that Blond can call.</summary>
/// <param name="Name">For messages.</param>
/// <param name="Makers">The names that the libraries with this interface give in their version.</param>
/// <param name="LinuxFiles">The names under which they are installed on Linux.</param>
/// <param name="MacFile">The name on macOS.</param>
/// <param name="Packages">Where to get one.</param>
internal sealed record MpiFamily(string Name, string[] Makers, string[] LinuxFiles, string MacFile, string Packages)
{
    public static MpiFamily OpenMpi { get; } = new(
        "Open MPI",
        Makers: ["Open MPI", "FUJITSU MPI"],
        LinuxFiles: ["libmpi.so.40"],
        MacFile: "libmpi.40.dylib",
        Packages: "libopenmpi3 on Debian and Ubuntu, openmpi on Red Hat and conda-forge");

    // Cray's is "CRAY MPICH", and its file is named after the compiler that built it.
    public static MpiFamily Mpich { get; } = new(
        "MPICH",
        Makers: ["MPICH", "MVAPICH", "Intel(R) MPI", "HPE HMPT"],
        LinuxFiles: ["libmpi.so.12", "libmpich.so.12", "libmpi_cray.so.12", "libmpi_gnu.so.12", "libmpi_intel.so.12"],
        MacFile: "libmpi.12.dylib",
        Packages: "libmpich12 on Debian and Ubuntu, mpich on Red Hat and conda-forge");

    /// <summary>The family of a library, from the first line of its version.</summary>
    /// <exception cref="InputException">It has another interface, with which our calls would crash or give wrong sums.</exception>
    public static MpiFamily Of(string file, string version)
    {
        bool IsMaker(string name) => version.Contains(name, StringComparison.Ordinal);

        // Both families also build a libmpi_abi, which has their version but the handles of the MPI 5 standard.
        var hasStandardHandles = Path.GetFileName(file).Contains("mpi_abi", StringComparison.Ordinal);
        var family = new[] { OpenMpi, Mpich }.FirstOrDefault(known => known.Makers.Any(IsMaker));
        if (family is null || hasStandardHandles)
        {
            throw new InputException(
                $"{file} ({version}) has a binary interface that Blond does not know. Set {MpiLibrary.Variable} to the libmpi " +
                "of Open MPI, or of MPICH or a library with its interface, such as Intel's, Cray's or MVAPICH.");
        }

        return family;
    }

    /// <summary>The files to try, in order.</summary>
    /// <remarks>A library on the search path comes before the system's of any family, since a loaded module puts it there.</remarks>
    /// <param name="families">The likeliest first.</param>
    /// <param name="searchPath">The value of LD_LIBRARY_PATH.</param>
    /// <param name="isMac">Whether this is macOS, whose loader does not look into Homebrew's folder.</param>
    public static string[] Candidates(MpiFamily[] families, string? searchPath, bool isMac)
    {
        var names = families.SelectMany(family => isMac ? [family.MacFile] : family.LinuxFiles).ToArray();
        string[] homebrew = isMac ? ["/opt/homebrew/lib", "/usr/local/lib"] : [];
        string[] folders = [.. (searchPath ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries), .. homebrew];
        var inFolders = folders.SelectMany(folder => names.Select(name => Path.Combine(folder, name)));
        return [.. inFolders.Where(File.Exists), .. names];
    }
}
