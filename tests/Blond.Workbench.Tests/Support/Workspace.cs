using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Blond.Workbench.Tests;

/// <summary>A temporary folder in which the tool runs as a process, with a cache of its own.</summary>
/// <remarks>A class that shares one as its fixture compiles each script once, which is most of a test's time.</remarks>
public sealed class Workspace : IDisposable
{
    // A space and a letter outside ASCII, as users' folders have them.
    public string Folder { get; } = Directory.CreateTempSubdirectory("blond é ").FullName;

    public string Cache => PathOf("cache");

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllText(PathOf(name), text);
        return name;
    }

    public string ReadText(string name) => File.ReadAllText(PathOf(name));

    public string[] Entries(string folder) => [.. new DirectoryInfo(PathOf(folder)).GetFileSystemInfos().Select(entry => entry.Name).Order(StringComparer.Ordinal)];

    public JsonNode Manifest(string folder) => JsonNode.Parse(ReadText($"{folder}/manifest.json"))!;

    public Table ReadTable(string name) => Read.Table(PathOf(name));

    /// <summary>The name and the hash of each table of a results folder and of its scans' points, to compare two by.</summary>
    public string[] Tables(string folder) =>
    [
        .. Manifest(folder)["scans"]!.AsArray().SelectMany(scan => Directory.GetFiles(PathOf($"{folder}/{scan!["folder"]}"), "*.parquet", SearchOption.AllDirectories))
            .Concat(Directory.GetFiles(PathOf(folder), "*.parquet"))
            .Select(file => $"{Path.GetRelativePath(PathOf(folder), file)} {Digest.Of(File.ReadAllBytes(file))}").Order(StringComparer.Ordinal),
    ];

    /// <summary>Asserts that no file of a results folder names this workspace, the checkout or the host.</summary>
    public void AssertSafeToShare(string folder, [System.Runtime.CompilerServices.CallerFilePath] string caller = "")
    {
        var checkout = caller[..caller.IndexOf("Blond.Workbench.Tests", StringComparison.Ordinal)][..^"tests/".Length];
        string[] secrets = [Path.GetFileName(Folder).Split(' ')[^1], checkout, AppContext.BaseDirectory, $"\"{Environment.MachineName}\"", $"on {Environment.MachineName}."];
        foreach (var file in Directory.GetFiles(PathOf(folder), "*", SearchOption.AllDirectories))
        {
            var text = File.ReadAllText(file);
            Assert.All(secrets, secret => Assert.False(text.Contains(secret, StringComparison.Ordinal), $"{file} holds {secret}"));
        }
    }

    /// <remarks>
    /// These processes are short, and spend most of their time in the runtime's compiler. It would spend a fifth of that time on
    /// optimising what never runs again, and a twentieth on mapping the pages of each method that it writes.
    /// </remarks>
    public ProcessStartInfo Command(string program, params IEnumerable<string> arguments) => new(program, arguments)
    {
        WorkingDirectory = Folder,
        Environment =
        {
            ["BLOND_CACHE"] = Cache,
            ["DOTNET_TieredPGO"] = "0",
            ["DOTNET_TC_CallCountThreshold"] = "400",
            ["DOTNET_EnableWriteXorExecute"] = "0",
        },
    };

    /// <summary>The tool as built beside the tests.</summary>
    public ProcessStartInfo Tool(params IEnumerable<string> arguments) =>
        Command(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [Path.Combine(AppContext.BaseDirectory, "Blond.Workbench.dll"), .. arguments]);

    public Finished Run(params IEnumerable<string> arguments) => ChildProcess.Run(Tool(arguments));

    /// <summary>For a study that tracks for long: the coverage's counters would slow it by half.</summary>
    public Finished RunUncounted(params IEnumerable<string> arguments) => Tool(arguments).With("CORECLR_ENABLE_PROFILING", "0").Run();

    public ChildProcess Start(params IEnumerable<string> arguments) => new(Tool(arguments));

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
