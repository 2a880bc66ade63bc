using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>Whose code an assembly holds, which decides how far a fingerprint looks into it.</summary>
internal enum CodeOwner
{
    /// <summary>A script, a cell, or a library named by <c>#r</c>. Its code is hashed method by method.</summary>
    User,

    /// <summary>A NuGet package. It is known by its version, and searched only for files and random numbers.</summary>
    Package,

    /// <summary>Math.NET, which comes with the tool. It is searched for random numbers.</summary>
    MathNet,

    /// <summary>Our own libraries, whose descriptions never change.</summary>
    Library,

    /// <summary>.NET, and the other libraries that come with the tool.</summary>
    Framework,
}

internal static class CodeOwners
{
    private static readonly string[] Ours = ["Blond", "Blond.Data", "Blond.Gpu", "Blond.Mpi", "Blond.Plots", "Blond.Studies"];
    private static readonly string[] Shipped = ["Plotly.NET", "Plotly.NET.CSharp", "DynamicObj", "FSharp.Core"];
    private static readonly ConcurrentDictionary<Assembly, CodeOwner> Known = [];
    private static readonly ConcurrentDictionary<string, bool> PackageFiles = [];

    /// <summary>Tells that the assembly at this path comes from a package. A host calls it before the assembly is used.</summary>
    public static void AddPackageFile(string path) => PackageFiles[path] = true;

    public static CodeOwner Of(MemberInfo member) => Known.GetOrAdd(member.Module.Assembly, Classify);

    private static CodeOwner Classify(Assembly assembly)
    {
        var name = assembly.GetName().Name;
        if (Ours.Contains(name))
        {
            return CodeOwner.Library;
        }

        if (name == "MathNet.Numerics")
        {
            return CodeOwner.MathNet;
        }

        // A self-contained program keeps its own assemblies in the runtime's folder, so the folder alone does not decide.
        var isInRuntime = assembly.Location.StartsWith(RuntimeEnvironment.GetRuntimeDirectory(), StringComparison.Ordinal);
        var hasRuntimeName = name?.Split('.')[0] is "System" or "Microsoft";
        if (Shipped.Contains(name) || (isInRuntime && hasRuntimeName))
        {
            return CodeOwner.Framework;
        }

        return PackageFiles.ContainsKey(assembly.Location) ? CodeOwner.Package : CodeOwner.User;
    }
}
