using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;

namespace Blond.Workbench.Reference;

/// <summary>The documentation files that the compiler writes beside the libraries.</summary>
internal sealed partial class XmlComments(IEnumerable<string> paths)
{
    private readonly Dictionary<string, XElement> byId = paths
        .SelectMany(path => XDocument.Load(path, LoadOptions.PreserveWhitespace).Descendants("member"))
        .DistinctBy(member => (string)member.Attribute("name")!)
        .ToDictionary(member => (string)member.Attribute("name")!);

    /// <summary>Null for what nobody wrote, such as the members that the compiler adds to a record.</summary>
    public Comment? Of(ISymbol symbol)
    {
        if (!byId.TryGetValue(symbol.GetDocumentationCommentId() ?? "", out var member))
        {
            return null;
        }

        var inheritance = member.Element("inheritdoc");
        if (inheritance is null)
        {
            return Read(member);
        }

        if ((string?)inheritance.Attribute("cref") is not { } source)
        {
            return Inherited(symbol).Select(Of).FirstOrDefault(comment => comment is not null);
        }

        // For each member of an extension block the compiler adds a static method, whose comment only points at that member.
        var isAddedByCompiler = source.Contains("<G>$", StringComparison.Ordinal) && !symbol.ContainingType.IsExtension;
        return isAddedByCompiler ? null : Read(member, byId[source]);
    }

    /// <summary>The comment of the name that has this documentation ID, such as "F:Blond.WarningCode.WakeCut".</summary>
    public Comment Of(string id) => Read(byId[id]);

    /// <summary>The members that a member overrides or implements.</summary>
    private static IEnumerable<ISymbol> Inherited(ISymbol member)
    {
        var type = member.ContainingType;
        var implemented = type.AllInterfaces
            .SelectMany(contract => contract.GetMembers(member.Name))
            .Where(promised => member.Equals(type.FindImplementationForInterfaceMember(promised), SymbolEqualityComparer.Default));
        ISymbol? overridden = member switch
        {
            IMethodSymbol method => method.OverriddenMethod,
            IPropertySymbol property => property.OverriddenProperty,
            _ => null,
        };
        return overridden is null ? implemented : [overridden];
    }

    /// <summary>Where several of the members have the same element, the first member's is taken.</summary>
    private static Comment Read(params XElement[] members)
    {
        var elements = members.Elements().DistinctBy(element => (element.Name, (string?)element.FirstAttribute)).ToArray();
        string TextOf(string tag) => Text(elements.FirstOrDefault(element => element.Name == tag));
        return new Comment(TextOf("summary"), TextOf("remarks"), [.. elements.Select(Detail).OfType<string>()]);
    }

    private static string? Detail(XElement element) => element.Name.LocalName switch
    {
        "param" or "typeparam" => $"`{element.Attribute("name")!.Value}`: {Text(element)}",
        "returns" => $"Result: {Text(element)}",
        "exception" => $"Throws `{NameIn(element.Attribute("cref")!.Value)}`: {Text(element)}",
        _ => null,
    };

    private static string Text(XElement? element)
    {
        var text = string.Concat(element?.Nodes().Select(Inline) ?? []);
        return string.Join(' ', text.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries));
    }

    private static string Inline(XNode node) => node switch
    {
        XText text => text.Value,
        XElement { Name.LocalName: "c" or "code" } code => $"`{Text(code)}`",
        XElement { IsEmpty: true, FirstAttribute: { Name.LocalName: "cref" } link } => $"`{NameIn(link.Value)}`",
        XElement { IsEmpty: true, FirstAttribute: { } name } => $"`{name.Value}`",
        XElement other => Text(other),
        _ => "",
    };

    /// <summary>Makes "Grid.Uniform" of "M:Blond.Grid.Uniform(System.Double)", and "Ring" of "T:Blond.Ring".</summary>
    private static string NameIn(string id)
    {
        var parts = NoPartOfName().Replace(id, "").Split('.');
        var isTypeOrConstructor = id.StartsWith('T') || id.Contains("#ctor", StringComparison.Ordinal);
        return isTypeOrConstructor ? parts[^1] : $"{parts[^2]}.{parts[^1]}";
    }

    // The parameters, the number of type parameters, a constructor's mark, and the compiler's name for an extension block.
    [GeneratedRegex(@"\(.*|`+\d+|\.#ctor|\.<G>\$\w+")]
    private static partial Regex NoPartOfName();
}
