using Blond.Python;
using Blond.Workbench.Reference;
using Microsoft.CodeAnalysis;

namespace Blond.Workbench.Python;

/// <summary>Writes the Python class of one public type.</summary>
internal sealed class PythonClass(Entry entry)
{
    private const string ReturnCall = "return call";

    /// <summary>The types whose indexers and generic methods are written by hand, in the package's _extras.py.</summary>
    private static readonly string[] WithExtras = [nameof(CavityController), nameof(Probe), nameof(Table)];

    private static readonly Dictionary<string, string> Operators = new()
    {
        ["op_Addition"] = "add",
        ["op_Subtraction"] = "sub",
        ["op_Multiply"] = "mul",
        ["op_Division"] = "truediv",
        ["op_UnaryNegation"] = "neg",
    };

    private static readonly ILookup<string, Entry> MembersByOwner = Catalogue.Entries
        .Where(member => member is { Kind: EntryKind.Member, Symbol.DeclaredAccessibility: Accessibility.Public })
        .ToLookup(OwnerOf);

    private readonly INamedTypeSymbol type = (INamedTypeSymbol)entry.Symbol!;

    public string Name => entry.Name;

    private IEnumerable<Entry> Inherited =>
        Annotations.AncestorsOf(type).SelectMany(ancestor => MembersByOwner[ancestor.Name]);

    public string Text()
    {
        var docstring = Docstrings.Of(Docstrings.ParagraphsOf(entry.Comment));
        var members = MembersByOwner[Name].GroupBy(member => member.Word).Select(namesakes => Member([.. namesakes]));
        string[][] blocks = [docstring, Constructor(), Replace(), .. members];
        var texts = blocks.Where(block => block.Length > 0).Select(block => string.Join('\n', PythonFunction.Indented(block)));
        return $"class {Name}({Bases()}):\n{string.Join("\n\n", texts)}";
    }

    /// <summary>A classic extension method belongs to the type that it extends.</summary>
    private static string OwnerOf(Entry member) =>
        member.Symbol is IMethodSymbol { IsExtensionMethod: true } method ? method.Parameters[0].Type.Name : member.Owner;

    /// <summary>The compiled names of some members, such as <c>"Bucket.Of BucketOfSimulation.Of"</c>.</summary>
    private static string Target(params IEnumerable<IMethodSymbol> methods)
    {
        static string Holder(INamedTypeSymbol type) => type.IsExtension ? type.ContainingType.Name : type.Name;
        var names = methods.Select(method => $"{Holder(method.ContainingType)}.{method.Name}").Distinct();
        return $"\"{string.Join(' ', names)}\"";
    }

    private static string LeftOut(Entry member) => $"# Not generated: {member.Usage.Value}";

    private static string[] Field(Entry member, IFieldSymbol field)
    {
        if (!field.HasConstantValue)
        {
            return [LeftOut(member)];
        }

        var annotation = field.ContainingType.TypeKind == TypeKind.Enum ? "" : ": Final";
        var assignment = $"{PythonName.Of(field.Name)}{annotation} = {Signature.Literal(field.ConstantValue)}";
        return [assignment, .. Docstrings.Of([member.Comment.Paragraph])];
    }

    private static string[] Property(Entry member, IPropertySymbol property)
    {
        if (property.IsIndexer || Annotations.OfResult(property.Type) is not { } result)
        {
            return [LeftOut(member)];
        }

        string[] paragraphs = [.. Docstrings.ParagraphsOf(member.Comment)];
        var target = Target(property.GetMethod!);
        if (member.Owner == nameof(Units))
        {
            // Python's numbers take no suffix, and a unit keeps its capitals: Units.MOhm(2) is not Units.mOhm(2).
            var unit = new PythonFunction(property.Name, ReturnCall, target) { IsStatic = true };
            return unit.Lines(new Signature(["value: float"], ["value"], result, paragraphs));
        }

        var name = PythonName.Of(property.Name);
        if (property.IsStatic)
        {
            return [$"{name}: Static[{result}] = Static({target})", .. Docstrings.Of(paragraphs)];
        }

        var getter = new PythonFunction(name, ReturnCall, target, "self");
        return ["@property", .. getter.Lines(new Signature([], [], result, paragraphs))];
    }

