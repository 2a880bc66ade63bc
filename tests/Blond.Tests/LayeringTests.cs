using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Blond.Tests;

public class LayeringTests
{
    // A file belongs to the longest of these paths that it lies in. The folders of one line may use each other.
    private static readonly string[][] Layers =
    [
        ["Foundation"],
        ["Machines"],
        ["Impedances"],
        ["Loops"],
        ["Beams"],
        ["Design"],
        ["Theory"],
        ["Engines"],
        ["Tracking/Hosting"],
        ["Tracking/Particles"],
        ["Tracking/Stations"],
        ["Tracking/Observing"],
        ["Tracking/Running", "Tracking/Checkpoints", "Tracking/Fingerprints", "Tracking"],
        ["Presets"],
    ];

    private static readonly Lazy<Use[]> Uses = new(FindUses);

    /// <summary>The public <see cref="Simulation"/> is exempt, since the user's probes are handed one.</summary>
    [Fact]
    public void A_folder_of_the_library_uses_only_the_folders_before_it()
    {
        var uses = Uses.Value.Where(use => use.Member is null).ToArray();
        bool IsExempt(Use use) => use is { Type: nameof(Simulation), File: "Tracking/Observing/Probes/Probe.cs" };

        Assert.Contains(uses, use => LayerOf(use.DeclaredIn) < LayerOf(use.File));
        Assert.Empty(Described(uses.Where(use => LayerOf(use.DeclaredIn) > LayerOf(use.File) && !IsExempt(use))));
    }

    [Fact]
    public void Grids_know_nothing_of_buckets()
    {
        var ofGrids = Uses.Value.Where(use => use.File.StartsWith("Machines/Grids/", StringComparison.Ordinal)).ToArray();

        Assert.NotEmpty(ofGrids);
        Assert.Empty(Described(ofGrids.Where(use => use.DeclaredIn.StartsWith("Machines/Buckets/", StringComparison.Ordinal))));
    }

    [Fact]
    public void Probes_and_checks_reach_nothing_that_changes_a_simulation()
    {
        string[] types = ["IEngine", "LocalEngine", "IStationPart", "CollectiveStation", "FollowingGrid", "Grids", "SolverTuning", "LoopRunner"];
        string[] members =
        [
            "Beam.Engine", "Beam.Add", "Cycle.Advance", "Cycle.Reread", "WakeModel.Fit", "RegulatedSystem.Pass", "RegulatedSystem.StartSteady",
            "BeamControl.Step", "BeamControl.Steer", "LossCounts.Lose", "LossCounts.Count",
        ];
        bool Changes(Use use) => use.Member is null ? types.Contains(use.Type) : members.Contains($"{use.Type}.{use.Member}");
        var changing = Uses.Value.Where(Changes).ToArray();

        // Each name is in use somewhere, so that a renaming cannot switch its test off.
        Assert.Equal(types.Concat(members).Order(), changing.Select(use => use.Member is null ? use.Type : $"{use.Type}.{use.Member}").Distinct().Order());
        Assert.Empty(Described(changing.Where(use => use.File.StartsWith("Tracking/Observing/", StringComparison.Ordinal))));
    }

    private static List<string> Described(IEnumerable<Use> uses) => [.. uses.Select(use => $"{use.File} uses {use.Type} {use.Member}").Distinct()];

    private static int LayerOf(string file)
    {
        var folder = Layers.SelectMany(layer => layer).Where(path => file.StartsWith(path + "/", StringComparison.Ordinal)).MaxBy(path => path.Length);
        Assert.True(folder is not null && (folder != "Tracking" || file.Count(letter => letter == '/') == 1), $"{file} is in no layer.");
        return Array.FindIndex(Layers, layer => layer.Contains(folder));
    }

    private static Use[] FindUses()
    {
        var root = LibraryFolder();
        var files = Directory.GetDirectories(root).Where(folder => Path.GetFileName(folder) is not ("bin" or "obj"))
            .SelectMany(folder => Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories));
        SyntaxTree[] trees = [.. files.Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), path: Path.GetRelativePath(root, path).Replace('\\', '/')))];
        var usings = CSharpSyntaxTree.ParseText("global using System; global using System.Collections.Generic; global using System.Linq;");
        var references = new[] { typeof(object), typeof(Enumerable) }.Select(type => type.Assembly).Append(System.Reflection.Assembly.Load("System.Runtime"));
        var compilation = CSharpCompilation.Create("Layers", [.. trees, usings], references.Select(assembly => MetadataReference.CreateFromFile(assembly.Location)));

        // Only the names of types and of some members are looked up, which keeps the tests quick.
        var names = trees.SelectMany(tree => tree.GetRoot().DescendantNodes().OfType<BaseTypeDeclarationSyntax>()).Select(type => type.Identifier.Text).ToHashSet();
        names.UnionWith(["Engine", "Add", "Advance", "Reread", "Fit", "Pass", "StartSteady", "Step", "Steer", "Lose", "Count"]);
        List<Use> uses = [];
        foreach (var tree in trees)
        {
            var model = compilation.GetSemanticModel(tree);
            foreach (var name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>().Where(name => names.Contains(name.Identifier.Text)))
            {
                var found = model.GetSymbolInfo(name);
                var symbol = found.Symbol ?? found.CandidateSymbols.FirstOrDefault();
                var type = symbol as INamedTypeSymbol ?? (symbol is IMethodSymbol or IPropertySymbol ? symbol.ContainingType : null);
                var declared = type?.Locations.Select(place => place.SourceTree?.FilePath).OfType<string>().MinBy(LayerOf);
                if (declared is not null)
                {
                    uses.Add(new Use(tree.FilePath, type!.Name, symbol is INamedTypeSymbol ? null : symbol!.Name, declared));
                }
            }
        }

        return [.. uses];
    }

    private static string LibraryFolder([CallerFilePath] string thisFile = "") => Path.GetFullPath(Path.Combine(thisFile, "../../../library/Blond"));

    /// <summary>A file names a type, or one of its members.</summary>
    private sealed record Use(string File, string Type, string? Member, string DeclaredIn);
}
