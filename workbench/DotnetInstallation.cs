using System.Runtime.InteropServices;

namespace Blond.Workbench;

/// <summary>The .NET that runs this process, for starting others that may have neither PATH nor DOTNET_ROOT.</summary>
internal static class DotnetInstallation
{
    public static string Root => Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", ".."));

    public static string Program => Path.Combine(Root, OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet");
}