    private static string[] Operator(string word, Signature signature, string target)
    {
        var forward = new PythonFunction($"__{word}__", ReturnCall, target, "self").Lines(signature);
        if (signature.Arguments.Length == 0)
        {
            return forward;
        }

        var reflected = new PythonFunction($"__r{word}__", ReturnCall, target) { After = ["self"] };
        return [.. forward, "", .. reflected.Lines(signature)];
    }

    private string Bases()
    {
        if (type.TypeKind == TypeKind.Enum)
        {
            return "enum.Enum";
        }

        var ancestors = Annotations.AncestorsOf(type).ToArray();
        var indirect = ancestors.SelectMany(Annotations.AncestorsOf).Select(ancestor => ancestor.Name);
        var direct = ancestors.Select(ancestor => ancestor.Name).Except(indirect);
        string[] extras = WithExtras.Contains(Name) ? [$"_extras.{Name}Extras"] : [];
        return string.Join(", ", extras.Concat(direct).DefaultIfEmpty("Wrapper"));
    }

    /// <summary>The properties that C# sets between braces, each with its documentation.</summary>
    private IEnumerable<(IPropertySymbol Property, string Text)> Settings() => MembersByOwner[Name].Concat(Inherited)
        .Where(member => member.Symbol is IPropertySymbol { SetMethod.DeclaredAccessibility: Accessibility.Public })
        .Select(member => ((IPropertySymbol)member.Symbol!, member.Comment.Paragraph));

    private string[] Constructor()
    {
        List<Signature> overloads = [];
        foreach (var constructor in type.InstanceConstructors)
        {
            // A constructor that the compiler adds to a class has no comment of its own.
            var documented = Catalogue.MembersOf(entry)
                .FirstOrDefault(member => SymbolEqualityComparer.Default.Equals(member.Symbol, constructor), entry);
            var isOffered = constructor is { DeclaredAccessibility: Accessibility.Public, IsImplicitlyDeclared: false };
            if (isOffered && Signature.Of(constructor, documented.Comment) is { } signature)
            {
                overloads.Add(signature.WithSettings(Settings(), isConstructor: true));
            }
        }

        return overloads.Count == 0 ? [] : new PythonFunction("__init__", "construct", "self").Lines([.. overloads]);
    }

    private string[] Replace()
    {
        if (!Settings().Any())
        {
            return [];
        }

        var bare = new Signature([], [], "Self", ["A copy with these properties changed."]);
        var signature = bare.WithSettings(Settings(), isConstructor: false);
        return new PythonFunction("replace", "return replaced", "self").Lines(signature);
    }

    private string[] Member(Entry[] namesakes) => namesakes[0].Symbol switch
    {
        IFieldSymbol field => Field(namesakes[0], field),
        IPropertySymbol property => Property(namesakes[0], property),
        IMethodSymbol { MethodKind: MethodKind.Conversion } => [],
        _ => Methods(namesakes),
    };

    private string[] Methods(Entry[] own)
    {
        // A method of Python hides all that it inherits under its name, so the inherited overloads are declared again.
        var word = own[0].Word;
        var all = own.Concat(Inherited.Where(member => member.Word == word)).ToArray();

        // For a type checker a bool is also a float, so an overload for a bool must come first.
        Signature[] overloads = [.. all
            .Select(member => Signature.Of((IMethodSymbol)member.Symbol!, member.Comment))
            .OfType<Signature>()
            .DistinctBy(signature => string.Join(',', signature.Parameters))
            .OrderBy(signature => signature.Parameters.Length)
            .ThenByDescending(signature => signature.TakesFlag)];
        if (overloads.Length == 0)
        {
            return [.. own.Select(LeftOut)];
        }

        var target = Target(all.Select(member => (IMethodSymbol)member.Symbol!));
        if (Operators.TryGetValue(word, out var operation))
        {
            return Operator(operation, overloads.Single(), target);
        }

        var isStatic = own[0].Symbol is IMethodSymbol { IsStatic: true, IsExtensionMethod: false };
        var statement = overloads[0].Result == "None" ? "call" : ReturnCall;
        string[] before = isStatic ? [target] : [target, "self"];
        return new PythonFunction(PythonName.Of(word), statement, before) { IsStatic = isStatic }.Lines(overloads);
    }
}
