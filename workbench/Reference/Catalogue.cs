using System.ComponentModel;
using System.Runtime.InteropServices;
using Blond.Workbench.Scripts;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Blond.Workbench.Reference;

/// <summary>Every public name of the libraries and every warning's code. Help, completion and the generated pages read it.</summary>
internal static class Catalogue
{
    /// <summary>Each type is followed by its properties and its methods. The warnings come last.</summary>
    public static IReadOnlyList<Entry> Entries { get; } = Read();

    /// <summary>The names of all types and members, without their owners.</summary>
    public static IReadOnlySet<string> Words { get; } = Entries.Select(entry => entry.Word).ToHashSet();

    /// <summary>The constructors and members of a type.</summary>
    public static IEnumerable<Entry> MembersOf(Entry type) =>
        Entries.Where(entry => entry.Owner == type.Name && entry.Kind != EntryKind.Type).OrderBy(entry => entry.Kind);

    private static List<Entry> Read()
    {
        string[] libraries = [.. ScriptLoader.OwnLibraries.Select(name => Path.Combine(AppContext.BaseDirectory, name + ".dll"))];
        var reading = Task.Run(() => new XmlComments(libraries.Select(library => Path.ChangeExtension(library, ".xml"))));
        var types = PublicTypes(libraries);
        var comments = reading.GetAwaiter().GetResult();

        List<Entry> entries = [.. types.SelectMany(type => EntriesOf(type, comments))];
        foreach (var code in Enum.GetValues<WarningCode>())
        {
            var text = Warning.TextOf(code);
            var comment = comments.Of($"F:{typeof(WarningCode).FullName}.{code}");
            entries.Add(new Entry(EntryKind.Warning, Owner: "", text, comment, new Lazy<string>($"warning {text}")));
        }

        return entries;
    }

    private static INamedTypeSymbol[] PublicTypes(string[] libraries)
    {
        // With the runtime's core the compiler knows System.Double as double. Other foreign types are known by name alone.
        var runtime = Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "System.Runtime.dll");
        string[] paths = [.. libraries, runtime, typeof(object).Assembly.Location];
        var compilation = CSharpCompilation.Create(null, references: paths.Select(path => MetadataReference.CreateFromFile(path)));
        var ours = compilation.GlobalNamespace.GetMembers(nameof(Blond)).Single();
        return [.. ours.GetTypeMembers().Where(IsOffered).OrderBy(type => type.Name, StringComparer.Ordinal)];
    }

    private static IEnumerable<Entry> EntriesOf(INamedTypeSymbol type, XmlComments comments)
    {
        // The members of "extension(Bucket)" are listed with Bucket. Only the units extend no type in particular.
        List<Entry> members = [.. MembersOf(type, owner: type.Name, comments)];
        foreach (var block in type.GetTypeMembers().Where(nested => nested.IsExtension))
        {
            var extended = block.ExtensionParameter!.Type;
            members.AddRange(MembersOf(block, extended is ITypeParameterSymbol ? type.Name : extended.Name, comments));
        }

        var onlyExtendsOthers = members.Count > 0 && members.TrueForAll(member => member.Owner != type.Name);
        if (onlyExtendsOthers)
        {
            return members;
        }

        var usage = new Lazy<string>(() => Usage.OfType(type));
        return members.Prepend(new Entry(EntryKind.Type, type.Name, type.Name, comments.Of(type)!, usage, type));
    }

    private static IEnumerable<Entry> MembersOf(INamedTypeSymbol type, string owner, XmlComments comments)
    {
        var offered = type.GetMembers().Where(member => member is not INamedTypeSymbol && IsOffered(member));
        foreach (var member in offered.OrderBy(member => member is IMethodSymbol))
        {
            if (comments.Of(member) is not { } comment)
            {
                continue;
            }

            var usage = new Lazy<string>(() => Usage.OfMember(member, owner));
            var method = member as IMethodSymbol;
            string[] parameters = [.. (method?.Parameters ?? []).Select(parameter => parameter.Name)];
            yield return method?.MethodKind == MethodKind.Constructor
                ? new Entry(EntryKind.Constructor, owner, owner, comment, usage, member) { Parameters = parameters }
                : new Entry(EntryKind.Member, owner, member.Name, comment, usage, member) { Parameters = parameters };
        }
    }

    private static bool IsOffered(ISymbol symbol) =>
        symbol.DeclaredAccessibility is Accessibility.Public or Accessibility.Protected or Accessibility.ProtectedOrInternal
        && !symbol.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == nameof(EditorBrowsableAttribute));
}
