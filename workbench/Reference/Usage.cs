using System.Text.Json;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Blond.Workbench.Reference;

/// <summary>Writes a declaration as a script uses it, such as <c>ring.At(long turn) → RingState</c>.</summary>
internal static class Usage
{
    private static readonly SymbolDisplayFormat Short = SymbolDisplayFormat.MinimallyQualifiedFormat
        .WithMemberOptions(SymbolDisplayMemberOptions.IncludeParameters)
        .WithKindOptions(SymbolDisplayKindOptions.None)
        .AddParameterOptions(SymbolDisplayParameterOptions.IncludeExtensionThis);

    public static string OfType(INamedTypeSymbol type)
    {
        var parents = type.Interfaces.Prepend(type.BaseType).OfType<INamedTypeSymbol>().Where(IsOursAndPublic).Select(Text).ToArray();
        return parents.Length == 0 ? Text(type) : $"{Text(type)} : {string.Join(", ", parents)}";
    }

    public static string OfMember(ISymbol member, string owner) => member switch
    {
        IMethodSymbol { MethodKind: MethodKind.Constructor } => $"new {Text(member)}",
        IMethodSymbol { MethodKind: MethodKind.Conversion } => Text(member),
        IMethodSymbol { MethodKind: MethodKind.UserDefinedOperator } operation => $"{Text(member)} → {Text(operation.ReturnType)}",
        IMethodSymbol { ReturnsVoid: true } => Call(member, owner),
        IMethodSymbol method => $"{Call(member, owner)} → {Text(method.ReturnType)}",
        IPropertySymbol { IsIndexer: true } indexer => $"{Variable(owner)}{Text(member)["this".Length..]} → {Text(indexer.Type)}",
        IPropertySymbol property => $"{Call(member, owner)} → {Text(property.Type)}{Setting(property)}",
        IFieldSymbol { ContainingType.TypeKind: not TypeKind.Enum } field => $"{Call(member, owner)} → {Text(field.Type)}",
        _ => Call(member, owner),
    };

    private static string Call(ISymbol member, string owner) => owner switch
    {
        nameof(Study) => Text(member),
        nameof(Units) => $"1.{Text(member)}",
        _ => $"{(member.IsStatic ? owner : Variable(owner))}.{Text(member)}",
    };

    /// <summary>The name that a variable of a type might have: "rfSystem" for RfSystem, and "probe" for IProbe.</summary>
    private static string Variable(string type)
    {
        var isInterface = type is ['I', >= 'A' and <= 'Z', ..];
        return JsonNamingPolicy.CamelCase.ConvertName(isInterface ? type[1..] : type);
    }

    private static string Setting(IPropertySymbol property) => property switch
    {
        { IsRequired: true } => ", required",
        { SetMethod.DeclaredAccessibility: Accessibility.Public } => ", settable",
        _ => "",
    };

    private static bool IsOursAndPublic(INamedTypeSymbol type) =>
        type is { DeclaredAccessibility: Accessibility.Public, ContainingNamespace.Name: nameof(Blond) };

    private static string Text(ISymbol symbol) => SymbolDisplay.ToDisplayString(symbol, Short);
}
