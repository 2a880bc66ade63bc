using Microsoft.CodeAnalysis;

namespace Blond.Workbench.Python;

/// <summary>Spells C# types in Python. Each spelling has its conversion in the package's _arguments.py or _results.py.</summary>
internal static class Annotations
{
    /// <summary>The types that are written by hand in Python, that only C# code can use, or that need blond-ws.</summary>
    private static readonly string[] NotGenerated =
    [
        nameof(InputException), nameof(TrackingException), nameof(ParticleBlock),
        nameof(IStateful), nameof(BeamSignals), nameof(CavitySample), nameof(Charts), nameof(Study),

        // These hold only extension methods, which Python has on the types that they extend.
        nameof(CurveInState), nameof(Scaling),
    ];

    /// <summary>What an argument of one of our types may be besides.</summary>
    private static readonly Dictionary<string, string> Alternatives = new()
    {
        [nameof(Curve)] = "float | Callable[[float], float]",
        [nameof(FileColumn)] = "int | str",
        [nameof(IElement)] = "Callable[[ParticleBlock], None]",
        [nameof(IImpedance)] = "Callable[[float], complex]",
        [nameof(IProbe)] = "Callable[[Simulation], Table | Rows]",
        [nameof(Table)] = "Rows",
    };

    public static bool IsGenerated(ITypeSymbol type) =>
        type is { DeclaredAccessibility: Accessibility.Public, ContainingNamespace.Name: nameof(Blond) }
        && !NotGenerated.Contains(type.Name);

    /// <summary>The base classes and interfaces that Python has, the nearest first.</summary>
    public static IEnumerable<INamedTypeSymbol> AncestorsOf(INamedTypeSymbol type)
    {
        IEnumerable<INamedTypeSymbol> above = type.BaseType is { } parent ? [parent, .. AncestorsOf(parent)] : [];
        return above.Concat(type.AllInterfaces).Where(IsGenerated).Distinct<INamedTypeSymbol>(SymbolEqualityComparer.Default);
    }

    /// <summary>What Python may give for a type; null if it can give nothing.</summary>
    public static string? OfArgument(ITypeSymbol type) => Spell(type, isArgument: true);

    /// <summary>What Python gets for a type; null if it has no use for it.</summary>
    public static string? OfResult(ITypeSymbol type) => Spell(type, isArgument: false);

    /// <summary>The type of the items of an array or a list; null for any other type.</summary>
    public static ITypeSymbol? ItemOf(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => array.ElementType,
        INamedTypeSymbol { Name: "IEnumerable" or "IReadOnlyList", TypeArguments: [var item] } => item,
        _ => null,
    };

    private static string? Spell(ITypeSymbol type, bool isArgument)
    {
        var certain = type is INamedTypeSymbol { Name: "Nullable", TypeArguments: [var value] } ? value : type;
        var text = SpellCertain(certain, isArgument);

        // The catalogue knows Complex by name alone, and so takes it for a class that may be null.
        var mayBeNull = type is { NullableAnnotation: NullableAnnotation.Annotated, TypeKind: not TypeKind.Error };
        return text is not null && mayBeNull ? $"{text} | None" : text;
    }

    private static string? SpellCertain(ITypeSymbol type, bool isArgument) => type switch
    {
        IArrayTypeSymbol { Rank: > 1 } => "ArrayLike",
        _ when ItemOf(type) is { } item => SpellList(item, isArgument),
        INamedTypeSymbol { Name: "Func", TypeArguments: [var input, var output] } =>
            SpellFunction(input, Spell(output, isArgument)),
        INamedTypeSymbol { Name: "Action", TypeArguments: [var input] } => SpellFunction(input, "object"),
        INamedTypeSymbol { IsTupleType: true, TypeArguments: [var first, var second] } when isArgument => SpellPair(first, second),
        ITypeParameterSymbol => null,
        _ when isArgument && Alternatives.TryGetValue(type.Name, out var others) => $"{type.Name} | {others}",
        _ when IsGenerated(type) => type.Name,
        _ => type.Name switch
        {
            "Void" => "None",
            "Boolean" => "bool",
            "Int32" or "Int64" => "int",
            "Double" => "float",
            "Complex" => "complex",
            "String" or "Char" => "str",
            _ => null,
        },
    };

    private static string? SpellList(ITypeSymbol item, bool isArgument) => Spell(item, isArgument) switch
    {
        null => null,
        var text when isArgument => $"Iterable[{text}]",
        "float" => "NDArray[np.float64]",
        "int" => $"NDArray[np.{item.Name.ToLowerInvariant()}]",
        var text => $"tuple[{text}, ...]",
    };

    private static string? SpellPair(ITypeSymbol first, ITypeSymbol second) =>
        OfArgument(first) is { } one && OfArgument(second) is { } other ? $"tuple[{one}, {other}]" : null;

    private static string? SpellFunction(ITypeSymbol input, string? output) =>
        output is not null && OfResult(input) is { } given ? $"Callable[[{given}], {output}]" : null;
}
